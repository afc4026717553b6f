"""Every limit with its frequency at the targets in force, and one verdict."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from pydantic import BaseModel

from app.methods.registry import METHODS
from app.methods.result import Target, is_lower
from app.model.project import Project
from app.model.text import counted
from app.study.checks import PATHS_NOT_JUDGED
from app.study.forward import Forward, Harm, MissingError
from app.study.group_result import GroupResult, Judged
from app.study.in_force import InForce
from app.study.method_rows import method_rows
from app.study.proof_rows import LimitRow, Note, TotalRow
from app.study.totals import Risks, totals

Verdict = Literal["holds", "incomplete", "fails"]
VERDICTS = {"holds": "The proof holds", "incomplete": "The proof is incomplete", "fails": "The proof fails"}


class Proof(BaseModel, frozen=True, defer_build=True):
    limits: list[LimitRow] = []
    totals: list[TotalRow] = []
    failing: list[Note] = []
    """The SIFs that have no target because a limit is out of reach or a result is intolerable."""
    missing: list[Note] = []
    not_judged: list[Note] = []
    on_graph_alone: list[Note] = []

    @property
    def exceeded(self) -> list[LimitRow]:
        return [row for row in (*self.totals, *self.limits) if row.is_exceeded]

    @property
    def verdict(self) -> Verdict:
        return "fails" if self.exceeded or self.failing else "incomplete" if self.missing else "holds"

    @property
    def title(self) -> str:
        return VERDICTS[self.verdict]

    @property
    def sentence(self) -> str:
        count, over = len(self.limits) + len(self.totals), len(self.exceeded)
        if not count:
            said = ["There is no limit with a frequency to judge yet."]
        elif over:
            said = [
                f"With every SIF built exactly to its target, {over:,} of {counted(count, 'limit')} would be exceeded."
            ]
        else:
            met = "the one limit is" if count == 1 else f"all {count:,} limits are"
            said = [f"With every SIF built exactly to its target, {met} met."]
        for notes, words in (
            (self.failing, "No target can be given for {}."),
            (self.missing, "Inputs are missing for {}."),
            (self.not_judged, "No frequency judges {}."),
        ):
            for kind, noun in (("sif", "SIF"), ("hazard", "hazard"), ("total", "total")):
                if tags := {note.tag for note in notes if note.kind == kind}:
                    said.append(words.format(counted(len(tags), noun)))
        return " ".join(said)

    @property
    def worst_first(self) -> list[LimitRow]:
        return sorted(self.limits, key=lambda row: -round(row.ratio, 9))

    def as_json(self) -> dict[str, Any]:
        notes = self.model_dump(mode="json", include={"failing", "missing", "not_judged", "on_graph_alone"})
        limits = [row.model_dump(mode="json") | {"met": not row.is_exceeded} for row in (*self.limits, *self.totals)]
        return {"limits": limits, "proof": self.verdict, "proof_notes": notes}


def prove(project: Project, groups: Sequence[GroupResult]) -> Proof:
    """Every limit beside its frequency, with each SIF built exactly to its adopted target, or else its proposed one.

    Equation, for a hazard in low demand (`forward.py` also has high demand and the mitigation models):
        frequency of a severity = Σ cause's frequency × enablers × PFDs of layers and SIFs × modifiers, over its paths

    A limit is met when frequency ≤ limit × (1 + 1e-9). The margin allows for rounding.

    Units: frequencies and their limits are per year, unless a row's `unit` says otherwise.

    Source: Silroom's own check, which docs/study.md gives under "The proof".

    Example, by hand: two trips guard a cause of 0.1 a year, and the limit is 1e-5 a year. At their proposed PFDs of
    0.01, the frequency is 0.1 × 0.01 × 0.01 = 1e-5. If the team adopts 0.05 for TZ, it is 0.1 × 0.05 × 0.01 = 5e-5.

    >>> from app.exchange.examples.worked import two_trips
    >>> from app.study.whole import Study
    >>> for project in (two_trips(), two_trips(TZ=0.05)):
    ...     proof = prove(project, Study.of(project).groups)
    ...     print(f"{proof.limits[0].frequency:.2e}", proof.verdict)
    1.00e-05 holds
    5.00e-05 fails
    """
    limits: list[LimitRow] = []
    notes: dict[str, list[Note]] = {"failing": [], "missing": [], "not_judged": [], "on_graph_alone": []}
    risks = Risks()
    for result in groups:
        group = result.group
        in_force = {tag: InForce.of(sif, result.sifs[tag]) for tag, sif in group.sifs.items()}
        forward, harms = Forward(result, in_force), {}
        for view in result.judged:
            try:
                harms[view] = forward.harms(view)
            except MissingError as error:
                notes["missing"].append(Note(kind="hazard", tag=view.hazard, words=str(error)))
        risks.add(forward, harms)
        limits += _hazard_rows(forward, harms)
        limits += _sum_rows(forward, harms) if group.criteria.limit_basis == "sif" else []
        for case, own in result.results.values():
            limits += method_rows(case, own, forward, notes["missing"])
        for kind, note in _notes(result):
            notes[kind].append(note)
    order = {item.tag: at for at, item in enumerate(project.hazards)}
    limits.sort(key=lambda row: (row.kind == "sif", order[row.hazards[0]]))
    return Proof(limits=limits, totals=list(totals(project, risks, notes["missing"])), **notes)


def _levels(result: GroupResult, view: Judged, harms: list[Harm], as_collective: bool) -> Iterator[tuple[Harm, float]]:
    """Each with its limit. A blank severity is the collective risk."""
    criteria = result.group.criteria
    if not as_collective:
        yield from ((harm, float(criteria.limit(harm.category, harm.severity).known)) for harm in harms)
        return
    for category in filter(None, map(criteria.category, dict.fromkeys(harm.category for harm in harms))):
        if all(row.weight.filled and row.tolerable_frequency.filled for row in category.severities):
            weights = {row.name: float(row.weight.known) for row in category.severities}
            risk = sum(weights[harm.severity] * harm.frequency for harm in harms if harm.category == category.name)
            yield Harm(category.name, "", risk), float(category.collective_limit)


def _is_collective(result: GroupResult, view: Judged) -> bool:
    rows = result.group.assessments_of[view.hazard]
    return any(row.tag == view.assessment and getattr(row, "criterion", "") == "collective" for row in rows)


def _hazard_rows(forward: Forward, harms: Mapping[Judged, list[Harm]]) -> list[LimitRow]:
    """Several assessments of one hazard are views of the same risk, so the largest is shown."""
    result, rows = forward.result, dict[object, LimitRow]()
    each_path = result.group.criteria.limit_basis == "cause"
    for view, own in harms.items():
        is_alone = each_path and not view.is_model
        found = forward.harms(view, each_path=True) if is_alone else own
        for at, (harm, limit) in enumerate(_levels(result, view, found, _is_collective(result, view))):
            key = (view.hazard, harm.category, harm.severity, at if is_alone else None)
            if key not in rows or harm.frequency > rows[key].frequency * (1 + 1e-9):
                rows[key] = LimitRow.of(
                    *("cause" if is_alone else "hazard", harm, limit, [view.hazard]),
                    assessment=view.assessment,
                    sifs=forward.sifs_on(view),
                )
    return list(rows.values())


def _sum_rows(forward: Forward, harms: Mapping[Judged, list[Harm]]) -> Iterator[LimitRow]:
    result, owned = forward.result, dict[str, list[Judged]]()
    for view in (view for view in harms if view.sif):
        owned.setdefault(view.sif, []).append(view)
    for sif, views in owned.items():
        collective = {harm.category for view in views if _is_collective(result, view) for harm in harms[view]}
        parts: dict[tuple[str, str, float], dict[str, float]] = {}
        for view in views:
            levels = [] if _is_collective(result, view) else list(_levels(result, view, harms[view], False))
            levels += [pair for pair in _levels(result, view, harms[view], True) if pair[0].category in collective]
            for harm, limit in levels:
                own = parts.setdefault((harm.category, harm.severity, limit), {})
                own[view.hazard] = max(own.get(view.hazard, 0), harm.frequency)
        for (category, severity, limit), own in parts.items():
            if len(own) > 1:
                yield LimitRow.of("sif", Harm(category, severity, sum(own.values())), limit, list(own), sifs=[sif])


def _notes(result: GroupResult) -> Iterator[tuple[str, Note]]:
    group, judged = result.group, {view.hazard for view in result.judged}
    for tag, target in result.sifs.items():
        if target.status != "ok":
            kind = "missing" if target.status == "incomplete" else "failing"
            yield kind, Note(kind="sif", tag=tag, words=" ".join(target.reasons))
        if target.rests_on_graph and target.asked:
            words, adopted = f"{target.asked.level}.", Target.adopted_for(group.sifs[tag])
            if adopted and is_lower(adopted, target.asked):
                words = f"{target.asked.level}, but the team adopted {adopted.words}."
            yield "on_graph_alone", Note(kind="sif", tag=tag, words=words)
    yield from (("on_graph_alone", note) for note in _graphs_overruled(result))
    unjudged = {row.basis: row for target in result.sifs.values() for row in target.findings if not row.accepted}
    for finding in (finding for finding in unjudged.values() if finding.code == PATHS_NOT_JUDGED):
        hazard = max((tag for tag in group.hazards if finding.subject.startswith(f"{tag} ")), key=len)
        yield "missing", Note(kind="hazard", tag=hazard, words=finding.message)
    for tag, gap in result.half_done.items():
        yield (
            "missing",
            Note(kind="hazard", tag=tag, words=f"It has no assessment, and only some of its numbers. {gap}"),
        )
    results = {case.assessment.tag: own for case, own in result.results.values()}
    for tag in (tag for tag in group.hazards if tag not in judged):
        rows = group.assessments_of[tag]
        if not rows:
            words = "It has no assessment, and its numbers are not all in."
        elif any(results[row.tag].status == "incomplete" for row in rows):
            words = "Its assessment is incomplete."
        else:
            titles = dict.fromkeys(METHODS[row.method].title for row in rows)
            words = f"Its assessment ({', '.join(titles)}) gives no frequency of a severity."
        yield "not_judged", Note(kind="hazard", tag=tag, words=words)


def _graphs_overruled(result: GroupResult) -> Iterator[Note]:
    """An adopted target can meet every frequency of a SIF, and still be lower than its graph or matrix asks."""
    for case, own in result.results.values():
        adopted, has_figure = Target.adopted_for(case.sif), own.required_pfd or own.required_pfh
        is_lower_sil = adopted and adopted.sil and own.sil and adopted.sil.rank < own.sil.rank
        if adopted and is_lower_sil and not (has_figure or result.sifs[case.sif.tag].rests_on_graph):
            asks = f"{case.assessment.tag} ({METHODS[case.assessment.method].title}) asks for {own.level}"
            yield Note(kind="sif", tag=case.sif.tag, words=f"{asks}, but the team adopted {adopted.words}.")
