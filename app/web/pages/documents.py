"""The register of documents, and each document's own page."""

from fastapi import APIRouter

from app.model.document import Document
from app.store import attachments
from app.store.queries import citations, listings
from app.web.access import PageRequest
from app.web.rendering import Page, live_page

router = APIRouter()


@live_page(router, "/documents", in_past=True)
def documents(page_request: PageRequest) -> Page:
    items = page_request.items
    listing = listings.listing(items, Document, page_request.param("search"), page_request.number("page", 1))
    context = {"listing": listing, "revised": citations.to_look_at_again(items)}
    return Page("study/documents.html", context | _files(page_request, listing.rows))


@live_page(router, "/documents/{item_id}", in_past=True)
def document(page_request: PageRequest) -> Page:
    items = page_request.items
    item = items.get(Document, page_request.param("item_id"))
    context = {
        "item": item,
        "citations": citations.citations(items, item),
        "revised": [pair for pair in citations.to_look_at_again(items) if pair[0].id == item.id],
    }
    return Page("study/document.html", context | _files(page_request, [item]))


def _files(page_request: PageRequest, shown: list[Document]) -> dict[str, object]:
    hashes = [row.file_hash for row in shown]
    held = attachments.held(page_request.stored, page_request.project.id, hashes)
    return {"held": held, "most_bytes": attachments.MOST_BYTES, "most_megabytes": attachments.MOST_MEGABYTES}
