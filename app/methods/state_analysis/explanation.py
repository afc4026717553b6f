"""Why a state analysis gives its target: for the worksheet, and as the keys that `--explain` adds."""

from typing import Any

from app.methods.insight.reasons import CutSets, Driver, Reasons
from app.methods.method import Case
from app.methods.result import Finding, Result
from app.methods.state_analysis.batches import sums_of
from app.methods.state_analysis.cut_sets import cut_sets
from app.methods.state_analysis.ends import worst_first
from app.methods.state_analysis.importance import birnbaum
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import StateResult
from app.model.figures import figure, part_of
from app.model.text import counted, listed

MOST_LISTED = 2_000
_MOST_SHOWN = 25
_NOT_MONOTONE = (
    "“{} or worse” is not monotone: with one of its cut sets failed, a further failure can lead to something milder. "
    "Check the rules that ask for a function to work."
)


class ExplainedResult(StateResult):
    birnbaum: dict[str, dict[str, float]]
    cut_sets: dict[str, list[list[str]]]
    cut_set_counts: dict[str, int | None]
    single_points: dict[str, list[str]]
    monotone: dict[str, bool | None]

    def explanation(self) -> list[str]:
        lines = []
        for name, slopes in self.birnbaum.items():
            ranked = sorted(filter(slopes.get, slopes), key=lambda tag: -slopes[tag])
            named = [f"{tag} {figure(slopes[tag])}" for tag in ranked]
            if named:
                lines.append(f"Importance for {name}: {listed(named, _MOST_SHOWN)}.")
            sets, total = (
                [" + ".join(cut_set) for cut_set in self.cut_sets[name][:_MOST_SHOWN]],
                self.cut_set_counts[name],
            )
            if total is None:
                lines.append(f"The model is too tangled for the cut sets of {name} or worse to be listed.")
            elif any(sets):
                lines.append(f"Cut sets of {name} or worse ({len(sets)} of {total:,}): {'; '.join(sets)}.")
            if self.single_points[name]:
                lines.append(_alone(name, self.single_points[name]))
        return lines


def explained(case: Case[Any], result: Result) -> Result:
    if not (isinstance(result, StateResult) and result.frequencies):
        return result
    sums = sums_of(case)
    found = cut_sets(sums, MOST_LISTED)
    doubts = [
        Finding(code="not-monotone", subject=name, message=_NOT_MONOTONE.format(name))
        for name, sets in found.items()
        if sets.monotone is False
    ]
    return ExplainedResult(
        **dict(result) | {"findings": result.findings + doubts},
        birnbaum=birnbaum(sums, {}),
        cut_sets={name: [cut_set.failed for cut_set in sets.likeliest] for name, sets in found.items()},
        cut_set_counts={name: sets.count for name, sets in found.items()},
        single_points={name: sets.single_points for name, sets in found.items()},
        monotone={name: sets.monotone for name, sets in found.items()},
    )


def reasons(case: Case[StateAnalysis], result: StateResult) -> list[Reasons]:
    sums, allocated, frequencies = sums_of(case), result.pfds_at_target or {}, result.frequencies or {}
    allocated = dict.fromkeys(case.assessment.exact_shares, 0.0) if result.floor else allocated
    allocated = allocated | result.other_budgets
    then, when = result.frequencies_at_target or result.floor, "With a perfect SIF" if result.floor else "At the target"
    slopes, slopes_at_target = birnbaum(sums, {}), birnbaum(sums, allocated)
    worst = {worst_first(sums.mitigation, category)[0] for category in sums.categories if category.severities}
    failures = {variable.label for variable in sums.variables if variable.is_failure}
    is_certain = len(failures) == len(sums.variables)
    sets, found = cut_sets(sums, _MOST_SHOWN), []
    collective = [limit for limit in result.limits if limit.is_collective]
    for limit in collective + result.severity_limits:
        level, later = limit.level(frequencies), then and limit.level(then)
        drivers = []
        for tag in (label for label in sums.bearing if label in failures):
            slope, last = (
                limit.level({name: by_severity[name][tag] for name in by_severity})
                for by_severity in (slopes, slopes_at_target)
            )
            at_target = last * allocated.get(tag, sums.pfds[tag]) / later if later else None
            part = slope * sums.pfds[tag] / level if level else 0
            drivers.append(Driver(label=tag, part=part, part_at_target=at_target, birnbaum=slope))
        drivers.sort(key=lambda driver: (-(driver.part_at_target or 0), -driver.part, -(driver.birnbaum or 0)))
        governs = limit.name in result.limiting or (not result.limiting and limit.broken_by(frequencies))
        sentence = _sentence(limit.label, level, drivers, sets.get(limit.name), limit.name in worst, when, is_certain)
        found.append(
            Reasons(
                outcome=limit.label,
                governs=governs,
                sentence=sentence,
                drivers=drivers,
                cut_sets=sets.get(limit.name),
                later="Perfect SIF" if result.floor else "At target",
            )
        )
    return found


def _alone(name: str, tags: list[str], is_worst: bool = False, is_certain: bool = True) -> str:
    alone = " or ".join(f"{tag} alone" for tag in tags) if len(tags) < 4 else f"Any one of {listed(tags, 6)}"
    outcome = name if is_worst else f"{name} or worse"
    leads = "leads" if is_certain else "can lead"
    return f"{alone} {leads} to {outcome}: {counted(len(tags), 'single point')} of failure."


def _sentence(
    name: str, level: float, drivers: list[Driver], sets: CutSets | None, is_worst: bool, when: str, is_certain: bool
) -> str:
    """With branches or sizes, what a failure leads to is not certain."""
    if not level:
        return f"{name} does not happen with the PFDs as entered."
    said = []
    if sets and sets.likeliest and not sets.likeliest[0].failed:
        said.append(f"{name} or worse {'follows' if is_certain else 'can follow'} even when every subsystem works.")
    elif sets:
        said.append(
            _alone(name, sets.single_points, is_worst, is_certain)
            if sets.single_points
            else f"No one failure leads to {name} or worse."
        )
    if drivers and (part := drivers[0].part_at_target or drivers[0].part) > 0:
        when = when if drivers[0].part_at_target else "As entered"
        said.append(f"{when}, {drivers[0].label} is behind {part_of(part)} of {name}, the most of any.")
    if sets and sets.monotone is False:
        said.append(_NOT_MONOTONE.format(name))
    return " ".join(said) or f"No subsystem's failure adds to {name}."
