"""Copying one train to another, with a preview."""

from fastapi import APIRouter

from app.model.parts import Kind
from app.model.replacing import Replacement, replaced
from app.model.text import TAG_LENGTH
from app.store.edits.train_plan import TrainPlan
from app.store.queries import listings
from app.web.access import PageRequest
from app.web.rendering import Page, live_page

router = APIRouter()

PAIRS = range(1, 4)
_MOST_SIFS = 500


@live_page(router, "/copy")
def copy_train(page_request: PageRequest) -> Page:
    """Every SIF whose tag would change to a new one is offered, and is copied unless it is in `skip`."""
    typed = [[page_request.param(f"{name}{at}").strip()[:TAG_LENGTH] for name in ("find", "put")] for at in PAIRS]
    replacements = [Replacement(find, put) for find, put in typed if find and put]
    items, skipped = page_request.items, page_request.param("skip").split(",")
    changing = [
        (sif_id, tag, name, new)
        for sif_id, tag, name in (listings.choices(items, Kind.SIF) if replacements else [])
        if (new := replaced(tag, replacements)) != tag
    ]
    offered = [row for row in changing if not items.key_for(Kind.SIF, row[3])][:_MOST_SIFS]
    chosen = [row[0] for row in offered if row[0] not in skipped]
    context = {
        "pairs": PAIRS,
        "offered": offered,
        "there_already": [row[3] for row in changing if items.key_for(Kind.SIF, row[3])],
        "chosen": chosen,
        "plan": TrainPlan.of(items, chosen, replacements),
        "edit": {"op": "copy-train", "sifs": chosen, "replacements": replacements},
        "has_typed": bool(replacements),
    }
    return Page("study/copy_train.html", context)
