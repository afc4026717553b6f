"""The field's usual headings, in English and German. In each list the first pattern that fits wins."""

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
_ENABLER = r"(enabl\w+|ec|time at risk|(at risk|use|usage) factor|\w*bedingung|voraussetzung)"
_MODIFIER = (
    r"(modifiers?|cm|ignition|pign|ign|occupancy|occ|pocc|presence|present|exposure|vulnerability|"
    r"(not|non|failure to) avoid\w*|"
    r"manning|personnel in|(prob\w*|p)( of)? (fatal\w*|injury|death|harm|explosion)|(fatality|injury) prob\w*|"
    r"\w*zund\w+|anwesenheit\w*|aufenthalt\w*|modifikator\w*|verletzungs\w+|exposition\w*)"
)
_PROOF_TEST = r".*\b(proof ?test\w*|test interval|pti|ti|t1|\w*pruf(ungs)?intervall|pruffrist|wiederholungsprufung)\b.*"
_ASIDE = (
    r".*\b(notes?|comments?|remarks?|recommendations?|actions?|justification|rationale|status|date|"
    r"\w*merkung(en)?|kommentare?|empfehlung(en)?|begrundung|hinweise?|notiz(en)?|datum)\b.*"
)
_SOURCE = r".*\b(sources?|quelle|datenquelle)\b.*"
_SEVERITY = r"s|.*\b(sev|severity|schwere\w*|schadens(ausmass|schwere|klasse)|consequence (level|class|rating))\b.*"
_CATEGORY = r".*\b(cat|category|\w*kategorie|receptor|schutzgut|schadensart|(consequence|risk|impact) type)\b.*"
_RESULT = (
    r".*\b((un)?mitigated|intermediate|residual|resulting|results?|total|overall|combined|required|req|reqd|achieved|"
    r"product|produkt|sum|summe|cumulative|remaining|needed|missing|shortfall|"
    r"calculated|gap|sil|mel|iel|uel|with(out)?|erforderlich\w*|ergebnis|gesamt\w*|verbleibend\w*|rest\w+|ohne)\b.*"
)
# Headings that name a layer or a modifier, over a number that is not the chance of its failing.
_NO_CREDIT = (
    r".*\b(after|nach|final(?! element)|all (ipls|layers|cms|modifiers)|proposed|recommended|future|planned|geplant\w*|"
    r"(new|additional|extra) (ipls?|layers?)|typical|generic|\d oo \d|beta|ccf|"
    r"effective(ness)?|efficiency|availability|reliability|success|verfugbarkeit|wirksamkeit|"
    r"(no|non|not) (ignit|occup|presen)\w+|set ?(point|pressure)|barg?|psig?)\b.*"
)
_DESCRIBES = rf"(({_LAYER}|{_SAFEGUARD})( \d+)? )?(typ\w*|kind|art)"
_VERDICT = (
    rf"(is )?({_LAYER}( \d+)? )?(credited|claimed|credit taken|independent|valid( ipl)?|angerechnet|unabhangig)( \d+)?"
    rf"( y(es)? no?)?|(is )?{_LAYER}( \d+)? y(es)? no?"
)
_FACTOR_KINDS = {"ignition": r"ign|pign|ignition|\w*zund\w+", "occupancy": r"occ|pocc|occupancy|presence|manning"}
COUNTER = re.compile(rf"((lfd|row|line|item|serial) )?{_ID}|item|row|line|pos|zeile|{_SCENARIO}( {_ID})?")

LAYER_KINDS = {
    "relief": r"psv|prv|srv|relief|(rupture|burst\w*) dis[ck]|safety valve|sicherheitsventil|berstscheibe",
    "passive": r"bund|dike|dyke|flame arrest[eo]r|blast wall|passive|auffang\w+",
    "operator": r"operators?|alarms?|human|manual|bediener\w*|alarmierung",
    "bpcs": r"bpcs|dcs|control loop|pls|regelkreis|regelung",
}
_NAMED_LAYER = "|".join([*LAYER_KINDS.values(), "mitigation", "process design"])

