"""The layers, enablers and modifiers on one row, each with whether it earns credit and why."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from app.exchange.sheets.cells import is_number, is_total_label, one_line, says_nothing, split_footnote
from app.exchange.sheets.columns import Column
from app.exchange.sheets.grid import is_error
from app.exchange.sheets.ledger import Place, Question
from app.exchange.sheets.lopa import headings, phrases
from app.exchange.sheets.lopa.phrases import Verdict, found_in, tags_in
from app.exchange.sheets.lopa.remarks import hints_at_setback, is_about_the_risk, names_comments, supports_credit
from app.exchange.sheets.lopa.slots import VALUES, Slot, slots_of
from app.exchange.sheets.roles import IGNORE, NOTES
from app.exchange.sheets.table import Line, Table
from app.exchange.sheets.vocabulary import plain
from app.model.quantities import Pfd, Probability, Quantity
from app.model.text import fold, shortened, spelling
from app.model.typed_numbers import read_pfd

_ALTERNATIVES = {"ignition": headings.IGNITION, "occupancy": r"p?occ|occup\w+|presence|mann(ing|ed)"}
_NUMBER_IN_NAME = re.compile(
    r"(.+?)(?: ?[(\[](?:pfd\w* ?[=:]? ?)?([^()]+)[)\]]|[,;:]? (?:[-–] )?(?:pfd\w* ?[=:]? ?|[=:] )(\S+)|[,;]? (rrf.+))",
    re.I,
)

_FOOTNOTE_START = re.compile(r"(?:notes?:? )?[(\[]?([*†‡]+|\d+|[a-z]\b)", re.I)

Ruling = tuple[Verdict, str]
"""A verdict and its reason."""


@dataclass(frozen=True)
class Credit:
    slot: Slot
    name: str
    """Blank if the column's heading is all that names it."""
    value: Quantity
    place: Place
    verdict: Verdict = "credited"
    reason: str = ""
    is_own_sif: bool = False
    category: str = ""
    """The only one that it protects."""

    @property
    def label(self) -> str:
        return self.name or self.slot.heading

    @property
    def key(self) -> tuple[object, ...]:
        return self.slot.family, fold(self.label), self.value.exact, self.verdict


