"""The usual headings of lists and matrices, in English and German. In each list the first pattern that fits wins."""

import re
import unicodedata
from functools import lru_cache

from app.exchange.sheets.roles import NOTES

UNITS = {
    "h": "h|hrs?|hours?|hourly|std|stunden?",
    "month": "mo|months?|monthly|monate?n?",
    "week": "wk|weeks?|wochen?",
    "day": "d|days?|tage?n?",
    "min": "mins?|minutes?|minuten",
    "ms": "ms",
    "s": "s|secs?|seconds?|sek|sekunden",
    "year": "y|yrs?|years?|a|pa|annum|jahre?n?",
}
ANY_UNIT = "|".join(UNITS.values())
_ID = r"(tag|id|no|nr|num|number|nummer|ref|reference|code|kennung|kennzeichen|tag (no|nr|number|id))"
_TEXT = r"(description|descr?|name|title|text|details?|beschreibung|bezeichnung|benennung|titel)"
_FREQUENCY = r"(freq\w*|likelihood|rate|\w*haufigkeit|\w*frequenz|(ausfall|anforderungs|eintritts|fehler|ereignis)rate)"
_CHANCE = r"(prob\w*|p|factor|value|\w*wahrscheinlichkeit|faktor|wert)"
_SIF = r"(sifs?|ipf|sis|safety (instrumented )?function|(plt )?(sicherheits|schutz)(funktion|einrichtung))"
_HAZARD = r"(haz|hazards?|hazardous event|hazard scenario|top event|gefahr(dung)?|gefahrliches ereignis)"
_SCENARIO = r"(scenario|szenario|event|ereignis|lopa|(hazop )?case|fall)"
_CAUSE = r"((initiating|initial|possible) (events?|causes?)|causes?|ie|initiator|\w*ursachen?|auslos\w+( ereignis)?)"
_EFFECT = r"(consequences?|effects?|impact( event)?|outcome|auswirkung(en)?|folgen?|konsequenz(en)?)"
_LAYER = r"(ipls?|pl|layers?|barriers?|barrieren?|schutzebenen?|schutzschicht|independent protection)"
_SAFEGUARD = r"(safeguards?|(existing )?controls|protection|\w*massnahmen?|absicherung|schutz)"
_PROOF_TEST = r".*\b(proof ?test\w*|test interval|pti|ti|t1|\w*pruf(ungs)?intervall|pruffrist|wiederholungsprufung)\b.*"
_ASIDE = (
    r".*\b(notes?|comments?|remarks?|recommendations?|actions?|justification|rationale|status|date|"
    r"\w*merkung(en)?|kommentare?|empfehlung(en)?|begrundung|hinweise?|notiz(en)?|datum)\b.*"
)
_ADVICE = r"(recommendations?|actions?|empfehlung(en)?)"
_SOURCE = r".*\b(sources?|quelle|datenquelle)\b.*"
_SEVERITY = r"s|.*\b(sev|severity|schwere\w*|schadens(ausmass|schwere|klasse)|consequence (level|class|rating))\b.*"
_CATEGORY = r".*\b(cat|category|\w*kategorie|receptor|schutzgut|schadensart|(consequence|risk|impact) type)\b.*"
COUNTER = re.compile(rf"((lfd|row|line|item|serial) )?{_ID}|item|row|line|pos|zeile|{_SCENARIO}( {_ID})?")

