"""What a worksheet's headings say. There is a list for columns of numbers, of words, and of yes or no.

In each list the first pattern that is found in the heading wins. Patterns are written as `plain` gives words.
"""

import re
from functools import lru_cache

from app.exchange.sheets.lopa.phrases import CATEGORY_WORDS, DEVICES, NOT_CREDITED, PROPOSED, found_in
from app.exchange.sheets.roles import NOTES
from app.exchange.sheets.vocabulary import ANY_UNIT, plain

# These meanings are not roles. A column's neighbours settle them.
VALUE, RESULT, SIF_FIGURE, INDIRECT, DESCRIPTION, TAG_OR_NAME = (
    "value",
    "result",
    "sif figure",
    "indirect",
    "text",
    "id",
)
VERDICT = "verdict"
"""A yes or no that may be about a layer, or about the risk."""

ID = r"tag|id|no|n|nr|num|number|nummer|numero|ref|reference|code|kennung|kennzeichen|identifier"
TEXT = (
    r"descri\w*|desc|name|title|text|details?|summary|beschreibung|bezeichnung|benennung|titel|omschrijving|nom|nombre"
)
FREQUENCY = (
    r"freq\w*|fre[ck]\w+|likelihood|rate|how often|\w*haufigkeit|\w*frequenz|\w*(ausfall|ungs|tritts|fehler)rate"
)
CHANCE = r"prob\w*|p|chance|factor|fraction|value|\w*wahrscheinlichkeit|faktor|wert|kans|valeur|valor"
PFD = (
    r"pfd\w*|(prob\w*|chance) (of |it |that it )?fail\w*( on demand)?|fail\w* (prob\w*|chance|on demand)|"
    r"ausfallwahrscheinlichkeit"
)
RRF = r"rrf|frr|risk reduction( factor)?|reduction factor|risikoreduzierung|risikominderung\w*"
SIF = (
    r"sifs?|ipf|sis|fis|(safety|instrumented|protective|trip) (instrumented )?(function|loop)|"
    r"(plt )?(sicherheits|schutz)(funktion|einrichtung)|(fonction|funcion|funzione|funcao)( \w+)*|veiligheidsfunctie"
)
IPL = r"ipls?|pls?|cpi|layers?|lo[pd]|independent protections?|schutzebenen?|schutzschicht|couches?|capas?|camadas?"
SAFEGUARD = (
    r"safeguards?|barriers?|barrieren?|barrieres?|barreras?|barriera|barreiras?|controls?|protections?|protective|"
    r"defen[cs]es?|measures?|\w*massnahmen?|absicherung|schutz|salvaguardas?|\w*maatregel\w*|beveiliging\w*"
)
LAYER = rf"{IPL}|{SAFEGUARD}"
_HAZARD = (
    r"haz|hazards?|(hazardous|top|undesired|unwanted|loss|central) event|gefahr(dung\w*)?|gefahrliches ereignis|"
    r"scenarios?|scen|szenario|escenario|cenario|event|ereignis|lopa|case|fall|incident|accident|danger|peligro|"
    r"evenement redoute|gevaar"
)
CAUSE = (
    r"initiat\w+|initial event|causes?|causas?|ief?|threats?|triggers?|triggering|(starting|basic) event|"
    r"demand (source|cause)|source of demand|\w*ursachen?|auslos\w+|oorza\w+|inicia\w+|iniziat\w+|arsak"
)
_EFFECT = r"conse[qc]\w+|conseguenz\w|effects?|impacts?|outcome|harm|auswirkung(en)?|folgen?|konse[qk]\w+|gevolg\w*"
_ENABLER = r"enabl\w+|ec|time at risk|(at risk|use|usage|duty) f\w+|\w*bedingung|voraussetzung|time in (use|service)"
PEOPLE = (
    r"occup\w+|ocupa\w+|p?occ|presen[ct]\w*|exposure|exposed|vulnerab\w+|mann(ing|ed)|(person\w*|people|"
    r"someone) (is |being )?(in|near|nearby|there|present)|"
    r"fatal\w*|injury|death|lethal\w*|(not|non|no|failure to|fails? to|unable to|cannot) (avoid|escap)\w*|"
    r"anwesenheit\w*|aufenthalt\w*|verletzungs\w+|exposition\w*|aanwezig\w*"
)
IGNITION = r"p?ign|igni\w+|\w*zund\w+|inflammation|ontsteking\w*|innesco"
_MODIFIER = rf"modif\w+|cms?|conditional|{IGNITION}|{PEOPLE}|explosion(?! (vent|panel|relief|suppr))|wind"
FACTOR = rf"{_MODIFIER}|{_ENABLER}"
_REQUIRED = r"requi\w+|req|reqd|needed|necessary|target|missing|shortfall|remaining|erforderlich\w*|ziel\w*|vereist\w*"
_TOLERABLE = (
    r"tmel|tmf|mtf|tf|tef|rtc|tol|toler\w+|tolle\w+|\w*zulassig\w*|a(cc|kz|c)e[pt]t\w+|vertretbar\w*|allow\w+|permi\w+|"
    r"criteri\w+|limits?|limite|grenz\w+|appetite|consent|licen[cs]e|admis\w+|toelaatba\w+"
)
_TARGET = r"target|goal|ceiling|threshold|max|maximum|objecti\w+|objetivo|cible|ziel\w*|doel\w*"
_MITIGATED = (
    r"mitigat(ed|ee)|mitigada|intermediate|residu\w+|resulting|mel|mef|iel|calculated|final(?! element)|net|remaining|"
    r"verbleibend\w*|rest\w+|after|nach|with(out)?|ohne|outcome|consequence"
)
_TOTAL = r"totals?|overall|combined|product|produkt|sum|summe|cumulative|gesamt\w*|results?|ergebnis|all"
_ASIDE = (
    r"notes?|comments?|remarks?|justification|rationale|basis|reasons?|assumptions?|date|owner|due|responsible|by|"
    r"rev|revision|team|\w*merkung(en)?|kommentare?|begrundung|hinweise?|notiz(en)?|datum|commentaires?|"
    r"opmerking\w*|comentarios?|notas?|observa\w+"
)
_RECOMMENDATION = (
    r"recomm[ae]ndations?|(?<!operator )(?<!human )(?<!manual )(?<!alarm )(?<!trip )(?<!sif )actions?|"
    r"empfehlung(en)?|follow up"
)
_SEVERITY = (
    r"^s$|how bad|sev|sever\w+|schwere\w*|schadens(ausmass|schwere|klasse)|gravi\w+|gravedad|ernst|"
    r"(consequence|harm|impact) (level|class|rating|rank\w*)"
)
_NODE = r"nodes?|knoten|noeud|nodo|^(plant |process )?(section|system|area)( name)?$|anlagenteil"
_PROOF_TEST = r"proof ?test\w*|test interval|pti|^ti|^t 1|\w*pruf(ungs)?intervall|pruffrist|wiederholungsprufung"
_MEASURE = (
    r"set ?(point|pressure)|barg?|psig?|temperature|volume|inventory|costs?|kosten|beta|ccf|\d oo \d|page|sheet|"
    r"(response|reaction|safety) time|time (available|to)|mins?|minutes|sec\w*|year (installed|built)|capacity|"
    r"(number|no|count) of (fatal|people|person|ipl|layer|injur|safeguard|barrier)\w*|priority"
)


