"""The terms that pages explain in place."""

import html
import re

from markupsafe import Markup, escape

TERMS = {
    "ALARP": "As low as reasonably practicable: a measure is owed unless its cost is grossly out of proportion.",
    "As entered": "With the PFDs that are typed in the worksheet, whatever the target is.",
    "At least": "How many of the things that a function needs must work. With two pumps, one of them a spare, it is 1.",
    "Birnbaum": "How fast a severity's frequency rises with one subsystem's PFD.",
    "BPCS": "Basic process control system: the plant's everyday control loops.",
    "Budget": "A subsystem's part of its SIF's PFD. In a risk matrix, the risk that one hazard may put on a worker.",
    "Category": "A kind of harm, such as safety or environment. Each has its own severities and limits.",
    "Claim": "A PFD typed on a layer that is a SIF. Others count on it, so that SIF's target is never laxer.",
    "Common cause": "The part of a channel's failures that fails all the channels together, such as 5%.",
    "Contribution": "A function's part of the whole mitigation. Contributions sum to 100%.",
    "Coverage": "The chance that the event is within a subsystem's reach. A better PFD cannot make up for it.",
    "Criterion": "Each severity keeps within its own limit, or the weighted sum of all does (collective risk).",
    "Cut set": "Subsystems whose failing together is enough for an outcome. It is minimal if none can be left out.",
    "Degree": "How much of its job a subsystem leaves undone, from 0 (none) to 1 (all).",
    "Disproportion factor": "How many times its benefit a measure may cost and still be owed. Often 1 to 10.",
    "Effectiveness": "The chance that a function does its job when all that it needs is working.",
    "Enabler": "A condition that a cause needs to make a demand, such as being in start-up.",
    "Engine": "The version of Silroom's calculations. It changes only when a result could.",
    "Equipment": "Tags of the devices and people involved. If two layers share one, they are not independent.",
    "Error factor": "The spread of a number. 3 means from a third to three times its value, nine times in ten.",
    "F matrix": "Which subsystems each function needs: a row for each subsystem, a column for each function.",
    "Finding": "A likely fault in the study. It never changes a number, and a facilitator can accept it with a reason.",
    "Function": "One job of the mitigation system, such as extracting smoke. It works when all its subsystems do.",
    "GAME": "Globally at least equivalent: the new system must be no riskier than an accepted one.",
    "Gap": "The frequency without the SIF over the tolerable frequency. The SIF must close the largest.",
    "Hash": "A fingerprint of the content. Any change to the content gives a different one.",
    "Individual risk": "One person's chance of death in a year.",
    "Judge a cell": "A cell spans a decade each way. Its centre has a tenth of the risk of its worst corner.",
    "King's curve": "How often a demand meets a failed SIF: D demands and λ failures a year, a test every T.",
    "Layer": "An independent protection layer (IPL), such as a relief valve, credited by its PFD.",
    "Left": "The frequency a year that remains after this line has been credited.",
    "LOPA": "Layer of protection analysis: each cause's frequency times its layers' PFDs, against a tolerable one.",
    "MEM": "Minimum endogenous mortality: a system may add only a small part to a person's everyday risk of death.",
    "Mode": "Low demand is at most once a year, and its target is a PFD. In high demand or continuous it is a PFH.",
    "Modifier": "The chance of something else that harm needs, such as ignition or someone being there.",
    "PFD": "Probability of failure on demand, on average. Lower is better. Type 0.01, 1e-2, 1% or 1 in 100.",
    "PFH": "Frequency of dangerous failure, per hour. It is the target above one demand a year.",
    "Process safety time": "From a failure to the hazardous event, if the SIF does nothing. The SIF must be quicker.",
    "Proof": "A check that every limit is met when each SIF is built exactly to its target.",
    "Proof test": "The periodic test that finds a SIF's hidden failures. 8,760 hours is once a year.",
    "Revision": "A frozen version of the study, issued for review. Work goes on in the draft.",
    "RRF": "Risk reduction factor: 1 / PFD. Over 10 is SIL 1, over 100 SIL 2, over 1,000 SIL 3, over 10,000 SIL 4.",
    "Severity": "A class of consequence, with the frequency at which it can be tolerated.",
    "Share": "The part of the SIF's PFD that one of its subsystems may use. Shares sum to 100%.",
    "Share of process hazards": "The part of a worker's tolerable risk that is allowed to process hazards.",
    "SIF": "Safety instrumented function: sensors, logic and final elements that act against a hazard.",
    "SIL": "Safety integrity level, 1 to 4. Each is a tenfold band of PFD or PFH. A design must meet the figure too.",
    "Standing": "Whether the team has adopted a SIF's target, and what about it needs attention.",
    "State": "One combination of working and failed subsystems.",
    "Subsystem": "A part that works or fails on its own, such as a detector, a fan or an operator.",
    "Timing": "A layer before the SIF lowers the demands on it. One after it acts only if the SIF has failed.",
    "Tolerable": "As often as the owner's risk criteria allow.",
    "Top consequence": "The upper end of the worst consequence class. Each class below is a tenth of the one before.",
    "Top frequency": "The upper end of the likeliest class. Each class below is a tenth of the one before.",
    "Total": "A limit on a sum over hazards, such as one operator's risk. It moves no target by itself.",
    "Vote": "2oo3 means that 2 of 3 like channels must work. The PFD entered is then that of one channel.",
    "Weight": "How bad a severity is beside the others. It counts only in collective risk and tolerable risk.",
}

# A term keeps its figure, as in "SIL 2" or "PFD ≤ 1e-3".
_TERM = re.compile(
    rf"\b({'|'.join(sorted(TERMS, key=len, reverse=True))})s?\b(?: (?:[≤≥] )?\d[\d.,e/h-]*)?", re.IGNORECASE
)
_FIGURE = re.compile(r"\d[\d.]*e-\d+(?:/h)?")


def term_id(term: str) -> str:
    return "term-" + re.sub(r"\W", "-", term.lower())


def explained(words: str) -> Markup:
    """For Silroom's own labels: each term in them shows its meaning when it is pointed at or tapped."""

    def marked(found: re.Match[str]) -> str:
        return f'<abbr aria-describedby="{term_id(found[1])}">{found[0]}</abbr>'

    return Markup(f"<span>{_TERM.sub(marked, html.escape(words, quote=False))}</span>")


def unbroken(sentence: str) -> Markup:
    """A line that ends in “3.5e-” and goes on with “4” would be misread."""
    return Markup(_FIGURE.sub(r'<span class="tight">\g<0></span>', str(escape(sentence))))
