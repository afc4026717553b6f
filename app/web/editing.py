"""Where pages send their edits."""

from fastapi import APIRouter, Request
from pydantic import BaseModel, ConfigDict, Field

from app.model.text import Line
from app.store import changes
from app.store.edits import AnyEdit
from app.web.access import check_membership
from app.web.services import services

router = APIRouter()


class Change(BaseModel):
    model_config = ConfigDict(extra="forbid")

    edits: list[AnyEdit] = Field(min_length=1, max_length=100)
    reason: Line = ""
    request_id: str | None = Field(default=None, pattern=r"^[A-Za-z0-9-]{8,64}$")
    clear_uses: bool = False


@router.post("/projects/{project_id}/edits")
def edit(request: Request, project_id: str, change: Change) -> changes.Receipt:
    return changes.apply(
        services(request).database,
        project_id,
        check_membership(request, project_id).author,
        change.edits,
        reason=change.reason,
        request_id=change.request_id,
        clear_uses=change.clear_uses,
    )
