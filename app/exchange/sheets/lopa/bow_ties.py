"""Turns a hazard's scenarios into a bow-tie whose paths are exactly those scenarios."""

from collections import Counter
from collections.abc import Sequence

from app.exchange.sheets.assembly import Assembly, Data
from app.exchange.sheets.lopa.credits import Credit
from app.exchange.sheets.lopa.phrases import layer_kind
from app.exchange.sheets.lopa.scenarios import Scenario, SheetCause
from app.exchange.sheets.naming import severity_for, short
from app.model.hazard import MOST_CONSEQUENCES
from app.model.parts import Kind
from app.model.portable import portable
from app.model.prevention import LAYER_KINDS
from app.model.quantities import Pfd
from app.model.text import LINE_LENGTH, TAG_LENGTH, fold


def bow_tie(assembly: Assembly, tag: str, sif: str, scenarios: Sequence[Scenario]) -> Data:
    """A credit that all of a cause's scenarios have goes on the cause, and any other on a consequence.

    Where the causes of one consequence still differ in their credits, it is listed once for each set of them.
    """
    by_cause = {
        cause: [row for row in scenarios if row.cause is cause]
        for cause in dict.fromkeys(row.cause for row in scenarios)
        if cause
    }
    on_cause = {cause: _credits_of_cause(own, scenarios) for cause, own in by_cause.items()}
    is_wordy = len({(row.consequence.outcome, row.consequence.description) for row in scenarios}) > MOST_CONSEQUENCES
    groups: dict[object, list[tuple[Scenario, list[Credit]]]] = {}
    for row in scenarios:
        taken = {credit.key for credit in on_cause[row.cause]} if row.cause else set()
        rest = [credit for credit in row.credits if credit.key not in taken]
        description = "" if is_wordy else row.consequence.description
        groups.setdefault((row.consequence.outcome, description, frozenset(credit.key for credit in rest)), []).append(
            (row, rest)
        )
    led_by = [list(dict.fromkeys(row.cause for row, _ in group if row.cause)) for group in groups.values()]
    names = _cause_names(list(by_cause), must_differ=any(0 < len(causes) < len(by_cause) for causes in led_by))
    # A SIF acts only where it is listed, so it is listed on every cause or on none.
    guards_all = all(any(credit.is_own_sif for credit in credits) for credits in on_cause.values())
    writer = _CreditWriter(assembly, tag, sif if guards_all else "")
    causes = [
        {
            "name": names[cause],
            "frequency": portable(cause.frequency),
            "count": portable(cause.count),
            "per_operation": portable(cause.per_operation),
        }
        | writer.fields(on_cause[cause], is_cause=True)
        for cause in by_cause
    ]
    consequences = []
    for group, own in zip(groups.values(), led_by, strict=True):
        stated = group[0][0].consequence
        category, severity = severity_for(assembly, stated.category, stated.severity, stated.limit, stated.place)
        description = "; ".join(filter(None, dict.fromkeys(row.consequence.description for row, _ in group)))
        only = [names[cause] for cause in own] if len(own) < len(by_cause) else []
        row_data = {"category": category, "severity": severity, "description": description, "causes": only}
        consequences.append(row_data | writer.fields(group[0][1], is_cause=False))
    return {
        "causes": [_without_blanks(cause) for cause in causes],
        "consequences": [_without_blanks(row) for row in consequences],
    }


def _without_blanks(data: Data) -> Data:
    return {name: value for name, value in data.items() if value not in ([], {}, None)}


def _credits_of_cause(own: list[Scenario], scenarios: Sequence[Scenario]) -> list[Credit]:
    def is_in_all(credit: Credit, rows: Sequence[Scenario]) -> bool:
        return all(any(other.key == credit.key for other in row.credits) for row in rows)

    outcomes = {row.consequence.outcome for row in own}
    alike = [row for row in scenarios if row.consequence.outcome in outcomes]
    # A modifier is the consequence's, unless it varies between the causes.
    return [
        credit
        for credit in own[0].credits
        if is_in_all(credit, own) and not (credit.slot.family == "modifier" and is_in_all(credit, alike))
    ]


def _cause_names(causes: list[SheetCause], must_differ: bool) -> dict[SheetCause, str]:
    counts = Counter(fold(cause.name) for cause in causes)
    return {
        cause: f"{cause.name or 'Cause'} (row {cause.line.row + 1})"
        if must_differ and (counts[fold(cause.name)] > 1 or not cause.name)
        else cause.name
        for cause in causes
    }


class _CreditWriter:
    def __init__(self, assembly: Assembly, hazard: str, own_sif: str) -> None:
        self._assembly, self._hazard, self._own_sif = assembly, hazard, own_sif

    def fields(self, credits: list[Credit], is_cause: bool) -> Data:
        data: Data = {"enablers": [], "modifiers": [], "layers": [], "uncredited": [], "judgements": {}}
        for credit in credits:
            if credit.slot.family != "layer":
                if credit.verdict == "credited":
                    field = "enablers" if credit.slot.family == "enabler" and is_cause else "modifiers"
                    data[field].append({"name": credit.label, "probability": portable(credit.value)})
            elif credit.is_own_sif and not (self._own_sif and is_cause):
                continue
            elif (tag := self._layer(credit)) not in data["layers"] + data["uncredited"]:
                data["uncredited" if credit.verdict == "uncredited" and not credit.is_own_sif else "layers"].append(tag)
                if credit.reason:
                    data["judgements"][tag] = {"reason": credit.reason[:LINE_LENGTH]}
        return data

    def _layer(self, credit: Credit) -> str:
        """One name with two PFDs is two layers: neither row's number may stand in for the other's."""
        assembly, name = self._assembly, credit.name or f"{credit.slot.heading} in {self._hazard}"
        kind = layer_kind(name) or layer_kind(credit.slot.heading) or "other"
        status = credit.verdict if credit.verdict in ("proposed", "out-of-service") else "existing"
        wanted: Data = {"kind": kind, "pfd": portable(credit.value), "status": status}
        if credit.is_own_sif:
            # A typed PFD would be a claim, and would move the target.
            wanted = {
                "kind": "sif",
                "sif": self._own_sif,
                "notes": f"The spreadsheet had a PFD of {credit.value.text or 'none'}.",
            }
        for tag in assembly.variant(Kind.LAYER, short(name)):
            if not (layer := assembly.find(Kind.LAYER, tag)):
                layer = assembly.put(
                    Kind.LAYER, {"tag": tag, "name": name if tag != name else ""} | wanted, credit.place
                )
                if kind in ("relief", "passive") and credit.verdict == "credited":
                    words = f"{tag} is taken to be a {LAYER_KINDS[kind].lower()}, which acts after the SIF."
                    assembly.ledger.say("note", credit.place, words)
                break
            if (len(name) <= TAG_LENGTH or layer.get("name") == name) and _is_same(layer, wanted, credit):
                break
        assert layer
        if fold(layer["tag"]) != fold(short(name)):
            assembly.ledger.say(
                "warning", credit.place, f"{name} has another PFD or status elsewhere, so here it is {layer['tag']}."
            )
        return str(layer["tag"])


def _is_same(layer: Data, wanted: Data, credit: Credit) -> bool:
    if credit.is_own_sif:
        return bool(layer.get("sif") == wanted["sif"])
    if credit.verdict == "uncredited" and not credit.value.filled:
        return True
    is_same_pfd = Pfd.model_validate(layer.get("pfd")).exact == credit.value.exact
    return is_same_pfd and layer.get("status", "existing") == wanted["status"]
