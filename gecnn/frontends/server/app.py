"""The routes and the page, behind the admission of requests."""

from __future__ import annotations

from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

import gecnn
from gecnn.frontends.server import api
from gecnn.frontends.server.admission import Admission, Limits
from gecnn.frontends.server.languagetool import routes as languagetool
from gecnn.frontends.server.origins import Origins
from gecnn.frontends.server.responses import refusal
from gecnn.frontends.server.service import Service
from gecnn.pipeline.registry import specs

_PAGE = Path(__file__).with_name("page")
# Windows takes media types from its registry, where that of .js is often wrong.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


def make_app(service: Service, origins: Origins, limits: Limits) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from another site.
    app = FastAPI(title="gecnn", version=gecnn.__version__, docs_url=None, redoc_url=None)
    app.state.service, app.state.limits = service, limits
    app.include_router(api.router)
    app.include_router(languagetool.router)
    files = {path.name: path for path in _PAGE.iterdir() if path.suffix in _MEDIA_TYPES}

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def index() -> Response:
        return await page_file("index.html")

    @app.get("/page/checks.css", include_in_schema=False)
    async def underlines() -> Response:
        rules = (
            f'[data-check="{s.name}"] {{ --check: var(--{s.colour}); --stroke: {s.stroke}; }}\n'
            for s in specs().values()
        )
        return Response("".join(rules), media_type="text/css")

    @app.get("/page/{name}", include_in_schema=False)
    async def page_file(name: str) -> Response:
        if name not in files:
            raise HTTPException(404)
        return Response(files[name].read_bytes(), media_type=_MEDIA_TYPES[files[name].suffix])

    @app.exception_handler(RequestValidationError)
    async def bad_field(request: Request, error: RequestValidationError) -> Response:
        first = error.errors()[0]
        if len(first["loc"]) == 1 or first["type"] == "json_invalid":
            return refusal(request.scope, 400, "send a JSON object, as application/json")
        return refusal(request.scope, 400, f"{first['loc'][1]}: {first['msg']}; see /openapi.json")

    @app.exception_handler(HTTPException)
    async def bad_route(request: Request, error: HTTPException) -> Response:
        response = refusal(request.scope, error.status_code, f"{error.detail}; see /openapi.json")
        response.headers.update(error.headers or {})
        return response

    app.add_middleware(Admission, origins=origins, limits=limits)
    app.add_middleware(
        CORSMiddleware,
        allow_origin_regex=origins.pattern,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
    )
    return app
