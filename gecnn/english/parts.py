"""What the English checks share, and no head's training changes."""

from __future__ import annotations

from typing import NamedTuple

from gecnn.english.lexicon import Lexicon
from gecnn.english.vocabulary import ngram_word
from gecnn.pipeline.storage import Checkpoint
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.ngram import NgramModel


class EnglishParts(NamedTuple):
    encoder: Encoder
    ngram: NgramModel
    lexicon: Lexicon

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> EnglishParts:
        return cls(Encoder.load(checkpoint), NgramModel.load(checkpoint), Lexicon.load(checkpoint))

    def ngram_word(self, token: str) -> str:
        """As the n-gram model knows it. Both dialects score alike."""
        return ngram_word(self.lexicon.american(token), self.ngram)