def _both(first: str, second: str) -> str:
    return rf"^(?=.*\b({first})\b)(?=.*\b({second})\b).*"


def _only(words: str) -> str:
    return rf"^(({words}) ?)+$"


_IDENTITY = [
    (_both("hazop|pha|hazid", rf"{ID}|item|row") + "|^hazop$", "hazop_reference"),
    (r"p ids?|pids?|pefs|drawings?|dwg|documents?|zeichnung\w*|r i", "document"),
    (rf"^({_NODE})( ({ID}|{TEXT}))?$|^(hazop|study) node", "node"),
    (rf"^({SIF})( ({ID}))+$|^({ID}) ({SIF})$", "sif"),
    (rf"^(({_HAZARD}|row|line|lfd|serial|sl|s|item) )*(({ID}) ?)+( ?de)?( ({_HAZARD}))?$|^(item|pos|row|line)$", "tag"),
]
_NUMBER_RULES = [
    *_IDENTITY,
    (_both(rf"{LAYER}|{DEVICES}", PROPOSED), "uncredited_pfd"),
    (r"old|previous|superseded|former|^(rev|revision|date|year)$", NOTES),
    (_both(rf"{LAYER}|{DEVICES}", _PROOF_TEST), NOTES),
    (_PROOF_TEST, "proof_test_hours"),
    (_both(r"sil|integrity level", "achieved|actual|installed|verified"), NOTES),
    (r"^(?!.*\b(pfd\w*|rrf)\b).*\b(sil|integrity level)", "own_sil"),
    (_both(rf"{_REQUIRED}|{_TOLERABLE}|max\w*", PFD) + "|lopa ratio", "own_pfd"),
    (_both(rf"{_REQUIRED}|min|minimum|additional|further", rf"{RRF}|reduction") + "|gap|shortfall", "own_rrf"),
    (rf"({FREQUENCY}|tolerable|risk) (class|category|rank\w*|score|index)|^(risk|l|r|rr)$", NOTES),
    (_both("tolerable|tmel|target|toler\\w+", FREQUENCY), "tolerable"),
    (_SEVERITY, "severity"),
    (_both(r"other|another|separate", SIF), "layer"),
    (_both(r"before|without|excl\w*|no|ohne", SIF), "own_frequency"),
    (rf"{SIF}|sil", SIF_FIGURE),
    (rf"^(?!.*\b({PFD}|{DEVICES}|{IPL})\b).*\b({_TOLERABLE}|{_TARGET})", "tolerable"),
    (rf"^(?!.*\b({PFD}|{RRF})\b(?! \d oo)).*\b({_MEASURE})", NOTES),
    (rf"unmitigated|uel|uef|inherent|(before|without|no) ({LAYER})", RESULT),
    (_both(_MITIGATED, rf"{FREQUENCY}|risk(?! reduction)|risiko|per|yr|year") + "|mel|mef|iel", "own_frequency"),
    (rf"{_TOTAL}|{_REQUIRED}|mitigated", RESULT),
    (rf"{NOT_CREDITED}|{PROPOSED}", "uncredited_pfd"),
    (
        r"effective(ness)?|efficiency|availability|reliability|success|verfugbarkeit|wirksamkeit|"
        r"(no|non|not) (ignit|occup|presen)\w+|^(?!.*\b(no|not|non|fail\w*|unable|cannot)\b).*(avoid|escap)\w*",
        INDIRECT,
    ),
    (
        _both(rf"{CHANCE}|error|hep", r"(per|each) (operation|opportunity|task|batch|transfer|\w*load\w*)"),
        "per_operation",
    ),
    (
        r"(operations|opportunities|tasks|batches|transfers|\w*loadings|deliveries|demands|events|times) (per |"
        r"a )?(y|mo|we|da)\w*",
        "frequency",
    ),
    (r"(number|no|count) of|quantity|qty|^count$|multiplier|anzahl|(like|similar|identical) \w+", "count"),
    (_both(rf"{_ENABLER}|{_MODIFIER}", r"h|hrs?|hours?|days|weeks|months|persons"), INDIRECT),
    (_both(FACTOR, FREQUENCY), RESULT),
    (_ENABLER, "enabler"),
    (_MODIFIER, "modifier"),
    (_both(CAUSE, FREQUENCY), "frequency"),
    (_both(rf"{LAYER}|{DEVICES}", rf"{FREQUENCY}|yrs?|years?|hours?|h"), NOTES),
    (RRF, "layer_rrf"),
    (PFD, "layer"),
    (r"credits?", "layer_credits"),
    (rf"{LAYER}|{DEVICES}|mitigation|design", "layer"),
    (rf"({_EFFECT}|hazard) ({FREQUENCY})", "own_frequency"),
    (rf"{FREQUENCY}|ief|icf|icl|fie|return period|mtbf|between|λ|lambda|^f|{CAUSE}", "frequency"),
    (_only(rf"{CHANCE}|\d+"), VALUE),
    (_only(_HAZARD), "tag"),
    (_only(_EFFECT), "severity"),
    (rf"category|{_ASIDE}", NOTES),
]  # fmt: skip
_WORD_RULES = [
    *_IDENTITY,
    (_both(rf"{_RECOMMENDATION}|{_HAZARD}|review|study", "status|state"), NOTES),
    (_both("reasons?|why|justification", NOT_CREDITED), "layer_barred"),
    (rf"^(({CAUSE}|{FREQUENCY}|event|data) )*(source|quelle|datenquelle)$", "source"),
    (rf"{_ASIDE}|(?<!ignition )(?<!demand )sources?(?! of demand)|einheit", NOTES),
    (r"^(process |plant )?units?$", "unit"),
    (
        r"status|state(?<!safe state)|^(?!enabl).*condition$|zustand|statut|etat|estado|stato|"
        r"existing (or )?(new|proposed)",
        "layer_status",
    ),
    (_RECOMMENDATION, "recommendation"),
    (r"design intent\w*|intention|sollfunktion", "design_intent"),
    (r"sil|integrity level", "own_sil"),
    (_both(SIF, TEXT), "sif_name"),
    (_both(r"other|another|separate", SIF), "layer_name"),
    (
        rf"^((proposed|new|required|assessed|related|associated) )?({SIF})( (under|being|to be) \w+)?$|^(trip|"
        rf"interlock|function|loop)( ({ID}))?$",
        "sif",
    ),
    (SIF, NOTES),
    (_SEVERITY, "severity"),
    (_both(CAUSE, r"typ\w*|kind|category|class"), NOTES),
    (
        rf"^(({LAYER})( \w)? )?(typ\w*|kind|art|class\w*)( of ({LAYER}))?( \w)?$|^({LAYER})( \w)? category$",
        "layer_status",
    ),
    (
        rf"cat|categor\w+|\w*kategorie|receptor|schutzgut|schadensart|({_EFFECT}|risk|loss) type|"
        rf"type of ({_EFFECT}|risk)",
        "category",
    ),
    (NOT_CREDITED, "safeguard"),
    (_both(PROPOSED, rf"{LAYER}|{DEVICES}"), "proposed"),
    (_ENABLER, "enabler_name"),
    (rf"modif\w+|cms?|^({IGNITION}|occupancy)$", "modifier_name"),
    (_both(CAUSE, ID), NOTES),
    (rf"^(?!.*\b({FREQUENCY})\b).*\b({CAUSE})", "cause"),
    (rf"{LAYER}|{DEVICES}|mitigation", "layer_name"),
    (rf"^(?!.*\b({FREQUENCY})\b).*\b({_EFFECT})", "consequence"),
    (_only(TEXT), DESCRIPTION),
    (_both(_HAZARD, TEXT) + "|what can go wrong", "name"),
    (_only(rf"{_HAZARD}|hazop|risk"), TAG_OR_NAME),
    (r"deviation|guide ?word|parameter|equipment|risk rank\w*|location|plant|site", NOTES),
]  # fmt: skip
_ANSWER_RULES = [
    (
        rf"^(?!.*\b({LAYER}|credit\w*|claim\w*)\b).*\b(toler\w+|tmel|{_TARGET}|alarp|risk|gap|closed|done|complete)",
        NOTES,
    ),
    (_both(rf"{SIF}|sil|reduction|{_RECOMMENDATION}|further|more", _REQUIRED), NOTES),
    (
        rf"{NOT_CREDITED}|{PROPOSED}|bypass\w*|overrid\w+|inhibit\w*|defeated|disabled|impaired|out of service|"
        r"dependent|shared?|shares|common (cause|mode)|same as|overdue",
        "layer_barred",
    ),
    (r"not|non|no(?<!yes no)|nicht", ""),
    (
        r"used?|include\w*|appl(y|ies|ied)|"
        r"credit\w*|claim\w*|count(s|ed)?|independen\w+|effective|audit\w+|specific|dependable|reliable|valid\w*|"
        r"qualif\w+|eligible|accepted|approved|in (service|place|use)|installed|existing|operational|working|"
        r"functional|active|implemented|relied|sized|available|tested|"
        r"adequate|angerechnet|anrechenbar|unabhangig|wirksam|independant\w*|efficace|independiente|onafhankelijk|"
        rf"{IPL}",
        "layer_counts",
    ),
    (rf"{_TOLERABLE}|met|ok", VERDICT),
]
_RULES = {"numbers": _NUMBER_RULES, "words": _WORD_RULES, "answers": _ANSWER_RULES}

