"""The JSON API. Offsets count code points, as on the command line."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

import gecnn
from gecnn.documents.markup import SYNTAXES
from gecnn.documents.prose import prose_of
from gecnn.findings import Finding, Suggestion, as_dict
from gecnn.frontends.server.responses import Json
from gecnn.frontends.server.service import Choice, Served, aside
from gecnn.pipeline.options import LANGUAGES, Options


class CheckRequest(BaseModel, extra="forbid", strict=True):
    text: str
    syntax: str = Field("text", json_schema_extra={"enum": [*SYNTAXES]})
    lang: str | None = Field(None, description=f"One of {', '.join(LANGUAGES)}.")
    checks: list[str] | None = Field(None, description="Some of those that /health names.")
    min_confidence: float | None = Field(None, ge=0, le=1)
    ignore: list[str] = Field([], description="Rules to switch off, as /health names them.")


class SuggestRequest(BaseModel, extra="forbid", strict=True):
    text: str = Field(description="A sentence or a paragraph.")
    start: int = Field(ge=0, description="Where the doubtful word starts.")
    end: int = Field(ge=0)
    check: str | None = Field(None, description="verb or collocation; by default, what fits.")
    top: int = Field(10, ge=1, le=100)


class Findings(BaseModel):
    findings: list[Finding]


class Suggestions(BaseModel):
    suggestions: list[Suggestion]


class Health(BaseModel):
    status: str
    version: str
    lang: str = Field(description="The language of a request that names none.")
    checks: list[str]
    rules: list[str] = Field(description="Those that are switched on, as check/rule.")


class Refusal(BaseModel):
    error: str


router = APIRouter(tags=["gecnn"])
_REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Refusal, "description": "400: a bad field. 403: origin. 413: too large."},
    503: {"model": Refusal, "description": "The queue is full."},
}


@router.post("/api/check", response_model=Findings, responses=_REFUSALS)
async def check(asked: CheckRequest, request: Request, service: Served) -> Json:
    """The findings of a text, in order."""
    Options(asked.lang or "auto")
    prose = await aside(asked.text, lambda: prose_of(asked.text, asked.syntax))
    choice = Choice(asked.lang, asked.checks, asked.min_confidence, asked.ignore)
    found = await service.check(prose, choice, request.is_disconnected)
    return await aside(asked.text, lambda: Json({"findings": list(map(as_dict, found))}))


@router.post("/api/suggest", response_model=Suggestions, responses=_REFUSALS)
async def suggest(asked: SuggestRequest, service: Served) -> Json:
    """Other words for `text[start:end]`, best first."""
    found = await service.suggest(asked.text, asked.start, asked.end, asked.check, asked.top)
    return Json({"suggestions": list(map(asdict, found))})


@router.get("/health")
async def health(service: Served) -> Health:
    """Answers once the models are loaded, even while the queue is full."""
    return Health(
        status="ok",
        version=gecnn.__version__,
        lang=service.lang,
        checks=list(service.checks),
        rules=list(service.rule_names),
    )
