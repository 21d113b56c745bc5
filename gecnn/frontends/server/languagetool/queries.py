"""The parameters of `/v2/check`."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import dataclass
from urllib.parse import parse_qsl

from gecnn.documents.foreign import foreign_sentences
from gecnn.documents.languages import sentence_language
from gecnn.documents.prose import Prose, prose_of
from gecnn.documents.sentences import sentence_spans
from gecnn.errors import InputError, OptionError
from gecnn.frontends.server.languagetool.names import (
    LANGUAGES,
    category_of,
    language_code,
    rule_id,
)

PARAMETERS = {
    "text": "The text to check. Give this or data.",
    "data": 'JSON: {"annotation": [{"text": …}, {"markup": …, "interpretAs": …}]}.',
    "language": "auto, or a code from /v2/languages.",
    "preferredVariants": "With auto, the dialect of an English text, such as en-GB.",
    "enabledRules": "Rule ids, parted by commas.",
    "disabledRules": "Rule ids, or names such as spelling/typo, parted by commas.",
    "enabledCategories": "Category ids or gecnn's checks, parted by commas.",
    "disabledCategories": "Category ids or gecnn's checks, parted by commas.",
    "enabledOnly": "true leaves out whatever is not enabled.",
}


@dataclass(frozen=True)
class RuleSelection:
    """A rule's own switch counts before its category's."""

    rules: dict[str, bool]
    categories: dict[str, bool]
    otherwise: bool

    def is_on(self, name: str) -> bool:
        """For a `check/rule`, which a client may name so or by its id."""
        check, _, rule = name.partition("/")
        by_category = self.categories.get(category_of(check).id, self.otherwise)
        by_check = self.categories.get(check.upper(), by_category)
        return self.rules.get(rule_id(check, rule), self.rules.get(name.upper(), by_check))


@dataclass(frozen=True)
class CheckQuery:
    prose: Prose
    lang: str
    """As `gecnn.load` takes it."""
    code: str
    """The language to report."""
    detected: tuple[str, float]
    """The code of the text's main language, and its share of the text."""
    selection: RuleSelection
    auto: bool
    """Whether the client left the language to gecnn."""

    @classmethod
    def read(cls, form: bytes, default_lang: str) -> CheckQuery:
        try:
            fields = dict(parse_qsl(form.decode(), True, errors="strict", max_num_fields=1000))
        except ValueError:
            raise InputError("the parameters must be a URL-encoded form, in UTF-8") from None
        prose, selection = _prose(fields), _selection(fields)
        shares = _shares(prose.text)
        variants = map(language_code, _listed(fields, "preferredVariants"))
        dialect = next((code for code in variants if code and code != "ja-JP"), None)
        main = "ja-JP" if shares["ja"] > shares["en"] else dialect or "en"
        detected = main, round(shares[main[:2]] / (shares.total() or 1), 4)

        written = fields.get("language", "")
        if auto := written.lower() == "auto":
            if dialect and not shares["ja"]:
                written = dialect
            elif default_lang[:2] == main[:2]:
                written = default_lang
            else:
                return cls(prose, "auto", main, detected, selection, auto)
        if not (code := language_code(written)):
            problem = f"no language {written[:20]!r}" if written else "language is missing"
            raise OptionError(f"{problem}: choose from auto, {', '.join(LANGUAGES)}")
        return cls(prose, LANGUAGES[code].lang, code, detected, selection, auto)


def _prose(fields: dict[str, str]) -> Prose:
    if "text" in fields and "data" in fields:
        raise OptionError("text and data exclude each other; send one")
    if "text" in fields:
        return prose_of(fields["text"], "text")
    if "data" not in fields:
        raise OptionError("text or data is missing; send one, in a URL-encoded form")
    try:
        data = json.loads(fields["data"])
    except (ValueError, RecursionError):
        data = None
    match data:
        case {"annotation": list(parts)} if "text" not in data:
            return Prose.of_pieces(map(_piece, parts))
        case {"text": str(text)} if "annotation" not in data:
            return prose_of(text, "text")
    raise InputError('data must be JSON with either "text" or a list under "annotation"')


def _piece(part: object) -> tuple[str, str | None]:
    match part:
        case {"text": str(text), **rest} if rest.get("markup") is None:
            return text, None
        case {"markup": str(markup), **rest} if rest.get("text") is None:
            meaning = rest.get("interpretAs") or ""
            if isinstance(meaning, str):
                return markup, meaning
    raise InputError('each annotation must have a string under either "text" or "markup"')


def _selection(fields: dict[str, str]) -> RuleSelection:
    rules, categories = (
        {
            name.upper(): on
            for switch, on in (("disabled", False), ("enabled", True))
            for name in _listed(fields, switch + kind)
        }
        for kind in ("Rules", "Categories")
    )
    only = fields.get("enabledOnly", "").lower() in ("true", "yes")
    if only and {*rules.values(), *categories.values()} != {True}:
        raise OptionError("enabledOnly needs enabled rules or categories, and no disabled ones")
    if fields.get("mode") == "textLevelOnly":
        # Browser add-ons ask apart for the rules that span sentences, and gecnn has none.
        return RuleSelection({}, {}, otherwise=False)
    return RuleSelection(rules, categories, otherwise=not only)


def _listed(fields: dict[str, str], name: str) -> list[str]:
    return fields.get(name, "").replace(",", " ").split()


def _shares(text: str) -> Counter[str | None]:
    """Characters in each language. None stands for those that gecnn does not check."""
    shares, spans = Counter[str | None](), list(sentence_spans(text))
    foreign = {sentence.start for sentence in foreign_sentences(text, spans)}
    for start, end in spans:
        shares[None if start in foreign else sentence_language(text[start:end])] += end - start
    return shares
