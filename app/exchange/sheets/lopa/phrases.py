"""What a worksheet's cells say about a layer or a category. Patterns are written as `plain` gives words."""

import re
from functools import lru_cache
from typing import Literal

from app.exchange.sheets.cells import tick
from app.exchange.sheets.vocabulary import plain

Verdict = Literal["credited", "uncredited", "proposed", "out-of-service"]

_KINDS = {
    "relief": r"psv|prv|srv|rv|relief|(rupture|burst\w*) dis[ck]|safety valve|sicherheitsventil|berstscheibe|soupape",
    "passive": r"bunds?|dikes?|dykes?|flame arrest[eo]r|blast wall|passive|containment|auffang\w+",
    "operator": r"operators?|alarm[es]?s?|human|manual|bediener\w*|alarmierung",
    "bpcs": r"bpcs|dcs|control (loop|system)|process control|regelkreis|regelung",
}
DEVICES = "|".join([*_KINDS.values(), r"check valve|nrv|deluge|sprinklers?|detect\w+|restricted access|procedures?"])
TRIP = (
    r"sifs?|sis|sil|ipf|trips?|[a-z]z?s(hh|ll)|esd|psd|hipps|interlock|shut ?down|safety (instrumented )?function|"
    r"abschaltung"
)
THIS_SIF = (
    r"^(the )?(sif|ipf|safety function)$|we are \w+ing|"
    rf"(this|subject|studied|assessed|candidate|target|proposed|new|required) (sif|ipf|safety function|function)|"
    rf"this ({TRIP})|"
    r"(being|to be) (assess|siz|stud|determin|classif|evaluat|specif|rat)\w+|under (study|assessment|evaluation)|"
    r"(sif|function) (under \w+|in question|itself)"
)
NOT_CREDITED = (
    r"(non|not|no)( an?| as| counted as)? (ipls?|credit\w*|claim\w*|count\w*|independent|effective|auditable|"
    r"valid|qualif\w+|"
    r"accepted|taken|used|relied|included|considered)|ignored|reference only|"
    r"uncredited|unclaimed|ineffective|invalid|rejected|excluded|disallowed|discounted|disqualified|"
    r"(does not|doesn t|do not|cannot be) (count|qualify|meet|credit|claim)\w*|(for )?info(rmation)? only|"
    r"safeguard only|"
    r"without credit|nicht (angerechnet|anrechenbar|unabhangig|wirksam)|keine? (ipl|anrechnung)|non (retenue?|"
    r"valorisee?)"
)
PROPOSED = (
    r"propos\w+|recommended|(additional|further|extra) \w+ (required|needed)|"
    r"(after|post|with) (the )?(upgrade|modification|project|recommendation)s?|"
    r"planned|future|new|to be (installed|fitted|added|built|provided)|on order|budgeted|"
    r"not (yet )?(installed|fitted|built|commissioned|in place|implemented)|awaiting install\w+|"
    r"geplant\w*|vorgeschlagen\w*|prevue?|propuest[oa]|previst[oa]|gepland|voorgesteld"
)
_OUT_OF_SERVICE = (
    r"out of (service|order|use|action)|oos|bypassed|(in|on) bypass|overridden|inhibited|defeated|disabled|isolated|"
    r"removed|decommissioned|disconnected|mothballed|suppressed|shelved|inoperable|inactive|unavailable|offline|broken|"
    r"not (in (service|use|operation)|working|operational|available)|ausser betrieb|uberbruckt|hors service|"
    r"fuera de servicio|buiten (bedrijf|gebruik)"
)
_IN_SERVICE = (
    r"exist\w+|in (service|place|use|operation)|installed|fitted|operational|operating|active|available|working|live|"
    r"as built|current|commissioned|implemented|ipl|credit(ed)?|claimed|counted|valid|accepted|approved|qualified|ok|"
    r"independent|effective|verified|tested|healthy|good|fit|and|vorhanden|bestehend|bestand|in betrieb|en service|"
    r"en servicio|bestaand"
)
_DOUBTFUL = (
    r"tb[acd]|pending|unverified|unconfirmed|unproven|untested|overdue|undersized|impaired|degraded|faulty|suspect|"
    r"under (review|repair|construction)|to be (confirmed|verified|checked)|(not|never) (been )?(\w+ed|reliable|"
    r"sufficient)|"
    r"same (sensor|transmitter|loop|valve|controller)|shares?|shared|common cause|too (small|slow|late)|inadequate|"
    r"will be|not yet|no longer"
)
_NEGATION = r"not|no|never|cannot|t|without|lacks?|insufficient|nicht|kein\w*|pas"
_RELIANCE = (
    r"rel(y|ied|iable)|credit\w*|count\w*|claim\w*|trust\w*|qualif\w+|ipl|independen\w+|effective|sized|work\w*|enough"
)
_CATEGORIES = {
    "Safety": r"safety|people|persons?|personnel|health|life|h s|sicherheit|personen\w*|securite|seguridad|veiligheid",
    "Environment": r"env|envir\w+|ecolog\w+|umwelt\w*|ambient\w+|milieu",
    "Asset": r"assets?|financial|finance|commercial|economic|business|property|production|cost|sach\w+|biens",
    "Reputation": r"reputation\w*|image",
}
CATEGORY_WORDS = f"(?:{'|'.join(_CATEGORIES.values())})"
_LETTERS = {
    "s": "Safety",
    "p": "Safety",
    "e": "Environment",
    "a": "Asset",
    "c": "Asset",
    "f": "Asset",
    "r": "Reputation",
}


