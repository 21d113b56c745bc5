"""Why a spelling is wrong, in a sentence for a learner. Where the words leave that in doubt, no
reason is given."""

from __future__ import annotations

from gecnn.english.lexicon import Lexicon
from gecnn.english.spelling.words import HAVE, TAKES_IS
from gecnn.english.tokens import plain, split_clitic

_FULL_FORMS = {"n't": "not", "'re": "are", "'ll": "will", "'ve": "have", "'m": "am"}
_CLIPPED = {"ca": "can", "wo": "will", "sha": "shall"}
_PARTS = {"a noun": "NN NNS", "a verb": "VB VBZ VBD VBG", "an adjective": "JJ", "an adverb": "RB"}


def reason(rule: str, written: str, fix: str, before: str, lexicon: Lexicon) -> str:
    """`before` is the token before the error. It gives "" for no reason."""
    typed, meant = plain(written).lower(), plain(fix).lower()
    if full := _in_full(meant) if "'" not in typed else "":
        return f"“{fix}” is short for “{full}”, so it has an apostrophe."
    if rule == "inflection":
        why = _irregularity(typed, meant, before, lexicon)
        return why and f"{why}, so use “{fix}”."
    if rule == "derivation" and (part := _only_part(meant, lexicon)):
        other = _only_part(typed, lexicon) if lexicon[typed].known else ""
        if other and other != part:
            return f"“{written}” is {other}, but {part} is needed here: “{fix}”."
    if rule == "real-word" and lexicon[typed].known:
        return f"“{written}” is a word too, but “{fix}” fits this sentence better."
    return ""


def _in_full(contraction: str) -> str:
    stem, clitic, *_ = *split_clitic(contraction), ""
    if stem == "ai" or " " in stem:
        return ""
    if clitic == "'s" and stem in TAKES_IS - {"what"}:
        return {"let": "let us", "here": "here is"}.get(stem, f"{stem} is” or “{stem} has")
    full = clitic in _FULL_FORMS and f"{_CLIPPED.get(stem, stem)} {_FULL_FORMS[clitic]}"
    return (full or "").replace("can not", "cannot").replace("i ", "I ", stem == "i")


def _irregularity(typed: str, meant: str, before: str, lexicon: Lexicon) -> str:
    old, new = lexicon[typed], lexicon[meant]
    if typed in (f"more {meant}", f"most {meant}"):
        return f"“{meant}” is already a {'comparative' if typed[:4] == 'more' else 'superlative'}"
    if old.known:
        past = old.can_be("VBD") and new.can_be("VBN") and before.lower() in HAVE - {"'ve"}
        return f"A verb that goes with “{before}” is a past participle" * past
    if typed.endswith("ed") and new.can_be("VBD") and not meant.endswith("ed"):
        return "This verb is irregular"
    if typed.endswith("s") and new.can_be("NNS") and not meant.endswith("s"):
        return "This noun has an irregular plural"
    return ""


def _only_part(word: str, lexicon: Lexicon) -> str:
    found = [name for name, tags in _PARTS.items() if any(map(lexicon[word].can_be, tags.split()))]
    return found[0] if len(found) == 1 else ""
