"""The state table as CSV: the paper's matrices Ψ, Φ, Γ and ω side by side."""

import csv
import io

from app.methods.state_analysis.states import StateTable

MAX_SUBSYSTEMS = 16


def text_cell(text: str) -> str:
    """Spreadsheets run a cell that starts like a formula; an apostrophe keeps it text."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def write_states(table: StateTable) -> bytes:
    subsystems = [row.tag for row in table.subsystems]
    functions = [row.tag for row in table.sums.mitigation.functions]
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow([*map(text_cell, subsystems + functions), "Severity", "Frequency (/yr)"])
    for state in map(table.describe, table.failure_sets()):
        cells = ["fails" if tag in state.failed else "works" for tag in subsystems]
        cells += ["fails" if tag in state.lost else "works" for tag in functions]
        writer.writerow([*cells, text_cell(state.severity or "(unclassified)"), f"{state.frequency:.12e}"])
    # The byte-order mark tells Excel that this is UTF-8.
    return out.getvalue().encode("utf-8-sig")
