"""The accurate model, beside one plain pass of its encoder over the same sentences."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

import torch
import transformers
from figures import Row, compared

import gecnn
from gecnn.cascade.download import fetch
from gecnn.pipeline.storage import open_task

ROUNDS, BATCH = 3, 32
_TASKS = {"en": "spelling", "ja": "particle"}


def plain_pass(lang: str) -> Callable[[Sequence[str]], None]:
    """The states alone, with no word scored. Batches go by length, so little is padded."""
    transformers.logging.disable_progress_bar()
    config = open_task("accurate", _TASKS[lang]).config
    folder, _ = fetch(config["scorer"]["encoder"], config["stands_on"]["revision"])
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
    body = transformers.AutoModelForMaskedLM.from_pretrained(folder).base_model.eval()

    @torch.inference_mode()
    def run(sentences: Sequence[str]) -> None:
        ordered = sorted(sentences, key=len)
        for first in range(0, len(ordered), BATCH):
            batch = ordered[first : first + BATCH]
            body(**tokenizer(batch, padding=True, truncation=True, return_tensors="pt"))

    return run


def row(text: str, lang: str) -> Row:
    """Each round has sentences of its own, after a first that loads both sides."""
    checker, encode, sentences = gecnn.load("accurate"), plain_pass(lang), text.split("\n\n")
    size = len(sentences) // (ROUNDS + 1)
    ours, peer = [], []
    for first in range(0, size * (ROUNDS + 1), size):
        own = sentences[first : first + size]
        n = sum(len(sentence.split() if lang == "en" else sentence) for sentence in own)
        started = time.perf_counter()
        checker.check("\n\n".join(own))
        between = time.perf_counter()
        encode(own)
        ours.append(n / (between - started))
        peer.append(n / (time.perf_counter() - between))
    name, unit = ("English", "words") if lang == "en" else ("Japanese", "characters")
    work, form = f"`accurate`, edited {name}", f"{{:,.0f}} {unit}/s"
    return compared(work, form, ours[1:], "its encoder's pass", peer[1:])
