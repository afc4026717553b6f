"""The one event stream that each tab holds, and the tab's word on where it is."""

from collections.abc import AsyncIterator
from contextlib import aclosing

from fastapi import APIRouter, Request
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field

from app.model.parts import new_id
from app.store.people import presence
from app.store.people.members import Permission
from app.web.access import checked_request
from app.web.hub import Viewer
from app.web.services import services

router = APIRouter()


class Whereabouts(BaseModel):
    tab: str = Field(pattern=r"^[0-9a-f]{12}$")
    page: str = Field(max_length=4000, pattern=r"^[!-~]*$")
    field: str = Field(max_length=400, pattern=r"^[\w-]*$")


@router.get("/projects/{project_id}/stream")
def stream(request: Request, project_id: str) -> StreamingResponse:
    with checked_request(request, project_id) as page_request:
        viewer = Viewer(project_id, page_request.user.id, page_request.credential_id, new_id())
    services(request).hub.require_room(viewer)
    presence.arrive(
        services(request).database, project_id, page_request.user.id, page_request.credential_id, viewer.tab, ""
    )

    async def events() -> AsyncIterator[str]:
        async with aclosing(services(request).hub.follow(viewer)) as following:
            async for news in following:
                yield f'data: {{"you": "{viewer.tab}", {news[1:]}\n\n'

    return StreamingResponse(events(), media_type="text/event-stream", headers={"X-Accel-Buffering": "no"})


@router.post("/projects/{project_id}/presence", status_code=204)
def report(request: Request, project_id: str, where: Whereabouts) -> None:
    with checked_request(request, project_id, Permission.EDIT) as page_request:
        user_id = page_request.user.id
    presence.move(services(request).database, project_id, user_id, where.tab, where.page, where.field)
