"""LanguageTool's names for gecnn's languages, checks and rules."""

from __future__ import annotations

import re
from typing import NamedTuple

from gecnn.findings import Finding


class Language(NamedTuple):
    name: str
    lang: str
    """As `gecnn.load` takes it."""


class Category(NamedTuple):
    id: str
    name: str
    issue_type: str


LANGUAGES = {
    "en": Language("English", "en"),
    "en-US": Language("English (US)", "en-US"),
    "en-GB": Language("English (GB)", "en-GB"),
    "en-AU": Language("English (Australian)", "en"),
    "en-CA": Language("English (Canadian)", "en"),
    "en-NZ": Language("English (New Zealand)", "en"),
    "en-ZA": Language("English (South African)", "en"),
    "ja-JP": Language("Japanese", "ja"),
}
_CODES = {"ja": "ja-JP"} | {code.lower(): code for code in LANGUAGES}
_TYPOS = Category("TYPOS", "Possible Typo", "misspelling")
_COLLOCATIONS = Category("COLLOCATIONS", "Collocations", "grammar")
_CATEGORIES = {
    "spelling": _TYPOS,
    "mistype": _TYPOS,
    "verb": _COLLOCATIONS,
    "collocation": _COLLOCATIONS,
}
# Clients such as LTeX offer "add to dictionary" only for a rule whose id ends so.
_UNKNOWN_WORD = "SPELLING_SPELLER_RULE"


def language_code(written: str) -> str | None:
    """A key of `LANGUAGES`."""
    return _CODES.get(written.lower().replace("_", "-"))


def category_of(check: str) -> Category:
    return _CATEGORIES.get(check, Category("GRAMMAR", "Grammar", "grammar"))


def rule_id(finding: Finding) -> str:
    name = re.sub(r"\W", "_", f"{finding.check}_{finding.rule}").upper()
    return _UNKNOWN_WORD if name == "SPELLING_TYPO" else name