class CreditReader:
    def __init__(self, table: Table, answers: Mapping[str, bool], remarks: Sequence[str]) -> None:
        """`answers` say whether doubtful words mean credit. `remarks` are the lines outside the table."""
        self.table, self.ledger, self._remarks = table, table.ledger, remarks
        self.slots = [slot for family in VALUES for slot in slots_of(table.layout.columns, family)]
        self._comments = [column for column in table.having(NOTES, IGNORE, "recommendation") if _is_comment(column)]
        self._unanswered = 0
        self._subheading: Ruling | None = None
        """Of the layers below it, up to the next cause."""
        self._answers = {fold(one_line(words)): earns for words, earns in answers.items()}

    def read(self, line: Line, sifs: Mapping[str, str]) -> list[Credit]:
        """`sifs` are the names, by tag, of the SIFs that the hazard's target is for."""
        if line.own("frequency"):
            self._subheading = None
        found = [credit for slot in self.slots for credit in self._in_slot(line, slot)]
        layers = [credit for credit in found if credit.slot.family == "layer"]
        judged = [self._judged(line, credit, layers, sifs) for credit in found]
        self._refuse_alternatives(judged)
        return judged

    def ask(self, words: str, place: Place, doubt: str) -> bool:
        """Whether it earns credit. Until that is answered, it earns none."""
        words = one_line(words)
        if fold(words) not in self._answers:
            self.ledger.ask(Question("credits", words), place, doubt)
            self._unanswered += 1
        return self._answers.get(fold(words), False)

    def _in_slot(self, line: Line, slot: Slot) -> Iterator[Credit]:
        names, numbers = (_parts(line.cell(column)) for column in (slot.name, slot.value))
        if not slot.value and not all(_name_and_number(name)[1] for name in names):
            names = [line.cell(slot.name)]
        if not slot.value:
            pairs = [("", name) if is_error(name) or is_number(name) else _name_and_number(name) for name in names]
        elif len(names) == len(numbers) > 1:
            pairs = list(zip(names, numbers, strict=True))
        else:
            pairs = [(line.cell(slot.name), line.cell(slot.value))]
        for name, text in pairs:
            if credit := self._credit(line, slot, one_line(name), text):
                yield credit

    def _credit(self, line: Line, slot: Slot, given: str, text: str) -> Credit | None:
        column, say = slot.columns[-1], self.ledger.say
        place, shape = line.place(column), Pfd if slot.family == "layer" else Probability
        is_denied = bool(given) and (says_nothing(given) or (phrases.answer(given) is False and len(given) < 6))
        name = "" if is_denied or is_error(given) or (phrases.answer(given) and len(given) < 5) else given
        if not name and (not text or says_nothing(text)):
            return None
        words = [*re.findall(r"[(\[]([^)\]]{3,})", name), *(line.cell(column) for column in slot.qualifiers)]
        category = next(filter(None, (phrases.only_category(part) for part in words if len(part) > 1)), slot.category)
        credit = Credit(slot, name, shape(), place, category=category)
        if not text and name.endswith(":") and (verdict := phrases.objection(name)):
            self._subheading = verdict, f"It is listed under “{name}”."
            return None
        if says_nothing(text) or phrases.objection(text):
            return replace(credit, verdict=phrases.objection(text) or "uncredited", reason=f"{column.heading}: {text}")
        if any(other.role in ("safeguard", "proposed", "uncredited_pfd") for other in slot.columns):
            is_proposed = slot.columns[0].role == "proposed" or phrases.objection(slot.heading) == "proposed"
            credit = replace(
                credit, verdict="proposed" if is_proposed else "uncredited", reason=f"Listed under “{slot.heading}”"
            )
            with suppress(ValueError):
                form = "RRF " if found_in(headings.RRF, plain(column.heading)) else ""
                return replace(credit, value=Pfd(value=form + split_footnote(text)[0])) if text else credit
            return replace(credit, reason=f"{credit.reason}, with {text}")
        value = line.number(column, shape, text)
        if value.exact == 1 and not name and (shape is Pfd or is_denied):
            return None
        if is_denied or is_total_label(name):
            say("warning", place, f"{text or name} is not credited, since the cell beside it says “{given}”.")
            return None
        if shape is Pfd and slot.name and not given and value.filled and not phrases.layer_kind(slot.heading):
            # That is how a product of the layers above, or the SIF's own figure, looks.
            is_doubtful = not line.own("frequency") or (
                column.role == "layer_rrf" and not headings.subject_of(column.heading)
            )
            say(
                "warning", place, f"This number has no layer beside it, and is {'not ' if is_doubtful else ''}credited."
            )
            if is_doubtful:
                return None
        return replace(credit, value=value)

    def _judged(self, line: Line, credit: Credit, layers: list[Credit], sifs: Mapping[str, str]) -> Credit:
        if credit.verdict != "credited":
            return credit
        is_layer, say, value = credit.slot.family == "layer", self.ledger.say, credit.value
        unanswered = self._unanswered
        if is_layer and self._is_own_sif(line, credit, sifs):
            if self._unanswered == unanswered:
                say(
                    "warning",
                    credit.place,
                    f"{credit.label} is not credited, since it is the SIF whose target is being set.",
                )
            return replace(
                credit, verdict="uncredited", reason="It is the SIF whose target is being set", is_own_sif=True
            )
        rulings = self._rulings(line, credit, layers) if is_layer else self._footnote_rulings(line, credit)
        if ruling := next((ruling for ruling in rulings if ruling[0] != "credited"), None):
            if self._unanswered == unanswered:
                say("warning", credit.place, f"{credit.label} is not credited. {ruling[1]}")
            return replace(credit, verdict=ruling[0], reason=ruling[1])
        if value.exact == 0:
            say("unreadable", credit.place, "A zero here would remove the risk altogether. For no credit, type 1.")
            return replace(credit, value=type(value)(rationale="The spreadsheet had 0."))
        if is_layer and credit.slot.value and value.filled and _contradicts(credit.name, value):
            advice = "If this is the SIF's figure, keep the column as notes."
            say("unreadable", credit.place, f"“{credit.name}” gives another PFD. {advice}")
            return replace(credit, value=Pfd(rationale=f"The spreadsheet had {value.text}."))
        if not value.filled and not value.rationale:
            say("warning", credit.place, f"{credit.label} has no number, so the result will be incomplete.")
        return credit

    def _is_own_sif(self, line: Line, credit: Credit, sifs: Mapping[str, str]) -> bool:
        kinds = [line.cell(column) for column in credit.slot.qualifiers if column.role == "layer_status"]
        text = " ".join([credit.name, *kinds])
        words, tags = plain(text), tags_in(credit.name)
        for tag, name in sifs.items():
            # A short tag, such as 1, is part of too many names.
            is_tagged = len(tag) > 3 and (f" {plain(tag)} " in f" {words} " or bool(tags & tags_in(tag)))
            if is_tagged or spelling(credit.label) in (spelling(tag), spelling(name)):
                return True
        if found_in(phrases.THIS_SIF, words):
            return True
        if (
            not found_in(phrases.TRIP, words)
            or phrases.objection(text)
            or found_in("other|another|separate|bpcs|dcs", words)
        ):
            return False
        # Another function has a tag of the same form as the SIF's, with another number.
        own = {part for tag in sifs for part in tags_in(tag)}
        letters, numbers = ({tag.split("-")[part] for tag in own} for part in (0, 1))
        is_other = any(tag.split("-")[0] in letters or tag.split("-")[0].endswith("Z") for tag in tags)
        if own and is_other and not any(tag.split("-")[1] in numbers for tag in tags):
            return False
        if found_in("operator|manual|alarm|mechanical", words):
            return False
        doubt = (
            f"“{credit.label}” may be the SIF whose target is being set, which earns no credit. Is it a separate layer?"
        )
        return not self.ask(credit.label, credit.place, doubt)

    def _rulings(self, line: Line, credit: Credit, layers: list[Credit]) -> Iterator[Ruling]:
        """All that the sheet says about a layer. The plainest comes first, so that nothing is asked in vain."""
        if self._subheading:
            yield self._subheading
        if verdict := _objection_in_name(credit.name):
            yield verdict, f"Its name says so: “{credit.name}”."
        cells = [(column, one_line(line.cell(column))) for column in credit.slot.qualifiers]
        for column, text in sorted(cells, key=lambda cell: _qualifier(*cell) is None):
            verdict, said = (
                _qualifier(column, text),
                f"“{column.heading}” " + (f"says “{text}”." if text else "is blank."),
            )
            if verdict is None:
                doubt = f"{said} Does {'a layer marked so' if text else credit.label} earn credit?"
                verdict = "credited" if self.ask(text or credit.label, line.place(column), doubt) else "uncredited"
            elif verdict != "credited" and column in credit.slot.shared and len(layers) > 1:
                doubt = f"{said} The row has several layers. Does {credit.label} earn credit?"
                verdict = "credited" if self.ask(credit.label, line.place(column), doubt) else verdict
            yield verdict, said
        yield from self._footnote_rulings(line, credit)
        yield from self._remark_rulings(line, credit, layers)

    def _footnote_rulings(self, line: Line, credit: Credit) -> Iterator[Ruling]:
        for remark in footnotes_of(map(line.cell, credit.slot.columns), self._remarks):
            if verdict := phrases.objection(remark):
                yield verdict, f"Its footnote says “{remark}”."
            elif phrases.raises_doubt(remark) or not supports_credit(remark):
                yield self._asked(credit, credit.place, remark)

    def _remark_rulings(self, line: Line, credit: Credit, layers: list[Credit]) -> Iterator[Ruling]:
        """A comment can withdraw a credit too."""
        tags = tags_in(credit.name)
        if phrases.raises_doubt(credit.name) or phrases.objection(credit.name):
            yield self._asked(credit, credit.place, credit.name)
        remarks = [(line.place(column), one_line(line.cell(column)), column.role) for column in self._comments]
        outside = credit.place._replace(heading="")
        remarks += [(outside, remark, NOTES) for remark in self._remarks if _may_concern(remark, credit)]
        for place, remark, role in remarks:
            named = tags_in(remark)
            is_about_other = not tags & named and any(named & tags_in(layer.name) for layer in layers)
            verdict = phrases.objection(remark)
            if role == "recommendation":
                is_unbuilt = verdict or found_in("install|add|fit|provide|reinstate", plain(remark).partition(" ")[0])
                if tags & named and is_unbuilt:
                    yield self._asked(credit, place, remark)
            elif is_about_other or says_nothing(remark) or not remark:
                continue
            elif not (verdict or phrases.raises_doubt(remark)):
                yield from self._unknown_words(line, credit, layers, place, remark)
            elif verdict and _is_plainly_about(remark, tags, len(layers)):
                yield verdict, f"A remark says “{remark}”."
            else:
                yield self._asked(credit, place, remark)

    def _unknown_words(
        self, line: Line, credit: Credit, layers: list[Credit], place: Place, remark: str
    ) -> Iterator[Ruling]:
        """Words about this layer must support it. Those that may be about the scenario must not hint at a setback."""
        named = [layer for layer in layers if _may_concern(remark, layer)]
        if (
            is_about_the_risk(place.heading)
            or supports_credit(remark, place.heading)
            or (named and credit not in named)
        ):
            return
        is_about_it = named or (len(layers) == 1 and not line.own("frequency"))
        if is_about_it or hints_at_setback(remark):
            yield self._asked(credit, place, remark)
        else:
            self.ledger.say("note", place, f"“{shortened(remark, 200)}” is taken to withdraw no credit.")

    def _asked(self, credit: Credit, place: Place, remark: str) -> Ruling:
        said = f"The sheet says “{shortened(remark, 200)}”."
        earns = self.ask(credit.label, place, f"{said} Does {credit.label} earn credit?")
        return "credited" if earns else phrases.objection(remark) or "uncredited", said

    def _refuse_alternatives(self, credits: list[Credit]) -> None:
        """Two factors of one kind are alternatives, as immediate and delayed ignition are."""
        seen: dict[tuple[str, str], Credit] = {}
        for credit in credits:
            if credit.slot.family == "layer" or credit.value.exact == 1 or credit.verdict != "credited":
                continue
            words = re.sub(r"\b(given|if|on|upon|after|at|when)\b.*", "", plain(credit.label))
            kind = next((kind for kind, pattern in _ALTERNATIVES.items() if found_in(pattern, words)), "")
            if kind and (first := seen.setdefault((kind, credit.category), credit)) is not credit:
                doubt = f"“{first.label}” and “{credit.label}” are both about {kind}, and would be multiplied."
                question = Question("columns", credit.slot.columns[-1].letter)
                if not all(factor.slot.columns[-1].is_chosen for factor in (first, credit)):
                    self.ledger.ask(
                        question, credit.place._replace(row=None), f"{doubt} Keep one as notes, or give one figure."
                    )


