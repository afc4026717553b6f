"""Finds or makes the nodes, documents and layers that a HAZOP names. It changes none that the team has filled in."""

import re

from app.exchange.sheets.assembly import Assembly, Data
from app.exchange.sheets.cells import looks_like_tag, one_line
from app.exchange.sheets.hazop.deviations import SheetNode
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.lopa.phrases import layer_kind
from app.exchange.sheets.naming import short
from app.model.parts import Kind
from app.model.project import MAX_ITEMS
from app.model.text import LINE_LENGTH, NOTE_LENGTH, fold, shortened, spelling


class Registers:
    """Each method gives None where its register is full."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, project = assembly, assembly.before
        self._layers = {fold(layer.name): layer.tag for layer in reversed(project.layers) if layer.name}
        self._sifs = {spelling(sif.tag) for sif in project.sifs} - {""}

    def has_room(self, kind: Kind) -> bool:
        return len(self._assembly.items[kind]) < MAX_ITEMS[kind]

    def known_node(self, node: SheetNode) -> Data | None:
        held = self._assembly.find(Kind.NODE, short(node.tag))
        if held and (not node.name or fold(held.get("name", "")) in ("", fold(node.name))):
            return held
        nodes = self._assembly.items[Kind.NODE].values() if node.name and (held or not node.tag) else ()
        return next((row for row in nodes if fold(row.get("name", "")) == fold(_line(node.name))), None)

    def node(self, node: SheetNode, place: Place) -> Data | None:
        if (held := self.known_node(node)) or not self.has_room(Kind.NODE):
            return held
        is_free = node.tag and not self._assembly.find(Kind.NODE, short(node.tag))
        tag = short(node.tag) if is_free else self._assembly.free_tag(Kind.NODE, "N")
        return self._assembly.put(Kind.NODE, {"tag": tag, "name": _line(node.name)}, place)

    def document(self, text: str, place: Place) -> tuple[Data | None, str]:
        """With the revision that the text gives, as in “PID-101 rev C”."""
        found = re.fullmatch(r"(.+?),? \(?rev(?:ision|\.)? ?(\w{1,6})\)?", text, re.I)
        number, revision = (found[1], found[2]) if found else (text, "")
        tag = short(one_line(re.sub("[,;]", " ", number)))
        if (held := self._assembly.find(Kind.DOCUMENT, tag)) or not (tag and self.has_room(Kind.DOCUMENT)):
            return held, revision
        document = {"tag": tag, "name": "" if tag == number else _line(number), "revision": revision}
        return self._assembly.put(Kind.DOCUMENT, document, place), revision

    def known_layer(self, text: str) -> Data | None:
        return self._assembly.find(Kind.LAYER, text) or self._assembly.find(
            Kind.LAYER, self._layers.get(fold(text), "")
        )

    def layer(self, text: str, place: Place) -> Data | None:
        """With no PFD, since a HAZOP judges none."""
        if (held := self.known_layer(text)) or not self.has_room(Kind.LAYER):
            return held
        is_tag = looks_like_tag(text) and any(map(str.isdigit, text)) and not re.search("[,;]", text)
        tag = self._layers[fold(text)] = text if is_tag else self._assembly.free_tag(Kind.LAYER, "SG")
        layer = {"tag": tag, "name": "" if is_tag else text, "kind": layer_kind(text) or "other"}
        return self._assembly.put(Kind.LAYER, layer, place)

    def is_sif(self, text: str) -> bool:
        layer = self.known_layer(text) or {"tag": text}
        return bool(layer.get("sif")) or any(spelling(layer.get(key, "")) in self._sifs for key in ("tag", "name"))


def drawings_in(text: str) -> list[str]:
    return [part for part in map(one_line, re.split(r"[;\n]|,(?! ?[Rr]ev)", text)) if part]


def design_intent(node: SheetNode) -> str:
    return shortened("\n".join(node.intents), NOTE_LENGTH - 1)


def _line(text: str) -> str:
    return shortened(text, LINE_LENGTH - 1)