@lru_cache(maxsize=512)
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b")


def found_in(pattern: str, words: str) -> bool:
    return bool(_compiled(pattern).search(words))


def answer(text: str) -> bool | None:
    """Yes, no, or None if it is neither. A reason may follow: “No, it shares the sensor”."""
    word = re.split(r"[,;:(]| [-–] ", text.casefold())[0].strip()
    if word in ("oui", "si", "sí", "sì", "sim", "pass", "passed", "ok", "met"):
        return True
    if word in ("non", "nee", "nei", "não", "fail", "failed", "fails", "not met", "✗", "✘", "✕", "✖", "❌"):
        return False
    return tick(word) if word or not text else None


def objection(text: str) -> Verdict | None:
    """Why these words rule a credit out, if they do."""
    words = plain(text)
    reasons: dict[Verdict, str] = {"out-of-service": _OUT_OF_SERVICE, "proposed": PROPOSED, "uncredited": NOT_CREDITED}
    return next((verdict for verdict, pattern in reasons.items() if found_in(pattern, words)), None)


def status(text: str) -> Verdict | None:
    """Of a cell that holds a layer's status, or says whether it is an IPL."""
    if verdict := objection(text):
        return verdict
    if re.fullmatch(rf"(({_IN_SERVICE}) ?)+", plain(text)):
        return "credited"
    return "uncredited" if plain(text) in ("safeguard", "sg", "dependent", "failed") else None


def raises_doubt(text: str) -> bool:
    words = plain(text)
    return found_in(_DOUBTFUL, words) or "?" in text or (found_in(_NEGATION, words) and found_in(_RELIANCE, words))


def category_in(text: str) -> str:
    """The usual name of the category that these words speak of, if they speak of exactly one."""
    words = plain(text)
    named = [name for name, pattern in _CATEGORIES.items() if found_in(pattern, words)]
    return named[0] if len(named) == 1 else _LETTERS.get(words, "")


def only_category(text: str) -> str:
    """Of words that name a category and nothing else, as “environment only” does."""
    filler = r"only|for|to|cases?|consequences?|risk|harm|scenarios?|loss|damage|pfd"
    words = " ".join(re.sub(rf"\b({filler})\b", "", plain(text)).split())
    return category_in(words) if re.fullmatch(rf"{CATEGORY_WORDS}|[se]", words) else ""


def layer_kind(name: str) -> str:
    return next((kind for kind, pattern in _KINDS.items() if found_in(pattern, plain(name))), "")


def tags_in(text: str) -> set[str]:
    """Plant tags such as PSV-101, in one spelling."""
    return {
        f"{letters}-{digits.lstrip('0')}" for letters, digits in re.findall(r"\b([A-Z]{1,6})[- ]?(\d+[A-Z]?)\b", text)
    }


def is_only_objection(text: str) -> bool:
    return bool(re.fullmatch(rf"(({NOT_CREDITED}|{PROPOSED}|{_OUT_OF_SERVICE}|currently|taken|is) ?)+", plain(text)))


def is_only_status(text: str) -> bool:
    return is_only_objection(text) or (status(text) is not None and not objection(text))
