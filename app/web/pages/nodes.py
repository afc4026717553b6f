"""The register of HAZOP nodes, and each node's own page."""

from fastapi import APIRouter

from app.model.node import Node
from app.model.parts import Kind
from app.store.queries import citations, listings
from app.store.queries.nodes import Nodes
from app.web.access import PageRequest
from app.web.rendering import Page, live_page

router = APIRouter()


@live_page(router, "/nodes", in_past=True)
def nodes(page_request: PageRequest) -> Page:
    listing = listings.listing(page_request.items, Node, page_request.param("search"), page_request.number("page", 1))
    return Page("study/nodes.html", {"listing": listing, "hazard_counts": Nodes(page_request.items).hazard_counts})


@live_page(router, "/nodes/{item_id}", in_past=True)
def node(page_request: PageRequest) -> Page:
    items = page_request.items
    item = items.get(Node, page_request.param("item_id"))
    context = {
        "item": item,
        "hazard_counts": Nodes(items).hazard_counts,
        "cited": citations.tagged(items, item.documents),
        "citable": listings.choices(items, Kind.DOCUMENT),
    }
    return Page("study/node.html", context)
