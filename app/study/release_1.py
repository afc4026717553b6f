"""What release 0.1.0 proposed, when each assessment stood alone. Its adoptions and revisions rest on that."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from app.methods import registry
from app.methods.basis import basis_hash
from app.methods.context import Context
from app.methods.lopa.chains import OWN_FAILURE, links, product
from app.methods.method import Case
from app.methods.result import Recorded, Result, Target, as_float, is_lower
from app.model.project import Project
from app.model.sif import Sif
from app.model.sil import Sil, sil_for_pfd, sil_for_pfh
from app.model.typed_numbers import HOURS_PER_YEAR
from app.study.targets import SifTarget, Solved

_NO_LINKS = Context(links={})


def as_it_proposed(sif: Sif, targets: Sequence[Recorded]) -> SifTarget:
    """The strictest result of its assessments, whatever the unfinished ones might ask."""
    basis = basis_hash([sif.mode, *sorted(target.basis for target in targets)])
    if not (rated := [target for target in targets if target.sil]):
        statuses = [target.status for target in targets if target.status != "ok"] if targets else ["incomplete"]
        return SifTarget.model_validate({"status": max(statuses, default="ok"), "basis": basis})
    sil = max((target.sil for target in rated if target.sil), key=lambda level: level.rank)
    pfd = min((target for target in rated if target.required_pfd), key=lambda row: row.required_pfd or 0, default=None)
    pfh = min((target for target in rated if target.required_pfh), key=lambda row: row.required_pfh or 0, default=None)
    if not any(target and target.sil is sil for target in (pfd, pfh)):
        pfd = pfh = None
    modes = [mode for mode in ("continuous", "high", "low") if any(target.mode == mode for target in rated)]
    mode = None if pfd and pfh else governing.mode if (governing := pfd or pfh) else next(iter(modes), sif.mode)
    figures = {"target_pfd": pfd and pfd.required_pfd, "target_pfh": pfh and pfh.required_pfh}
    asked = Target.model_validate({"sil": sil, "mode": mode, **figures})
    return SifTarget(status="ok", asked=asked, mode=asked.mode, basis=basis)


def targets_of(project: Project, targets: Mapping[str, Recorded]) -> dict[str, SifTarget]:
    """By SIF id, from a revision's results by assessment id."""
    own: dict[str, list[Recorded]] = {sif.tag: [] for sif in project.sifs}
    for assessment in project.assessments:
        own[assessment.sif].append(targets[assessment.id])
    return {sif.id: as_it_proposed(sif, own[sif.tag]) for sif in project.sifs}


def basis_if_unaffected(sif: Sif, cases: Sequence[Case[Any]], today: Solved) -> str:
    """The basis that an adoption had then, unless today's target is stricter than both it and what was proposed."""
    targets = [registry.recorded(case, _result(case)) for case in map(_alone, cases)]
    then, adopted = as_it_proposed(sif, targets), Target.adopted_for(sif)
    was_open = not targets or any(target.status != "ok" for target in targets)
    if today.status != "ok" and not (was_open and today.status != "intolerable"):
        return ""
    asked = today.asked
    if asked and all(is_lower(target, asked) for target in (then.asked, adopted) if target):
        return ""
    return then.basis


def _alone(case: Case[Any]) -> Case[Any]:
    return Case(case.assessment, case.hazard, case.sif, case.criteria, case.layers, context=_NO_LINKS)


def _result(case: Case[Any]) -> Result:
    result = registry.METHODS[case.assessment.method].evaluate(case)
    if case.assessment.method != "lopa" or result.status != "ok":
        return result
    try:
        return _lopa(case)
    except LookupError:
        return Result(status="incomplete")


def _lopa(case: Case[Any]) -> Result:
    """Each consequence was judged by itself, and high demand took the average k over the causes."""
    causes = [OWN_FAILURE] if case.assessment.mode == "continuous" else case.hazard.causes
    chains = [(cause.frequency.known, links(cause, case.layers)) for cause in causes]
    demand = sum(
        (start * product([link for link in chain if link.precedes_sif]) for start, chain in chains), Fraction(0)
    )
    gap = max(
        sum((start * product(chain + links(row, case.layers)) for start, chain in chains), Fraction(0))
        / case.criteria.limit(row.category, row.severity).known
        for row in case.hazard.consequences
    )
    mode, edge = case.assessment.mode or ("high" if demand > 1 else "low"), case.criteria.band_edge
    if gap <= (0 if mode == "continuous" else 1):
        return Result(sil=Sil.NONE, mode=mode)
    if mode == "low":
        return Result(sil=sil_for_pfd(1 / gap, edge), mode=mode, target_pfd=as_float(1 / gap))
    pfh = demand / gap / HOURS_PER_YEAR
    return Result(sil=sil_for_pfh(pfh, edge), mode=mode, target_pfh=as_float(pfh))
