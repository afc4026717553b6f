"""What bounds one SIF whatever the others do: claims on it, and the methods that need no solving."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from app.methods.alarp import AlarpResult
from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Result, as_float
from app.model.figures import figure
from app.model.prevention import Layer
from app.model.sil import PFD_EDGES, PFH_EDGES, Sil, worst_edge
from app.model.text import listed
from app.model.typed_numbers import HOURS_PER_YEAR
from app.study.limits import Cap, Constraint, Limit
from app.study.problem import Problem
from app.study.targets import SetBy
from app.study.views import FunctionView

FREE = SetBy(kind="nothing", words="No limit or claim needs it.")
# A SIF that fails this often a year is as good as absent, and a rate has no natural end.
_NO_RATE = 1e18


@dataclass
class Caps:
    ceilings: dict[str, Cap] = field(default_factory=dict)
    """The largest value of each SIF."""
    floors: dict[str, tuple[Sil, SetBy]] = field(default_factory=dict)
    """The least SIL, from a method that gives no figure."""
    hourly: dict[str, Cap] = field(default_factory=dict)
    """A PFH that a SIF in low demand must meet as well."""
    constraints: list[Constraint] = field(default_factory=list)
    bounded: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, problem: Problem) -> "Caps":
        caps, group = cls(), problem.group
        for sif in group.sifs:
            caps.ceilings[sif] = _ceiling(problem, sif)
        for tag, meant in group.links.items():
            if len(meant) > 1:
                problem.trouble(meant, "incomplete", f"The layer {tag} could be {listed(meant)}. Choose its SIF.")
            elif group.layers[tag].pfd.filled:
                caps._claim(problem, meant[0], group.layers[tag])
        for case, result in problem.direct:
            caps._read(problem, case, result)
        return caps

    def _lower(self, sif: str, value: float, set_by: SetBy) -> None:
        if value < self.ceilings[sif].value:
            self.ceilings[sif] = Cap(value, set_by)

    def _claim(self, problem: Problem, sif: str, layer: Layer) -> None:
        pfd, structure = as_float(layer.pfd.known), problem.structure
        hazards = [tag for tag, hazard in problem.group.hazards.items() if layer.tag in hazard.listed_layers]
        where = f"on {listed(hazards, 3)}" if hazards else "in the layer register"
        words = f"The claim of PFD {figure(pfd)} on the layer {layer.tag}, {where}."
        set_by = SetBy(kind="claim", words=words, hazards=hazards, layer=layer.tag)
        if not pfd:
            problem.trouble([sif], "unreachable", f"The layer {layer.tag} claims a PFD of 0, which no SIF can have.")
        elif pfd < 1:
            self.bounded.add(sif)
            if sif in structure.by_sif:
                limit = Limit(f"the claim on {layer.tag}", ((("", ""), 1.0),), pfd)
                self.constraints.append(Constraint(limit, [[FunctionView(sif)]], structure, sif, set_by))
            else:
                self._lower(sif, pfd / structure.exposure.get(sif, 1), set_by)

    def _read(self, problem: Problem, case: Case[Any], result: Result) -> None:
        sif, tag, structure = case.sif.tag, case.assessment.tag, problem.structure
        title = METHODS[case.assessment.method].title
        words = f"The result of {tag} ({title}) on {case.hazard.tag}."
        set_by = SetBy(kind="assessment", words=words, hazards=[case.hazard.tag], assessment=tag)
        if isinstance(result, AlarpResult) and result.region == "intolerable":
            problem.trouble([sif], "intolerable", f"In {tag}, the risk is in the intolerable region.")
        elif result.status != "ok":
            problem.trouble([sif], result.status, f"{tag} is {result.status}.")
        elif result.is_intolerable:
            problem.trouble([sif], "intolerable", f"With the values as entered in {tag}, the risk is over its limit.")
        if not result.sil:
            return
        self.bounded.add(sif)
        if pfh := result.required_pfh:
            if sif in structure.hourly:
                self._lower(sif, structure.value_for(sif, pfh * HOURS_PER_YEAR), set_by)
            elif sif not in self.hourly or pfh < self.hourly[sif].value:
                self.hourly[sif] = Cap(pfh, set_by)
        elif pfd := result.required_pfd:
            self._lower(sif, structure.value_for(sif, pfd / structure.exposure.get(sif, 1)), set_by)
        elif result.sil.rank > self.floors.get(sif, (Sil.NONE,))[0].rank or sif not in self.floors:
            self.floors[sif] = result.sil, set_by
            edge = worst_edge(result.sil, PFH_EDGES if sif in structure.hourly else PFD_EDGES)
            if edge:
                target = float(edge * (HOURS_PER_YEAR if sif in structure.hourly else Fraction(1)))
                self._lower(sif, structure.value_for(sif, target), set_by)


def _ceiling(problem: Problem, sif: str) -> Cap:
    structure = problem.structure
    allocations = structure.by_sif.get(sif, [])
    years = structure.half_interval[sif] if allocations and sif in structure.hourly else 1.0
    if not allocations:
        return Cap(_NO_RATE if sif in structure.hourly else 1.0, FREE)
    entered = [row for row in allocations if row.is_entered]
    if not entered:
        return Cap(1 / years, FREE)
    strictest = min(entered, key=lambda row: sum(row.entered.values()))
    words = f"The PFDs entered in {strictest.assessment}, on which the tolerable result for {strictest.hazard} rests."
    set_by = SetBy(kind="entered", words=words, hazards=[strictest.hazard], assessment=strictest.assessment)
    return Cap(max(sum(row.entered.values()) if row.is_entered else 1.0 for row in allocations) / years, set_by)
