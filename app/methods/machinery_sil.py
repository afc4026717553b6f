"""The SIL of a machine's safety function, from its severity and a class that adds up three scores."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from app.methods.by_category import Grounds
from app.methods.method import Case, Method
from app.methods.result import Finding, Result, Step
from app.model.assessment import Assessment
from app.model.machinery import CLASS_BANDS, UNCHECKED
from app.model.parts import Part
from app.model.sil import Sil
from app.model.text import listed

PARAMETERS = {"Se": "Severity", "Fr": "Exposure", "Pr": "Probability", "Av": "Avoidance"}
CLASSES = {
    "Se": {
        "4": "Death, or the loss of an eye or an arm",
        "3": "A lasting injury, such as a lost finger",
        "2": "It heals, with a doctor's care",
        "1": "It heals, with first aid",
    },
    "Fr": {
        "5": "At least once a day",
        "4": "At least once in two weeks",
        "3": "At least once a year",
        "2": "Less than once a year",
        "1": "Less than once a year, and briefly",
    },
    "Pr": {"5": "Very high", "4": "Likely", "3": "Possible", "2": "Rare", "1": "Negligible"},
    "Av": {"5": "Impossible", "3": "Seldom possible", "1": "Likely"},
}
_CONVENTION = "The machinery table judges in broad classes, and gives a band of PFH, not a figure."


def _score(typed: object) -> object:
    """A page or a sheet gives it as text."""
    if isinstance(typed, bool):
        raise ValueError("This must be a whole number.")
    return int(typed) if isinstance(typed, str) and typed.strip().isdecimal() and len(typed) < 9 else typed


class ScoreGrounds(Part):
    Se: Grounds = Grounds()
    Fr: Grounds = Grounds()
    Pr: Grounds = Grounds()
    Av: Grounds = Grounds()


class MachinerySil(Assessment):
    Se: Annotated[Literal[1, 2, 3, 4] | None, BeforeValidator(_score)] = None
    Fr: Annotated[Literal[1, 2, 3, 4, 5] | None, BeforeValidator(_score)] = None
    Pr: Annotated[Literal[1, 2, 3, 4, 5] | None, BeforeValidator(_score)] = None
    Av: Annotated[Literal[1, 3, 5] | None, BeforeValidator(_score)] = None
    why: ScoreGrounds = Field(default=ScoreGrounds(), title="grounds")


class MachineryResult(Result):
    risk_class: int | None = None
    class_band: str = ""


def evaluate(case: Case[MachinerySil]) -> MachineryResult:
    """The SIL in the table's cell for the severity and the class. The table is the project's data.

    Equation:
        class = Fr + Pr + Av
        SIL = the table's cell for (Se, class)

    Units: none. Se scores the severity, Fr the exposure, Pr the probability of the event and Av its avoidance. The
    result is a band of PFH. The table's “other measures” is below SIL 1.

    Source: IEC 62061 before 2021, as open sources give it. It has not been compared with a licensed copy.

    Example, by hand: a finger can be lost (Se 3). Exposure is daily (5), the event is likely (4), and it can seldom be
    avoided (3). The class is 5 + 4 + 3 = 12, which is SIL 2.

    >>> from app.exchange.examples.worked import small_case
    >>> result = evaluate(small_case("machinery-sil", Se=3, Fr=5, Pr=4, Av=3))
    >>> result.risk_class, result.sil.label
    (12, 'SIL 2')
    """
    inputs, tables = case.assessment, case.criteria.machinery
    example = Finding(code="example-table", message=UNCHECKED)
    findings = [] if tables.sils_origin else [example]
    if not (inputs.Se and inputs.Fr and inputs.Pr and inputs.Av):
        blank = [f"the {name.lower()} ({key})" for key, name in PARAMETERS.items() if not getattr(inputs, key)]
        return MachineryResult.incomplete([f"Choose {listed(blank)}."], findings=findings)
    risk_class = inputs.Fr + inputs.Pr + inputs.Av
    band = next(name for name, highest in CLASS_BANDS.items() if risk_class <= highest)
    sil = tables.sil(inputs.Se, band)
    gives = {Sil.NONE: "needs no SIL", Sil.BELOW_1: "needs other measures, below SIL 1"}.get(sil, f"gives {sil.label}")
    return MachineryResult(
        sil=sil,
        mode="continuous" if case.sif.mode == "continuous" else "high",
        risk_class=risk_class,
        class_band=band,
        summary=f"Se {inputs.Se} in class {risk_class} {gives}.",
        convention=_CONVENTION,
        working=[
            Step("Class", f"Fr {inputs.Fr} + Pr {inputs.Pr} + Av {inputs.Av}", str(risk_class)),
            Step("Outcome", f"Se {inputs.Se}, class {band}", sil.label),
        ],
        findings=findings,
    )


METHOD = Method(
    key="machinery-sil",
    title="Machinery SIL",
    purpose="For machinery (IEC 62061 before 2021): the severity and three scores give a SIL.",
    inputs=MachinerySil,
    result=MachineryResult,
    evaluate=evaluate,
    basis=lambda case: [getattr(case.assessment, key) for key in PARAMETERS],
)