def footnotes_of(cells: Iterable[str], remarks: Sequence[str]) -> list[str]:
    """The remarks that start with a mark that one of these cells ends with."""
    marks = {split_footnote(cell)[1] for cell in cells} if remarks else set()
    starts = (_FOOTNOTE_START.match(unicodedata.normalize("NFKC", remark)) for remark in remarks)
    return [remark for remark, start in zip(remarks, starts, strict=True) if start and start[1].casefold() in marks]


def _parts(cell: str) -> list[str]:
    return [part.strip() for part in re.split(r"[\r\n;]+", cell) if part.strip()]


def _name_and_number(name: str) -> tuple[str, str]:
    """Of a cell such as LAH-1 (0.1)."""
    found = _NUMBER_IN_NAME.fullmatch(one_line(name)[:300])
    number = next(filter(None, found.groups()[1:])) if found else ""
    return (found[1], number) if found and is_number(number) and not number.isdecimal() else (name, "")


def _contradicts(name: str, value: Quantity) -> bool:
    with suppress(ValueError):
        own = read_pfd(_name_and_number(name)[1])
        return own < 1 and own != value.exact
    return False


def _objection_in_name(name: str) -> Verdict | None:
    """“Isolated” or “new” may only describe the layer, unless it stands apart: “PSV-1 (isolated)”."""
    apart = re.findall(r"[(\[]([^)\]]*)|(?:, |: | [-–] )(.*)", name)
    verdicts = [phrases.objection(bracket or tail) for bracket, tail in apart]
    is_plain = found_in(
        rf"{phrases.NOT_CREDITED}|propos\w+|planned|future|out of service|bypassed|to be installed", plain(name)
    )
    return next(filter(None, verdicts), None) or (phrases.objection(name) if is_plain else None)


