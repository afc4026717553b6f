"""How often each end of an event tree is reached."""

from collections.abc import Sequence

import numpy as np

from app.methods.state_analysis.conditions import Clause
from app.methods.state_analysis.diagram import build_diagram
from app.methods.state_analysis.event_tree import Tree, path_text
from app.methods.state_analysis.gaps import number_gaps
from app.methods.state_analysis.logic import Logic, read_nodes, vocabulary
from app.methods.state_analysis.outcome import StateResult
from app.methods.state_analysis.rules import read_rule
from app.methods.state_analysis.variables import variables
from app.model.mitigation import Mitigation


def end_frequencies(tree: Tree, mitigation: Mitigation, result: StateResult) -> list[Sequence[float]]:
    """For each end, as entered and, where there is one, at the target. None at all while a number is missing.

    Functions share subsystems, so this is a sum over states, and no product of the answers' own probabilities.
    """
    names, ends = vocabulary(mitigation), [str(at) for at, _ in enumerate(tree.ends())]
    clauses = (
        Clause(at, read_rule(path_text(path), names), at) for at, (path, _) in zip(ends, tree.ends(), strict=True)
    )
    if any(number_gaps(mitigation)) or not (diagram := build_diagram(Logic(read_nodes(mitigation), tuple(clauses)))):
        return []
    budgets = [{}, result.other_budgets | result.pfds_at_target] if result.pfds_at_target else [{}]
    columns = np.array([[own.get(row.label, row.chance) for own in budgets] for row in variables(mitigation)])
    chances = diagram.probabilities(columns.reshape(-1, len(budgets)))[[diagram.root(at) for at in ends]]
    return list((chances * float(mitigation.frequency.known)).tolist())
