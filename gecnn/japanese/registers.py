"""The register of a sentence. In casual speech, what looks like a slip is often meant."""

from __future__ import annotations

import re

from gecnn.japanese.analysis import Analysis, Word

_CONTRACTED = frozenset("てる でる ちゃう じゃう ちまう とく どく てく とる ん っす やん".split())
_SPOKEN = frozenset("って じゃ けど ちゃ とか なんて".split())
_DRAWN_OUT = re.compile(
    r"[ぁ-ゖ一-鿿](?:[〜~♪…]|[w笑草]+\W*$|\(笑)|[ぁ-ゖ](?:ー|っ\W*$)|[ぁぃぅぇぉ]|[!?]{2}"
)
_INFORMAL_END = re.compile(r"(?:[やねわなでぞぜよさのん]|やろ|だろ|でしょ|かも)\W*$")
_REPEATED_FOR_STRESS = ("副詞", "感動詞", "形容詞", "連体詞", "接続詞", "フィラー")
_SCRIPTS = [re.compile(script) for script in ("[ぁ-ゖ]", "[一-鿿0-9]", "[ァ-ヴーA-Za-z]")]
_POLITE_END = re.compile(r"(?:です|ます|ました|ません|でした|ください)[かねよ]?\W*$")
_DROPPED = ("を", "が", "は", "に", "へ")
_SHORTEST_PROSE = 25


def is_casual(text: str, analysis: Analysis) -> bool:
    """For a normalised sentence."""
    spoken = _DRAWN_OUT.search(text) or _INFORMAL_END.search(text.replace("ません", "ます"))
    return bool(spoken) or any(map(_is_spoken, analysis.words))


def may_drop(particle: str, text: str, analysis: Analysis) -> bool:
    """Whether the sentence is plain casual speech, which does without this particle."""
    return particle in _DROPPED and not _POLITE_END.search(text) and is_casual(text, analysis)


def in_register(kind: str, *, casual: bool, text: str) -> str:
    """The kind of a finding for calibration. Errors are far rarer in the dense, plain style of
    edited news than in manuals, and learners seldom write like either."""
    n_hiragana, n_kanji, n_foreign = (len(script.findall(text)) for script in _SCRIPTS)
    if len(text) >= _SHORTEST_PROSE and n_hiragana < 0.55 * len(text):
        plain = not _POLITE_END.search(text)
        if plain and n_kanji > 0.3 * len(text):
            return f"{kind}+formal"
        if plain or n_foreign > 0.12 * len(text):
            return f"{kind}+technical"
    return f"{kind}+casual" if casual else kind


def may_be_stress(words: list[Word]) -> bool:
    """Whether writers say these words twice on purpose."""
    if not words or words[0].pos in ("助詞", "助動詞"):
        return False
    first, last = words[0], words[-1]
    adverbial = first.pos in _REPEATED_FOR_STRESS or first.detail in ("副詞可能", "代名詞", "数")
    return adverbial or last.surface in ("て", "で", "も") or last.form.startswith("命令")


def _is_spoken(word: Word) -> bool:
    if word.pos == "助詞":
        return word.surface in _SPOKEN or (word.detail == "終助詞" and word.surface not in "かの")
    if word.pos == "助動詞":
        return word.conjugation == "特殊・ヤ" or word.lemma == "っす"
    return word.detail == "非自立" and word.lemma in _CONTRACTED
