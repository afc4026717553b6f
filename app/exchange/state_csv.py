"""The state table as CSV: the paper's matrices Ψ, Φ, Γ and ω side by side."""

from app.exchange.csv_files import csv_file, text_cell
from app.methods.state_analysis.states import StateTable

MAX_SUBSYSTEMS = 16


def write_states(table: StateTable) -> bytes:
    subsystems = [row.tag for row in table.subsystems]
    functions = [row.tag for row in table.sums.mitigation.functions]
    rows = [[*map(text_cell, subsystems + functions), "Severity", "Frequency (/yr)"]]
    for state in map(table.describe, table.failure_sets()):
        cells = ["fails" if tag in state.failed else "works" for tag in subsystems]
        cells += ["fails" if tag in state.lost else "works" for tag in functions]
        rows.append([*cells, text_cell(state.severity or "(unclassified)"), f"{state.frequency:.12e}"])
    return csv_file(rows)