_HAZARD_RULES = [
    (rf"({_HAZARD}|{_SCENARIO}) {_ID}|{_ID}|item|pos|lfd nr|tag", "tag"),
    (rf"(({_HAZARD}|{_SCENARIO}) )?{_TEXT}|{_TEXT} (of |der |des )?(the )?({_HAZARD}|{_SCENARIO})s?", "name"),
    (rf"{_HAZARD}|{_SCENARIO}|gefahrdungs\w+", "tag_or_name"),
]
_RULES = {
    "hazards": [
        (r".*\b(owner|responsib\w+|actionee|(action|assigned|allocated) (by|to|party|on))\b.*", "owner"),
        (r"by|who|resp|wer|.*\b(verantwortlich|zustandig).*", "owner"),
        (r".*\b(due|deadline|(target|completion) date|termin|frist)( date| by)?", "due"),
        (rf"(({_SAFEGUARD}|hazop|further|required|recommended) )?{_ADVICE}", "recommendation"),
        (rf"{_ADVICE} ((and |or )?{_ADVICE}|required|items?|{_TEXT})", "recommendation"),
        (rf"(recommended|proposed|additional|new|zusatzliche|empfohlene) {_SAFEGUARD}", "recommendation"),
        (rf"(hazop|pha)( item| row)? {_ID}", "hazop_reference"),
        (r".*\b((design|node) inten\w+|sollfunktion)\b.*|intent(ion)?s?", "design_intent"),
        (rf"(reference )?(drawings?|dwg|documents?|p ?ids?|zeichnung(en)?|r i)( {_ID}| references)?", "document"),
        (_ASIDE, NOTES),
        (rf".*\b({_SAFEGUARD}|{_LAYER})\b.*", "safeguard"),
        (_SEVERITY, "severity"),
        (rf"(?!{_CAUSE}){_CATEGORY}", "category"),
        (rf"({_CAUSE} )?{_FREQUENCY}|ief", "frequency"),
        (rf".*\b({_CHANCE}|{_FREQUENCY}|risk|risiko)\b.*", NOTES),
        (rf"(\w+ )?{_CAUSE}\b.*", "cause"),
        (rf"(\w+ )?{_EFFECT}\b.*", "consequence"),
        (r"(deviation |abweichung )?(hazop ?|study )?(node|knoten|anlagenteil|teilsystem)( \w+)?", "node"),
        (rf"(deviation|abweichung) {_TEXT}", "name"),
        (r".*\b(deviations?|abweichung(en)?|guide ?words?|gw|leitwort|parameter|key ?word)\b.*", "deviation"),
        *_HAZARD_RULES,
    ],
    "sifs": [
        (r"(trip|safe|sif) actions?|.*\b(safe state|sicherer zustand)\b.*", "safe_state"),
        (_ASIDE, NOTES),
        (_PROOF_TEST, "proof_test_hours"),
        (r".*\b(pst|process safety time|prozess ?sicherheitszeit|fehlertoleranzzeit)\b.*", "process_safety_time"),
        (r".*\b((response|reaction) time|srt|(reaktions|ansprech|antwort)zeit)\b.*", "response_time"),
        (r".*\b(sil|pfd\w*|pfh|rrf)\b.*", "target"),
        (r".*\b(sensors?|sensor(en|ik)|initiators?|transmitters?|inputs?|messung)\b.*", "sensors"),
        (r".*\b(logic|logik\w*|plc|ssps|sps|\w*steuerung)\b.*", "logic_solver"),
        (r".*\b(final|fe|actuators?|outputs?|aktor(en|ik)?|stellglied(er)?)\b.*", "final_elements"),
        (r".*\b(trip (point|setting|value|level)|set ?point|grenzwert|schaltpunkt|auslosewert)\b.*", "trip_point"),
        (r".*\b(mode|betriebsart|anforderungs(art|modus))\b.*", "mode"),
        (r"equipment( tags?)?|ausrustung|betriebsmittel", "equipment"),
        (rf"({_SIF} |function )?{_TEXT}|service|function|funktion|purpose|aufgabe", "name"),
        (rf"({_SIF}|loop|function|plt stelle) {_ID}|{_ID}|loop|plt stelle", "tag"),
        (_SIF, "tag_or_name"),
    ],
    "f-matrix": [
        (_SOURCE, "source"),
        (_ASIDE + r"|.*\b(share|anteil|total|sum|summe|count)\b.*", NOTES),
        (r".*\b(pfd\w*|unavailability|failure prob\w*|prob\w* of failure|ausfallwahrscheinlichkeit)\b.*", "pfd"),
        (rf"(\w+ )?{_TEXT}", "name"),
        (rf"((sub ?|teil|unter)?system[se]?|components?|komponenten?|elements?)( {_ID}| f\w+)?", "subsystem"),
        (rf"(safety |mitigation )?(functions?|funktion(en)?)( {_ID}| sub ?systems?)?", "function"),
        (rf"{_ID}|abbr\w*|kurzel", "subsystem"),
    ],
}  # fmt: skip


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Lower-case words, without accents or punctuation."""
    text = unicodedata.normalize("NFKD", text[:200].casefold().replace("#", " no ").replace("¹", "1"))
    text = re.sub(r"(?<=h)ae(?=uf)|(?<=gef)ae|(?<=zul)ae|(?<=l)oe(?=s)|(?<=[rz])ue(?=[fns])", lambda ae: ae[0][0], text)
    text = "".join(character for character in text if not unicodedata.combining(character))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text))


@lru_cache(maxsize=8192)
def role_of(kind: str, heading: str) -> str | None:
    """Some answers, such as `tag_or_name`, are for the column's cells to settle."""
    bare = re.sub(r"\([^)]*\)|\[[^]]*\]", " ", heading)
    whole = plain(heading)
    short = re.sub(rf"( (events|per|pro|je|in|1))* ({ANY_UNIT})( 1)?$", "", plain(bare))
    # A bracket usually holds a unit, but in "IPL 1 (RRF)" or "Frequency (mitigated)" it changes the meaning.
    telling = re.search(r"\b(rrf|credits?|(un)?mitigated|tolera\w+|tmel|pfd\w*|required|y n|yes no)\b|^p ", whole)
    for words in (whole, short) if telling else (short, whole):
        for pattern, role in _RULES[kind]:
            if re.fullmatch(pattern, words):
                return role
    return None
