"""`/v2/check` and `/v2/languages`"""

from __future__ import annotations

from fastapi import APIRouter, Request

from gecnn.frontends.server.languagetool.answers import answer
from gecnn.frontends.server.languagetool.names import LANGUAGES
from gecnn.frontends.server.languagetool.queries import PARAMETERS, CheckQuery
from gecnn.frontends.server.responses import Json
from gecnn.frontends.server.service import Choice, Served, aside

router = APIRouter(prefix="/v2", tags=["LanguageTool"])
_FIELDS = {name: {"type": "string", "description": about} for name, about in PARAMETERS.items()}
_IN_QUERY = [
    {"name": name, "in": "query", "required": name == "language", "schema": schema}
    for name, schema in _FIELDS.items()
]
_FORM = {"type": "object", "properties": _FIELDS, "required": ["language"]}
_IN_BODY = {"content": {"application/x-www-form-urlencoded": {"schema": _FORM}}}


@router.get("/check", openapi_extra={"parameters": _IN_QUERY})
@router.post("/check", openapi_extra={"requestBody": _IN_BODY})
async def check(request: Request, service: Served) -> Json:
    """The matches of a text, with offsets in UTF-16 units. A refusal is plain text."""
    # As in LanguageTool, a parameter may stand in either place, whatever the content type.
    form = request.scope["query_string"] + b"&" + await request.body()
    query = await aside(form, lambda: CheckQuery.read(form, service.lang))
    on = set(filter(query.selection.is_on, service.rule_names))
    checks = {name.partition("/")[0] for name in on}
    # A check that does not run still mends the text for others, as it does with --checks.
    ignore = [name for name in {*service.rule_names} - on if name.partition("/")[0] in checks]
    choice = Choice(query.lang, checks, ignore=ignore, detects=query.auto)
    found = await service.check(query.prose, choice, request.is_disconnected)
    return await aside(form, lambda: Json(answer(query, found)))


@router.get("/languages")
async def languages() -> list[dict[str, str]]:
    """The codes that `language` takes, besides auto."""
    return [
        {"name": language.name, "code": code[:2], "longCode": code}
        for code, language in LANGUAGES.items()
    ]