CLAIMED = r"claim\w*|credited|used|applied|adopted|agreed|taken|allowed|selected|lopa|angerechnet|angesetzt"
UNCLAIMED = (
    r"vendor|manufacturer\w*|supplier|generic|typical|data ?sheet|handbook|book|literature|database|nominal|"
    r"calculated|achieved|theoretical|best case|default|herstell\w+|design(?= (pfd|rrf))"
)
_FORM = rf"{PFD}|{RRF}|{CHANCE}|{TEXT}|{ID}|avg|credits?|of|the|for|in|data|only|figure|{CLAIMED}|{UNCLAIMED}"


def without_brackets(heading: str) -> str:
    """In “P(ignition)” the bracket holds the subject, and stays."""
    return re.sub(r"\([^)]*\)|\[[^]]*\]", " ", re.sub(r"^(Pr?) ?\(([^)]*)\)", r"P \2", heading))


@lru_cache(maxsize=8192)
def meaning_of(heading: str, cells: str) -> str:
    """Blank if it is not known. `cells` is numbers, words or answers."""
    whole = plain(heading)
    short = re.sub(rf"( (per|pro|je|in|1))+ ({ANY_UNIT})( 1)?$", "", plain(without_brackets(heading)))
    # A bracket usually holds a unit, but in "IPL 1 (RRF)" or "Safeguards (non-IPL)" it changes the meaning.
    telling = rf"{RRF}|{PFD}|credits?|(un)?mitigated|toler\w+|tmel|required|{NOT_CREDITED}|{PROPOSED}|{SIF}|hours|^p"
    for words in (whole, short) if found_in(telling, whole) else (short, whole):
        for pattern, meaning in _RULES[cells]:
            if found_in(pattern, words):
                return meaning
    return ""