def _qualifier(column: Column, text: str) -> Verdict | None:
    """None if the cell does not settle it."""
    said = None if says_nothing(text) and text.casefold() not in ("no", "none") else phrases.answer(text)
    if column.role == "layer_barred":
        is_clear = says_nothing(text) or said is False
        is_barred = said or found_in("reasons?|why|justification", plain(column.own))
        return "credited" if is_clear else (phrases.objection(column.own) or "uncredited") if is_barred else None
    if column.role == "layer_counts":
        if said is False and found_in(r"install\w+|exist\w+|in place", plain(column.own)):
            return "proposed"
        return phrases.status(text) if said is None else "credited" if said else "uncredited"
    if verdict := phrases.status(text):
        return verdict
    if (len(text) > 1 and phrases.only_category(text)) or plain(text) in ("all", "both"):
        return "credited"
    # Where some types say IPL, the others may be no IPL.
    if any(found_in("ipl", plain(other)) and not phrases.objection(other) for other in column.filled):
        words = plain(text)
        if not phrases.raises_doubt(text) and found_in(f"ipl|{phrases.TRIP}", words):
            return "credited"
        return "uncredited" if found_in("safeguard", words) else None
    verdicts = set(map(phrases.status, column.filled)) - {None}
    if not text or says_nothing(text):
        return None if "credited" in verdicts else "credited"
    # In a column of types, any word will do that casts no doubt.
    is_type = found_in(r"typ\w*|kind|art", plain(column.own))
    is_doubtful = phrases.raises_doubt(text) or len(text) < 3 or said is not None
    is_kind = phrases.layer_kind(text) or found_in(phrases.TRIP, plain(text))
    return "credited" if not is_doubtful and (is_kind or (is_type and not verdicts)) else None


