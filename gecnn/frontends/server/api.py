"""The JSON API. Offsets count code points, as on the command line."""

from __future__ import annotations

from base64 import b64decode, b64encode
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

import gecnn
from gecnn.documents.markup import SYNTAXES
from gecnn.documents.prose import prose_of
from gecnn.errors import InputError
from gecnn.findings import Finding, Suggestion, as_dict
from gecnn.frontends.server.responses import Json
from gecnn.frontends.server.service import Choice, Served, aside
from gecnn.frontends.server.uploads import fix_file
from gecnn.frontends.tallies import RuleCount
from gecnn.pipeline.options import LANGUAGES, Options


class RequestOptions(BaseModel, extra="forbid", strict=True):
    lang: str | None = Field(None, description=f"One of {', '.join(LANGUAGES)}.")
    checks: list[str] | None = Field(None, description="Some of those that /health names.")
    min_confidence: float | None = Field(None, ge=0, le=1)
    ignore: list[str] = Field([], description="Rules to switch off, as /health names them.")
    words: list[Annotated[str, Field(max_length=100)]] = Field(
        [], max_length=5000, description="Words to leave alone, as in a dictionary."
    )

    def choice(self) -> Choice:
        Options(self.lang or "auto")
        return Choice(self.lang, self.checks, self.min_confidence, self.ignore, self.words)


class CheckRequest(RequestOptions):
    text: str
    syntax: str = Field("text", json_schema_extra={"enum": [*SYNTAXES]})


class FixRequest(RequestOptions):
    name: str = Field(min_length=1, max_length=255, description="Its extension tells the syntax.")
    content: str = Field(description="The file's bytes, in Base64.")


class SuggestRequest(BaseModel, extra="forbid", strict=True):
    text: str = Field(description="A sentence or a paragraph.")
    start: int = Field(ge=0, description="Where the doubtful word starts.")
    end: int = Field(ge=0)
    check: str | None = Field(None, description="verb or collocation; by default, what fits.")
    top: int = Field(10, ge=1, le=100)


class Unchecked(BaseModel):
    start: int
    end: int
    language: str


class Findings(BaseModel):
    findings: list[Finding]
    unchecked: list[Unchecked] = Field(description="Sentences in other languages.")


class FixAnswer(BaseModel):
    name: str = Field(description="For the fixed copy.")
    content: str = Field(description="Its bytes, in Base64.")
    tracked: bool = Field(description="Whether the fixes are Word's tracked changes.")
    fixed: int
    left: int
    rules: list[RuleCount]
    unchecked: dict[str, int] = Field(description="The number of sentences in other languages.")
    report: str = Field(description="An HTML page with every finding.")


class Suggestions(BaseModel):
    suggestions: list[Suggestion]


class Health(BaseModel):
    status: str
    version: str
    lang: str = Field(description="The language of a request that names none.")
    checks: list[str]
    rules: list[str] = Field(description="Those that are switched on, as check/rule.")
    max_request_bytes: int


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
    choice = asked.choice()
    prose = await aside(asked.text, lambda: prose_of(asked.text, asked.syntax))
    found, foreign = await service.find(prose, choice, request.is_disconnected)

    def answer() -> Json:
        at = prose.source_offset
        unchecked = [
            {"start": at(start), "end": at(end - 1) + 1, "language": language}
            for start, end, language in foreign
        ]
        return Json({"findings": list(map(as_dict, prose.restore(found))), "unchecked": unchecked})

    return await aside(asked.text, answer)


@router.post("/api/fix", response_model=FixAnswer, responses=_REFUSALS)
async def fix(asked: FixRequest, request: Request, service: Served) -> Json:
    """A file with its safe fixes, as `gecnn check --fix` makes it, and its report."""
    try:
        content = b64decode("".join(asked.content.split()), validate=True)
    except ValueError:
        raise InputError("content must be the file's bytes in Base64") from None
    most_bytes = request.app.state.limits.request_bytes
    done = await fix_file(
        service, asked.name, content, asked.choice(), most_bytes, request.is_disconnected
    )
    return Json(asdict(done) | {"content": b64encode(done.content).decode()})


@router.post("/api/suggest", response_model=Suggestions, responses=_REFUSALS)
async def suggest(asked: SuggestRequest, service: Served) -> Json:
    """Other words for `text[start:end]`, best first."""
    found = await service.suggest(asked.text, asked.start, asked.end, asked.check, asked.top)
    return Json({"suggestions": list(map(asdict, found))})


@router.get("/health")
async def health(request: Request, service: Served) -> Health:
    """Answers once the models are loaded, even while the queue is full."""
    return Health(
        status="ok",
        version=gecnn.__version__,
        lang=service.lang,
        checks=list(service.checks),
        rules=list(service.rule_names),
        max_request_bytes=request.app.state.limits.request_bytes,
    )
