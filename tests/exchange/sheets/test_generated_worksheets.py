"""Made-up studies, written in varied layouts with decoy columns. Each is read right, or asked about."""

import math
import random

import pytest

from tests.support.sheets import as_csv, as_xlsx, gaps, planned, said

HEADINGS = {
    "tag": ["Scenario", "Hazard ID", "Ref"],
    "name": ["Description", "Hazardous event", "Top event"],
    "sif": ["SIF", "SIF tag", "Safety function"],
    "limit": ["TMEL (/yr)", "Tolerable frequency", "Target likelihood (per year)"],
    "cause": ["Cause", "Initiating event", "Threat"],
    "frequency": ["Frequency (/yr)", "IEF", "Initiation likelihood"],
    "factor": ["Ignition probability", "Occupancy", "Time at risk", "Kw"],
}
# The heading, what a credited layer has under it, and what the others have.
VERDICTS = [
    ("IPL?", "Yes", "No"),
    ("status", "Existing", "Proposed"),
    ("status", "In service", "Out of service"),
    ("type", "IPL", "Non-IPL"),
    ("bypassed?", "No", "Yes"),
    ("gate", "Y", "N"),
    ("light", "Green", "Red"),
]
DECOYS = {
    "Response time (min)": ["0.5", "20"],
    "SIF PFD": ["0.01", "0.005"],
    "Proposed IPL PFD": ["0.1"],
    "Safeguard PFD (not credited)": ["0.1", "0.5"],
    "Cost (M€)": ["0.2", "3"],
    "Comments": ["Agreed by the team", "See the minutes"],
    "Zq": ["0.3", "0.7"],
}


def made_up(rng):
    """Rows, and the RRF of each hazard by plain multiplication."""
    words = {role: rng.choice(options) for role, options in HEADINGS.items()}
    heading, yes, no = rng.choice(VERDICTS)
    form, order = rng.choice(["PFD", "RRF"]), rng.choice([(0, 1, 2), (0, 2, 1), (2, 0, 1)])
    decoys, has_results, fills_down = (
        rng.sample(list(DECOYS), rng.randint(0, 2)),
        rng.random() < 0.5,
        rng.random() < 0.5,
    )
    header = list(words.values())
    for number in (1, 2):
        header += [[f"IPL {number}", f"IPL {number} {form}", f"IPL {number} {heading}"][at] for at in order]
    rows, expected = [header + decoys + ["Required RRF"] * has_results], []
    for hazard in range(1, rng.randint(3, 5)):
        limit, own, gap = rng.choice([1e-4, 1e-5, 1e-6]), [], 0
        for cause in range(rng.randint(1, 3)):
            frequency, factor = rng.choice([0.02, 0.05, 0.1, 0.3]), rng.choice([0.2, 0.5, 0.9])
            about = [f"S-{hazard}", f"Vessel {hazard} bursts", f"PZ-{hazard}00", limit]
            row = [*(about if fills_down or not cause else [""] * 4), f"Upset {cause}", frequency, factor]
            for name in ("PSV", "PAH"):
                pfd, counts = rng.choice([0.1, 0.01]), rng.random() < 0.6
                cells = [f"{name}-{hazard}{cause}", pfd if form == "PFD" else round(1 / pfd), yes if counts else no]
                row += [cells[at] for at in order]
                frequency *= pfd if counts else 1
            gap += frequency * factor / limit
            own.append(row + [rng.choice(DECOYS[decoy]) for decoy in decoys] + [""] * has_results)
        if has_results:
            own[0][-1] = f"{gap:.4g}"
        rows += own
        expected.append(gap)
    return [list(map(str, row)) for row in rows], sorted(expected)


def laid_out(rng, rows):
    layout = rng.choice(["table", "titles", "nodes", "across", "sheets"])
    starts = [at for at, row in enumerate(rows) if row[0] == "S-2"]
    if layout == "titles":
        rows = [["LOPA of unit 3"], [], *rows, [], ["Checked by the chair"]]
    elif layout == "nodes":
        rows = [rows[0], ["Node 1: Feed"], *rows[1 : starts[0]], ["Node 2: Reactor"], *rows[starts[0] :]]
    elif layout == "across":
        rows = list(zip(*rows, strict=True))
    elif layout == "sheets":
        return as_xlsx({"Feed": rows[: starts[0]], "Reactor": [rows[0], *rows[starts[0] :]]})
    return as_xlsx({"LOPA": rows}) if rng.random() < 0.2 else as_csv(rows, rng.choice(",;\t"))


def test_a_generated_worksheet_is_read_right_or_asked_about():
    seeds, right = range(120), 0
    for seed in seeds:
        rng = random.Random(seed)
        rows, expected = made_up(rng)
        plan = planned(laid_out(rng, rows))
        is_odd = any(word in heading for heading in rows[0] for word in ("Kw", "Zq", "gate", "light"))
        if plan.is_blocked:
            assert is_odd and plan.ledger.has("question"), f"seed {seed}: {said(plan)}"  # noqa: PT018
        else:
            assert gaps(plan.outcome.project) == pytest.approx(expected), f"seed {seed}: {said(plan)}"
            right += 1
    assert right > math.ceil(len(seeds) / 3)