def _may_concern(remark: str, credit: Credit) -> bool:
    """Of a remark outside the table: by a tag, by the kind of layer, or as a key to the sheet's colours."""
    if named := tags_in(remark):
        return bool(named & tags_in(credit.name))
    kind, words = phrases.layer_kind(credit.label), plain(remark)
    is_alike = (bool(kind) and kind == phrases.layer_kind(remark)) or f" {plain(credit.label)} " in f" {words} "
    is_key = found_in(r"italics?|grey\w*|gray\w*|shaded|highlighted|red|yellow|blue|bold", words)
    return (is_alike or is_key) and not re.match(r"[*†‡(\[\d¹²³]", remark)


def _is_comment(column: Column) -> bool:
    """A deviation or a cause's source is not about a layer. Nor is another column that a person has set aside."""
    is_named_so = column.role == "recommendation" or (column.role == NOTES and names_comments(column.heading))
    if column.is_chosen and not is_named_so:
        return False
    return not found_in(r"deviation|guide ?word|cause|initiating|frequency|consequence|sif|sil", plain(column.heading))


def _is_plainly_about(remark: str, tags: set[str], layers: int) -> bool:
    """It is one short statement, that names this layer alone or can mean no other."""
    named, words = tags_in(remark), plain(remark)
    if (
        layers == 1
        and not named - tags
        and phrases.is_only_objection(re.split(r"[:;,.(]| [-–] | (?:as|since|because) ", remark)[0])
    ):
        return True
    if re.search(r"[;.,] \S", remark) or found_in(
        "if|when|unless|never|not (be )?\\w+ed(?<!credited)|was|until", words
    ):
        return False
    return bool(named) and named <= tags and len(words.split()) < 12
