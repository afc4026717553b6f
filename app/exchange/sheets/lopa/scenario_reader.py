"""Reads a hazard's rows as scenarios."""

import re
from dataclasses import dataclass, field, replace

from app.exchange.sheets.cells import one_line, says_nothing
from app.exchange.sheets.columns import Column
from app.exchange.sheets.ledger import Place, Question
from app.exchange.sheets.lopa import headings
from app.exchange.sheets.lopa.credits import Credit, CreditReader
from app.exchange.sheets.lopa.grouping import SheetHazard
from app.exchange.sheets.lopa.limits import Limits
from app.exchange.sheets.lopa.phrases import category_in, found_in
from app.exchange.sheets.lopa.scenarios import Scenario, SheetCause, SheetConsequence, largest_gap
from app.exchange.sheets.lopa.slots import Slot
from app.exchange.sheets.table import Line
from app.exchange.sheets.vocabulary import plain
from app.model.quantities import Frequency, ItemCount, Probability, TolerableFrequency
from app.model.text import fold


@dataclass
class _Entry:
    """A row, with the rows under it that only add layers."""

    line: Line
    cause: SheetCause | None
    consequences: list[SheetConsequence]
    credits: list[Credit]
    continues: bool
    """Whether its consequences are only implied by the row above."""
    borrowed: list["_Entry"] = field(default_factory=list)
    """For a row with no cause of its own: the rows whose causes lead to it."""


