"""LanguageTool's names for gecnn's languages, checks and rules."""

from __future__ import annotations

import re
from typing import NamedTuple

from gecnn.pipeline.registry import specs


class LanguageName(NamedTuple):
    name: str
    lang: str
    """As `gecnn.load` takes it."""


class Category(NamedTuple):
    id: str
    name: str
    issue_type: str


LANGUAGES = {
    "en": LanguageName("English", "en"),
    "en-US": LanguageName("English (US)", "en-US"),
    "en-GB": LanguageName("English (GB)", "en-GB"),
    "en-AU": LanguageName("English (Australian)", "en"),
    "en-CA": LanguageName("English (Canadian)", "en"),
    "en-NZ": LanguageName("English (New Zealand)", "en"),
    "en-ZA": LanguageName("English (South African)", "en"),
    "ja-JP": LanguageName("Japanese", "ja"),
}
_CODES = {"ja": "ja-JP"} | {code.lower(): code for code in LANGUAGES}
_CATEGORIES = {
    "misspelling": Category("TYPOS", "Possible Typo", "misspelling"),
    "grammar": Category("GRAMMAR", "Grammar", "grammar"),
    "collocation": Category("COLLOCATIONS", "Collocations", "grammar"),
}
# Clients such as LTeX offer "add to dictionary" only for a rule whose id ends so.
_UNKNOWN_WORD = "SPELLING_SPELLER_RULE"


def language_code(written: str) -> str | None:
    """A key of `LANGUAGES`."""
    return _CODES.get(written.lower().replace("_", "-"))


def category_of(check: str) -> Category:
    return _CATEGORIES[specs()[check].category]


def rule_id(check: str, rule: str) -> str:
    name = re.sub(r"\W", "_", f"{check}_{rule}").upper()
    return _UNKNOWN_WORD if name == "SPELLING_TYPO" else name
