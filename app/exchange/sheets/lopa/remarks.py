"""Free text beside a credit. No list holds every way to withdraw one, so a remark must show that it is harmless."""

import re

from app.exchange.sheets.lopa.phrases import found_in
from app.exchange.sheets.vocabulary import plain

_SUPPORT = (
    r"tested|inspected|checked|verified|validated|confirmed|audited|calibrated|maintained|serviced|overhauled|"
    r"certified|recertified|sized|rated|designed|trained|drilled|independent|separate|dedicated|exist\w+|"
    r"in (service|place|use)|installed|fitted|credited|agreed|accepted|ok|available|minutes?|mins?|"
    r"daily|weekly|monthly|quarterly|yearly|annual\w*|every|manned|shifts?|clean|set (at|to)|"
    r"sources?|see|ref|per|from|based on|records?|data\w*|ccps|oreda|iec|table|standard|generic|typical|default|"
    r"vendor|manufacturer\w*|calc\w*|judge?ment|estimated?|assume[sd]?|"
    r"vorhanden|gepruft|jahrlich|unabhangig|ausgelegt|siehe|quelle|laut"
)
_SETBACK = (
    r"but|however|although|though|despite|except|unless|until|currently|presently|temporar\w+|at (present|the moment)|"
    r"since \w*\d+|not|no|never|cannot|t|without|nobody|none|too|awaiting|waiting|due (in|for|to be)|"
    r"next (\w+ )?(year|turnaround|shutdown|outage)|to be|wo \d+|work order|out|off|"
    r"withdr\w+|revok\w+|dropped|deleted|struck|cancel\w+|expired|lapsed|missing|failed|fails? (its|the)|"
    r"jumper\w*|gagged|blanked|blinded|blocked in|silenced|muted|masked|forced|stuck|seized|damaged|cracked|"
    r"left (open|shut|closed)|in manual|"
    r"aber|jedoch|derzeit|zurzeit|erst|noch|wird|soll|nicht|kein\w*|defekt|mais|pas|pero|niet|maar"
)
# Such words mean no setback in these phrases.
_HARMLESS = (
    r"no (comments?|issues?|changes?|(further )?actions?|sil|sif|gap)( (is )?(required|needed))?|"
    r"(doc\w*|drawing|sheet|ref|item|report|calc\w*) no|carried out|signed off|shut off|cut off|"
    r"not (met|tolerable|acceptable|alarp)|too high|(sil|sif|target) to be \w+"
)
_ABOUT_THE_RISK = r"toler\w+|criteri\w+|target|risk|gap|alarp|results?|conclusion|equipment|location|date|owner|by"
_EXPLAINING = r"descri\w+|details?|justification|rationale|basis|sources?|references?|begrundung|beschreibung"


def hints_at_setback(remark: str) -> bool:
    """It has a negation, a contrast, a delay or a defect."""
    return found_in(_SETBACK, re.sub(rf"\b({_HARMLESS})\b", "", plain(remark)))


def supports_credit(remark: str, heading: str = "") -> bool:
    """It gives a source, a test or a reason, by its words or by its column, and takes nothing back."""
    is_given = found_in(_SUPPORT, plain(remark)) or found_in(_EXPLAINING, plain(heading))
    return is_given and not hints_at_setback(remark)


def is_about_the_risk(heading: str) -> bool:
    """As “Criterion met?” is, where a no says nothing against a layer."""
    return found_in(_ABOUT_THE_RISK, plain(heading)) and not names_comments(heading)


def names_comments(heading: str) -> bool:
    return found_in(r"comments?|remarks?|notes?|\w*merkung(en)?|kommentare?", plain(heading))
