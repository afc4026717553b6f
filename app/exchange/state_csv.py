"""The state table as CSV: the paper's matrices Ψ, Φ, Γ and ω side by side."""

from app.exchange.csv_files import csv_file, text_cell
from app.methods.state_analysis.states import StateTable

MAX_SUBSYSTEMS = 16


def write_states(table: StateTable) -> bytes:
    failures = [variable.label for variable in table.variables if variable.is_failure]
    branches = [variable.row.tag for variable in table.variables if not variable.is_failure]
    functions = [row.tag for row in table.sums.mitigation.functions]
    categories = [category.name for category in table.sums.categories]
    severities = ["Severity"] if len(categories) == 1 else [f"Severity ({name})" for name in categories]
    rows = [[*map(text_cell, failures + branches + functions + severities), "Frequency (/yr)"]]
    for state in map(table.describe, table.failure_sets()):
        cells = ["fails" if label in state.failed else "works" for label in failures]
        cells += ["yes" if tag in state.happened else "no" for tag in branches]
        cells += ["fails" if tag in state.lost else "works" for tag in functions]
        cells += [text_cell(state.severities.get(name, "(unclassified)")) for name in categories]
        rows.append([*cells, f"{state.frequency:.12e}"])
    return csv_file(rows)
