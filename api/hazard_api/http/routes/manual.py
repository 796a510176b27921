"""The pages behind the viewer's Help link. They are not part of the API."""

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse, HTMLResponse
from starlette.exceptions import HTTPException

router = APIRouter(include_in_schema=False)


@router.get("/help/{name:path}")
def manual_page(name: str) -> Response:
    from hazard_maps.viewer import manual

    if name not in manual.files():
        raise HTTPException(404)
    if name.endswith(".md"):
        return HTMLResponse(manual.page(name))
    return FileResponse(manual.files()[name])