_HAZARD_RULES = [
    (rf"({_HAZARD}|{_SCENARIO}) {_ID}|{_ID}|item|pos|lfd nr|tag", "tag"),
    (rf"(({_HAZARD}|{_SCENARIO}) )?{_TEXT}|{_TEXT} (of |der |des )?(the )?({_HAZARD}|{_SCENARIO})s?", "name"),
    (rf"{_HAZARD}|{_SCENARIO}|gefahrdungs\w+", "tag_or_name"),
]
_RULES = {
    "lopa": [
        (r"(?!.*\b(operator|alarm) actions?\b)" + _ASIDE, NOTES),
        (r".*\b(units?|einheit|costs?|kosten)\b.*", NOTES),
        (r"(?=.*\b(pfd\w*|rrf)\b).*\b(target|ziel\w*|toler\w+|accept\w+|allow\w+|max\w*|min)\b.*", NOTES),
        (rf".*\b({_FREQUENCY}|tolerable) (class|category|rank\w*|score|index)\b.*", NOTES),
        (_VERDICT, "layer_counts"),
        (r".*\b(tmel|mtf|tm?f|tef|rtc|tol|toler\w+|zulassig\w*|a(cc|kz)ept\w+|vertretbar\w*)\b.*", "tolerable"),
        (rf"(.* )?(target|ziel|allow\w+|permi\w+) ?(\w+ )*{_FREQUENCY}", "tolerable"),
        (r"(\w+ )?(risk|frequency) (target|criteri\w+|limit)|target risk", "tolerable"),
        (rf"({_CAUSE} |{_FREQUENCY} |data )*(source|quelle|datenquelle)", "source"),
        (r"(?!.*ignition source)" + _SOURCE, NOTES),
        (r"(?!.*\balarms? with\b)" + _RESULT, NOTES),
        (rf".*\b({_LAYER}|{_SAFEGUARD}|modifiers?)\b.*\b({_FREQUENCY}|risk(?! reduction)|risiko)\b.*", NOTES),
        (rf".*\b({_LAYER}|{_NAMED_LAYER})\b.*\b(test interval|pti|ti)\b.*", NOTES),
        (_PROOF_TEST, "proof_test_hours"),
        (rf"{_SIF} {_TEXT}", "sif_name"),
        (rf"(proposed )?{_SIF}( {_ID})?", "sif"),
        (rf".*\b{_SIF}\b.*", NOTES),
        (rf".*\b({_LAYER}( \d+)? (typ\w*|kind|art)|(number|count|no) of|anzahl)\b.*", NOTES),
        (rf"{_FREQUENCY} (typical|generic)|(typical|generic) {_FREQUENCY}", "frequency"),
        (rf"(?!.*\b({_CAUSE}|ief)\b(?!.*\b(after|nach)\b))" + _NO_CREDIT, NOTES),
        (rf".*\b{_ENABLER}\b.*", "enabler"),
        (rf".*\b{_MODIFIER}\b.*", "modifier"),
        (r".*\b(credits?)\b.*", "layer_credits"),
        (r".*\b(rrf|risk reduction( factor)?)\b.*", "layer_rrf"),
        (rf".*\b({_LAYER}|pfd\w*|{_NAMED_LAYER})\b.*", "layer"),
        (rf".*\b{_SAFEGUARD}\b.*", "safeguard"),
        (rf"(.* )?({_EFFECT}|hazard) {_FREQUENCY}", NOTES),
        (rf".*\b({_FREQUENCY}|ief|icf|icl|fie|return period|mtbf|λ|lambda)\b.*|f|{_CAUSE} f", "frequency"),
        (_SEVERITY, "severity"),
        (rf"(?!{_CAUSE}){_CATEGORY}", "category"),
        (rf"{_CAUSE}( {_TEXT})?|{_TEXT} of {_CAUSE}", "cause"),
        (rf"{_EFFECT}( {_TEXT})?", "consequence"),
        (rf"{_CHANCE}( \d+)?", "value"),
        *_HAZARD_RULES,
    ],
    "hazards": [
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


def measures_something_else(heading: str) -> bool:
    """Whether the numbers under a layer's or a factor's heading are times, rates or counts, and so no probability."""
    words = plain(heading)
    if "%" in heading or re.search(r"\b(pfd\w*|rrf|credits?|prob\w*|fraction|factor)\b", words):
        return False
    measures = r"freq\w*|rate|h|hrs?|hours?|mins?|minutes|sec\w*|days|weeks|months|yrs?|years?|(response|reaction) time"
    return bool(re.search(rf"\b({measures})\b", words) or re.search(r"[(\[](persons|people|no\.?)[)\]]", heading))


def describes_a_layer(heading: str) -> bool:
    return bool(re.fullmatch(_DESCRIBES, plain(heading)))


def multiplies_a_frequency(heading: str) -> bool:
    counts = r"(number|no|count) of (?!fatal|people|person|ipl|layer|injur)|quantity|qty|opportunities|multiplier"
    return bool(re.search(rf"\b({counts})", plain(heading)))


def factor_kind(name: str) -> str:
    """Two factors of one kind are alternatives, as immediate and delayed ignition are."""
    words = re.sub(r"\b(given|if|on|upon|after|at)\b.*", "", plain(name))
    return next((kind for kind, names in _FACTOR_KINDS.items() if re.search(rf"\b({names})\b", words)), "")


def names_a_layer(heading: str) -> bool:
    return bool(re.search(rf"\b({_LAYER}|{_SAFEGUARD}|{_NAMED_LAYER}|check valve|nrv|\d+)\b", plain(heading)))


def layer_kind(name: str) -> str:
    return next((kind for kind, words in LAYER_KINDS.items() if re.search(rf"\b({words})\b", plain(name))), "other")
