"""The one event stream that each tab holds."""

import json
from collections.abc import AsyncIterator
from contextlib import aclosing

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from app.web.access import check_membership
from app.web.services import services

router = APIRouter()


@router.get("/projects/{project_id}/stream")
async def stream(request: Request, project_id: str) -> StreamingResponse:
    await run_in_threadpool(check_membership, request, project_id)

    async def events() -> AsyncIterator[str]:
        async with aclosing(services(request).hub.follow(project_id)) as following:
            async for news in following:
                yield f"data: {json.dumps(vars(news))}\n\n"

    return StreamingResponse(events(), media_type="text/event-stream", headers={"X-Accel-Buffering": "no"})