class ScenarioReader:
    def __init__(self, credits: CreditReader, limits: Limits, hazards: list[SheetHazard]) -> None:
        self._credits, self._limits, self.table, self._say = credits, limits, credits.table, credits.ledger.say
        self._category = ""
        further = [line for hazard in hazards for line in hazard.lines[1:] if not _states_consequence(line)]
        self._modifiers = [slot for slot in credits.slots if slot.family == "modifier"]
        self._per_cause = {slot for slot in self._modifiers if self._is_given_per_cause(slot, further)}

    def read(self, hazard: SheetHazard) -> list[Scenario]:
        entries: list[_Entry] = []
        sifs = hazard.sifs
        for line in hazard.lines:
            self._add_row(entries, line, self._credits.read(line, sifs))
        self._carry_modifiers(entries)
        self._lend_causes(entries)
        scenarios = [
            Scenario(entry.line, source.cause, consequence, self._for_category(_overlaid(source, entry), consequence))
            for entry in entries
            for source in entry.borrowed or [entry]
            for consequence in entry.consequences
        ]
        self._share_causes(scenarios)
        self._keep_people_factors_to_safety(scenarios)
        return scenarios

    def _add_row(self, entries: list[_Entry], line: Line, credits: list[Credit]) -> None:
        last = entries[-1] if entries else None
        stated = self._consequences(line, last.consequences if last else [])
        is_same = last is not None and _outcomes(stated) == _outcomes(last.consequences)
        cause = self._cause(line, has_cause_above=any(entry.cause for entry in entries))
        if last and is_same and (not cause or self._is_listed_again(cause, credits, last)):
            self._extend(last, line, [credit for credit in credits if credit.place.column not in line.carried])
            for held, new in zip(last.consequences, stated, strict=True):
                if new.description not in held.description:
                    held.description = f"{held.description}; {new.description}".removeprefix("; ")
            return
        if last and not line.own("consequence") and is_same:
            stated = last.consequences
        if cause or _states_consequence(line) or credits or line.own("category"):
            continues = is_same and not (line.own("severity") or line.own("tolerable"))
            entries.append(_Entry(line, cause, stated, credits, continues))

    def _is_listed_again(self, cause: SheetCause, credits: list[Credit], last: _Entry) -> bool:
        """A sheet with one layer to a row may repeat the cause on each."""
        layers = [
            [fold(credit.name) for credit in side if credit.slot.family == "layer"] for side in (credits, last.credits)
        ]
        factors = [{credit.key for credit in side if credit.slot.family != "layer"} for side in (credits, last.credits)]
        is_one_to_a_row = sum(slot.family == "layer" for slot in self._credits.slots) == 1
        is_new_layer = len(layers[0]) == 1 and bool(layers[1]) and layers[0][0] not in ("", *layers[1])
        is_same = last.cause is not None and _is_alike(cause, last.cause) and factors[0] <= factors[1]
        is_same &= not cause.line.repeats("frequency")
        return (
            is_one_to_a_row
            and is_new_layer
            and is_same
            and cause.line.text("consequence") in ("", last.line.text("consequence"))
        )

    def _extend(self, entry: _Entry, line: Line, credits: list[Credit]) -> None:
        for credit in credits:
            held = next(
                (other for other in entry.credits if (other.slot, other.label) == (credit.slot, credit.label)), None
            )
            if not held:
                entry.credits.append(credit)
                self._say(
                    "warning",
                    line.place(),
                    f"This row has no cause of its own, so it adds to row {entry.line.row + 1}.",
                )
            elif held.key != credit.key:
                self._say(
                    "error",
                    credit.place,
                    "This row has no cause, and the row above has another number here. Name its cause.",
                )

    def _cause(self, line: Line, has_cause_above: bool) -> SheetCause | None:
        is_stated = line.own("cause") or line.own("frequency") or line.repeats("frequency")
        if not is_stated and (has_cause_above or not line.text("cause")):
            return None
        frequency = line.number(self.table.column("frequency"), Frequency)
        if not frequency.filled and not frequency.rationale:
            self._say("warning", line.at("frequency"), "The frequency is blank, so the result will be incomplete.")
        elif frequency.exact == 0:
            # A formula that was never calculated is often stored as 0.
            words = "A zero here would remove this cause altogether. Give its frequency, or delete its row."
            self._say("unreadable", line.at("frequency"), words)
            frequency = Frequency(rationale="The spreadsheet had 0.")
        count, chance = (
            line.number(self.table.column("count"), ItemCount),
            line.number(self.table.column("per_operation"), Probability),
        )
        if chance.exact == 0:
            self._say("error", line.at("per_operation"), "A zero here would remove this cause altogether.")
        if count.rationale or chance.rationale:
            frequency = Frequency(
                rationale=f"The spreadsheet had {frequency.text}, times a number that cannot be read."
            )
        return SheetCause(
            line, line.text("cause"), frequency.model_copy(update={"source": line.text("source")}), count, chance
        )

    def _consequences(self, line: Line, above: list[SheetConsequence]) -> list[SheetConsequence]:
        """One for each category that the row gives a severity or a limit."""
        columns = self.table.having("tolerable", "severity")
        categories = [category for category in dict.fromkeys(column.category for column in columns) if category]
        if len(categories) < 2:
            if not (above or line.text("category") or line.text("tolerable")) and self._category:
                self._say("warning", line.at("category"), f"This is blank, and is read as {self._category}, as above.")
            self._category = line.text("category") or self._category
            return [
                self._consequence(line, self._category or "".join(categories), columns, above[0] if above else None)
            ]
        if above and not any(line.cell(column) for column in columns):
            return [replace(row, description=line.text("consequence") or row.description) for row in above]
        found = []
        for category in categories:
            own = [column for column in columns if column.category == category]
            limits = [column for column in own if column.role == "tolerable"] or own
            is_wanted = category_in(line.text("category")) in ("", category)
            if is_wanted and any(line.cell(column) and not says_nothing(line.cell(column)) for column in limits):
                found.append(
                    self._consequence(line, category, own + [column for column in columns if not column.category], None)
                )
            elif not any(map(line.cell, own)):
                found += [row for row in above if row.category == category and is_wanted]
        return found or [self._consequence(line, "", [column for column in columns if not column.category], None)]

    def _consequence(
        self, line: Line, category: str, columns: list[Column], above: SheetConsequence | None
    ) -> SheetConsequence:
        texts = [one_line(line.cell(column)) for column in columns if column.role == "severity"]
        severity = " ".join(text for text in texts if text and not says_nothing(text))
        limits = {column: line.number(column, TolerableFrequency) for column in columns if column.role == "tolerable"}
        given = {column: limit for column, limit in limits.items() if limit != TolerableFrequency()}
        column = min(given, key=lambda column: given[column].exact or 0, default=next(iter([*limits, *columns]), None))
        limit = given[column] if column in given else TolerableFrequency()
        if column and len(given) > 1:
            self._say(
                "warning", line.place(column), "The row has several tolerable frequencies, and this lowest one is used."
            )
        description = line.text("consequence")
        if above and fold(category) == fold(above.category):
            if fold(severity) in ("", fold(above.severity)) and (not given or limit.exact == above.limit.exact):
                return replace(above, description=description or above.description)
            severity = severity or above.severity
        if not given:
            limit = self._limits.of(category, severity)
        return SheetConsequence(line.place(column), category, severity, limit, description)

    def _is_given_per_cause(self, slot: Slot, further: list[Line]) -> bool:
        """Whether this sheet gives the modifier to single causes, so that a blank does not mean “as above”."""
        effects, causes = (
            self.table.having("severity", "tolerable", "consequence"),
            self.table.having("cause", "frequency"),
        )
        spans = [sorted((slot.start, effect.index)) for effect in effects]
        stands_with_causes = all(any(left < cause.index < right for cause in causes) for left, right in spans)
        lines = [line for line in further if line.own("frequency")]
        return stands_with_causes or any(
            line.cell(column) and column.index not in line.carried for line in lines for column in slot.columns
        )

    def _carry_modifiers(self, entries: list[_Entry]) -> None:
        """A blank modifier means “as above” only where the rows under a consequence all leave it blank."""
        for at, entry in enumerate(entries):
            head = next(other for other in reversed(entries[: at + 1]) if not other.continues)
            for slot in self._modifiers:
                if any(map(entry.line.cell, slot.columns)):
                    continue
                above, place = (
                    [credit for credit in head.credits if credit.slot is slot],
                    entry.line.place(slot.columns[-1]),
                )
                if above and head is not entry and slot not in self._per_cause:
                    entry.credits += above
                    self._say("note", place, "This is blank, and takes the number above it.")
                elif slot.name and above and head is not entry:
                    self._say("warning", place, "This cause gets no credit for the modifier above.")
                elif (
                    not slot.name and slot.value and slot.value.filled and not says_nothing(head.line.cell(slot.value))
                ):
                    self._report_blank(entry, slot, place)

    def _report_blank(self, entry: _Entry, slot: Slot, place: Place) -> None:
        """A blank is the sheet's way to say “no credit” only if it has no other way. Otherwise a number is missing."""
        has_other_way = any(
            says_nothing(text) or re.fullmatch(r"1([.,]0+)?|100 ?%", text) for text in slot.columns[-1].samples
        )
        if has_other_way and entry.cause and not slot.category:
            entry.credits.append(Credit(slot, "", Probability(), place))
            self._say("warning", place, "This is blank, so the result will be incomplete.")
        elif not slot.category:
            self._say("warning", place, "This is blank, so nothing is credited for it.")

    def _lend_causes(self, entries: list[_Entry]) -> None:
        """A consequence with no cause follows from the cause above. If it is stated only once, it follows from all."""
        caused = [entry for entry in entries if entry.cause]
        for entry in entries:
            if entry.cause:
                continue
            outcomes = {row.outcome for row in entry.consequences}
            twins = [other for other in entries if outcomes & {row.outcome for row in other.consequences}]
            others = [other for other in twins if other is not entry and not other.continues]
            above = [other for other in caused if other.line.row < entry.line.row][-1:]
            entry.borrowed = above if others else [other for other in caused if other not in twins]
        # A further cause with blank consequences leads to all those above it, and not only to the last.
        for entry in caused:
            heads = [other for other in caused if other.line.row < entry.line.row and not other.continues][-1:]
            if entry.continues and heads and _outcomes(entry.consequences) != _outcomes(heads[0].consequences):
                carried = set(self._modifiers) - self._per_cause
                modifiers = [credit for credit in heads[0].credits if credit.slot in carried]
                entries.append(_Entry(entry.line, None, heads[0].consequences, modifiers, True, [entry]))

    def _for_category(self, credits: list[Credit], consequence: SheetConsequence) -> list[Credit]:
        category, kept = category_in(consequence.category), dict[tuple[str, str], Credit]()
        for credit in credits:
            column = credit.slot.columns[-1]
            if column.category and not category and not column.is_chosen:
                doubt = f"“{column.heading}” holds for one category, and the sheet does not show which rows are in it."
                self.table.ledger.ask(Question("columns", column.letter), column.place, doubt)
            elif category and credit.category not in ("", category):
                continue
            elif credit.category and not (category or column.category):
                doubt = f"{credit.label} holds for one category, and this row names none. Does it earn credit?"
                if not self._credits.ask(credit.label, credit.place, doubt):
                    continue
            name = fold(credit.name) or str(credit.place.column)
            if kept.setdefault((credit.slot.family, name), credit) is not credit:
                self._say("warning", credit.place, f"{credit.label} is listed twice for this cause, and credited once.")
                first = kept[credit.slot.family, name]
                if first.verdict == "credited" and (
                    credit.verdict != "credited" or (credit.value.exact or 1) > (first.value.exact or 1)
                ):
                    kept[credit.slot.family, name] = credit
        return list(kept.values())

    def _share_causes(self, scenarios: list[Scenario]) -> None:
        """A cause that is listed again under another consequence is one cause. Under the same one, it counts again."""
        outcomes: dict[SheetCause, set[object]] = {}
        for cause in dict.fromkeys(scenario.cause for scenario in scenarios if scenario.cause):
            own = [scenario for scenario in scenarios if scenario.cause is cause]
            reached = {scenario.consequence.outcome for scenario in own}
            twins = [other for other in outcomes if _is_alike(other, cause)]
            twin = next((other for other in twins if not outcomes[other] & reached), cause)
            if twins and twin is cause:
                self._say(
                    "warning",
                    cause.line.at("cause"),
                    f"Row {twins[0].line.row + 1} has this cause too, and both are counted.",
                )
            outcomes.setdefault(twin, set()).update(reached)
            for scenario in own:
                scenario.cause = twin

    def _keep_people_factors_to_safety(self, scenarios: list[Scenario]) -> None:
        """Where one row has a limit for each category, its occupancy does not protect a river."""
        if len({column.category for column in self.table.having("tolerable", "severity")} - {""}) < 2:
            return
        before, original = largest_gap(scenarios), [scenario.credits for scenario in scenarios]
        doubtful: dict[str, Credit] = {}
        for scenario in (scenario for scenario in scenarios if scenario.consequence.category != "Safety"):
            about_people = [
                credit
                for credit in scenario.credits
                if credit.slot.family == "modifier"
                and not credit.category
                and found_in(headings.PEOPLE, plain(credit.label))
            ]
            scenario.credits = [credit for credit in scenario.credits if credit not in about_people]
            doubtful |= {credit.label: credit for credit in about_people}
        for label, credit in doubtful.items() if largest_gap(scenarios) != before else ():
            doubt = f"“{label}” is about people. Does it earn credit in the other categories too?"
            if self._credits.ask(label, credit.place._replace(row=None), doubt):
                for scenario, credits in zip(scenarios, original, strict=True):
                    scenario.credits = [held for held in credits if held in scenario.credits or held.label == label]


def _outcomes(consequences: list[SheetConsequence]) -> list[object]:
    return [row.outcome for row in consequences]


def _states_consequence(line: Line) -> bool:
    return line.own("severity") or line.own("tolerable")


def _is_alike(cause: SheetCause, other: SheetCause) -> bool:
    mine, theirs = (
        (fold(side.name), side.frequency.exact, side.count.exact, side.per_operation.exact) for side in (cause, other)
    )
    return bool(cause.name) and mine == theirs


def _overlaid(source: _Entry, entry: _Entry) -> list[Credit]:
    """A consequence's own row has its own modifiers, and may give a cause's layer another figure."""
    if source is entry:
        return entry.credits
    own = [
        credit
        for credit in entry.credits
        if credit.place.column not in entry.line.carried or credit.slot.family == "modifier"
    ]

    def is_replaced(credit: Credit) -> bool:
        columns = [column for column in credit.slot.columns if column.index not in entry.line.carried]
        return credit.slot.family == "modifier" or (
            entry.line is not source.line and any(map(entry.line.cell, columns))
        )

    return [credit for credit in source.credits if not is_replaced(credit)] + own
