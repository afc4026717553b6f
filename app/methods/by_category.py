"""What the risk graph and the risk matrix share: one choice for each category, and the highest governs."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

from pydantic import Field, model_validator

from app.methods.layer_credit import Credit, credit_findings, credits_of, lowered
from app.methods.method import Case
from app.methods.result import Finding, Result, Step
from app.model.assessment import Assessment
from app.model.criteria import Criteria, category_name
from app.model.parts import Kind, Name, Part, Reference, Row
from app.model.prevention import Layer
from app.model.sil import Sil
from app.model.text import Choice, Line, Tag, counted, listed, require_unique


class Grounds(Part):
    rationale: Line = ""
    source: Line = ""
    document: Choice = ""


class LayerCredit(Row):
    layer: Tag
    rationale: Line = ""

    noun = "credit for"

    @property
    def label(self) -> str:
        return self.layer


class CategoryChoice(Row):
    category: Tag
    credits: list[LayerCredit] = Field(default=[], max_length=20, title="credited layers")

    noun = "choice for"

    @model_validator(mode="after")
    def _credited_once(self) -> Self:
        require_unique((credit.layer for credit in self.credits), "layer")
        return self

    def credited(self, case: Case[Any]) -> list[Credit]:
        return credits_of(case, self.category, [credit.layer for credit in self.credits])

    @property
    def label(self) -> str:
        return self.category

    def references(self) -> Iterator[Reference]:
        yield Reference(("choices", self.id, "category"), category_name(self.category), needed=True)


class CategoryAssessment(Assessment):
    """A subclass has `choices`, which is a list of its own kind of `CategoryChoice`."""

    @property
    def _choices(self) -> Sequence[CategoryChoice]:
        return getattr(self, "choices", ())

    @property
    def layer_tags(self) -> list[str]:
        return list(dict.fromkeys(credit.layer for choice in self._choices for credit in choice.credits))

    def field_references(self) -> Iterator[Reference]:
        """The store indexes these, so it can tell which assessments credit a layer."""
        yield from super().field_references()
        for choice in self._choices:
            for credit in choice.credits:
                path = ("choices", choice.id, "credits", credit.id, "layer")
                yield Reference(path, Name(Layer.noun, credit.layer, Kind.LAYER), needed=True)


class CategoryResult(Result):
    outcomes: dict[str, Sil] = {}
    """By category, for those that are complete."""
    limiting: list[str] = []
    sil_before_credit: Sil | None = Field(default=None, exclude_if=lambda sil: sil is None)
    outcomes_before_credit: dict[str, Sil] = Field(default={}, exclude_if=lambda outcomes: not outcomes)
    credited_levels: dict[str, dict[str, int]] = Field(default={}, exclude_if=lambda levels: not levels)
    """By category, then layer. These three are given only where a layer is listed."""

    @classmethod
    def after_credit(
        cls,
        case: Case[Any],
        decided: dict[str, tuple[str, Sil]],
        missing: list[str],
        findings: Sequence[Finding],
        scale: Sequence[Sil] = tuple(Sil),
        **more: object,
    ) -> Self:
        """As `governed`, with each category lowered along `scale` by its layers."""
        credited = {choice.category: choice.credited(case) for choice in case.assessment.choices if choice.credits}
        if not credited:
            return cls.governed(decided, missing, findings=findings, **more)
        after, working, found = {}, [], list(findings)
        for category, (words, sil) in decided.items():
            credits = credited.get(category, [])
            working.append(Step(f"{category}, before credit" if credits else category, words, sil.label))
            working += [_step(credit) for credit in credits]
            if any(credit.missing for credit in credits):
                continue
            levels = sum(credit.levels for credit in credits)
            if levels and sil is Sil.REDESIGN:
                message = f"{category} is at “Redesign”, which has no upper edge, so no layer lowers it. Use a LOPA."
                found.append(Finding(code="redesign-not-lowered", subject=category, message=message))
                levels = 0
            less, outcome = f", less {counted(levels, 'level')}", lowered(sil, levels, scale)
            after[category] = (f"{words}{less} for layers," if levels else words), outcome
            working += [Step(f"{category}, after credit", sil.label + less, outcome.label)] if credits else []
        for credits in credited.values():
            found += [finding for finding in credit_findings(case, credits) if finding not in found]
        gaps = dict.fromkeys(credit.missing for credits in credited.values() for credit in credits if credit.missing)
        before = {category: sil for category, (_, sil) in decided.items()}
        shown = {
            "working": working,
            "sil_before_credit": None if missing else max(before.values(), key=lambda level: level.rank),
            "outcomes_before_credit": before,
            "credited_levels": {
                category: {credit.layer.tag: credit.levels for credit in credits}
                for category, credits in credited.items()
            },
        }
        return cls.governed(after, [*missing, *gaps], findings=found, **more).model_copy(update=shown)

    @classmethod
    def governed(cls, decided: dict[str, tuple[str, Sil]], missing: list[str], **more: object) -> Self:
        """`decided` gives each category's choice in words, and its outcome."""
        outcomes = {category: sil for category, (_, sil) in decided.items()}
        more["working"] = [Step(category, words, sil.label) for category, (words, sil) in decided.items()]
        if missing or not decided:
            return cls.incomplete(missing or ["Add a category to assess."], outcomes=outcomes, **more)
        sil = max(outcomes.values(), key=lambda level: level.rank)
        limiting = [category for category, outcome in outcomes.items() if outcome is sil]
        summary = f"{decided[limiting[0]][0]} gives {_in_a_sentence(sil)} for {listed(limiting)}"
        summary += ", the highest of the categories." if len(decided) > 1 else "."
        return cls.model_validate({"sil": sil, "outcomes": outcomes, "limiting": limiting, "summary": summary} | more)


def _step(credit: Credit) -> Step:
    layer = credit.layer
    pfd = f"PFD {layer.pfd.text}" if layer.pfd.filled else "no PFD"
    words = f"{pfd}, but {credit.why_none}" if credit.why_none else pfd
    return Step(f"Layer {layer.tag}", words, counted(credit.levels, "level") if credit.levels else "No credit")


def credited_claims(case: Case[Any]) -> list[tuple[str, Layer]]:
    """The other SIFs whose claims earn a level in the assessment, each with its layer."""
    choices = case.assessment.choices if case.assessment.layer_tags else []
    layers = {credit.layer.tag: credit.layer for choice in choices for credit in choice.credited(case) if credit.levels}
    return [(sif, layer) for layer in layers.values() if (sif := case.sif_of(layer))]


def with_credit(case: Case[Any], basis: object) -> object:
    """The basis as it is, unless a layer earns credit."""
    credited = sorted(
        sorted(str(credit.layer.pfd.known) for credit in choice.credited(case) if credit.levels)
        for choice in case.assessment.choices
    )
    return [basis, credited] if any(credited) else basis


def _in_a_sentence(sil: Sil) -> str:
    return sil.label if sil.isdecimal() else f"“{sil.label}”"


def first_category(criteria: Criteria) -> Sequence[dict[str, str]]:
    return [{"category": category.name} for category in criteria.categories[:1]]