def is_known_heading(text: str) -> bool:
    """A tag such as PSV-101 makes it a cell, and not a heading."""
    return (
        len(text) < 90
        and not re.search(r"\d\d", text)
        and any(meaning_of(text, cells) for cells in ("words", "numbers"))
    )


@lru_cache(maxsize=8192)
def subject_of(heading: str) -> str:
    """What a column is about, without the form of its cells: “IPL 1 PFD (claimed)” is about “ipl 1”."""
    words = plain(without_brackets(heading))
    return " ".join(re.sub(rf"\b({_FORM}|{CATEGORY_WORDS}(?! valve))\b", " ", words).split())


@lru_cache(maxsize=8192)
def ordinal_of(heading: str) -> str:
    """The 2 of “IPL 2 PFD”, or the B of “Layer B”."""
    found = re.search(r"\b\d\d?\b|(?<=\w )[a-f]\b(?= |$)", plain(without_brackets(heading)))
    return found[0] if found and (found[0].isdigit() or re.search(rf"\b{found[0].upper()}\b", heading)) else ""


def thing_in(heading: str) -> str:
    """The words up to a device or, if it names none, its first telling word. “PSV clean” and “PSV fouled” share it."""
    subject = re.sub(
        rf"\b({LAYER}|conditional|modifiers?|cm|additional|mitigation|independent|time|at)\b", "", subject_of(heading)
    )
    found = re.match(rf"(.*?)\b({DEVICES})\b", subject)
    if found:
        return found[0].strip()
    return "" if found_in(r"high|low|personnel|person|gas|fire", subject) else "".join(subject.split()[:1])


def is_plain_layer(heading: str, nouns: str) -> bool:
    """Whether it is one of these nouns, with no word that could set it apart from the credited layers."""
    harmless = (
        r"independent|protection|protective|existing|installed|valid|qualified|prevent\w+|mitigat\w+|recovery|first|"
        r"second|third|fourth|st|nd|rd|th|other|de|\d+|[a-f]"
    )
    subject = subject_of(heading)
    return found_in(nouns, subject) and bool(re.fullmatch(rf"(({nouns}|{harmless})( |$))+", subject))


def condition_in(heading: str) -> str:
    """The words in a heading's brackets that limit when its numbers hold."""
    limiting = r"only|if|when|unless|not|excl\w*|except|case|option\w*|alternative|sensitivity"
    brackets = re.findall(r"[(\[]([^)\]]*)", heading)
    usual = r"if (any|applicable|none|used)|e g|" + CATEGORY_WORDS
    return next((text for text in brackets if found_in(limiting, plain(text)) and not found_in(usual, plain(text))), "")
