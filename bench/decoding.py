"""The lattice core beside python-crfsuite and pytorch-crf, on one thread."""

from __future__ import annotations

import random
import tempfile
import time
from collections.abc import Callable, Iterator
from importlib.util import find_spec

import torch
from figures import Row, compared

from gecnn.lattice import Lattices

SENTENCES, WORDS, LABELS = 64, 20, 48
ROUNDS, ROUND_SECONDS = 7, 0.15
RATE = "{:,.0f} words/s"

Work = Callable[[], object]


def rows() -> Iterator[Row]:
    """Our side builds its lattices anew in every call."""
    torch.set_num_threads(1)
    torch.manual_seed(0)
    scores = torch.randn(SENTENCES * WORDS * LABELS, requires_grad=True)
    transitions = torch.randn(LABELS, LABELS, requires_grad=True)

    def chains() -> Lattices:
        return Lattices.chains([WORDS] * SENTENCES, LABELS)

    def gradient() -> object:
        total = chains().log_partition(scores, transitions).sum()
        return torch.autograd.grad(total, (scores, transitions))

    shapes = f"{SENTENCES} sentences × {WORDS} words × {LABELS} labels"
    peer = crfsuite_viterbi() if find_spec("pycrfsuite") else None
    ours, theirs = in_turn(lambda: chains().viterbi(scores, transitions), peer)
    yield compared(f"Viterbi, {shapes}", RATE, ours, "python-crfsuite", theirs)
    ours, theirs = in_turn(gradient, torchcrf_gradient() if find_spec("torchcrf") else None)
    yield compared("Log-partition and gradient, the same", RATE, ours, "pytorch-crf", theirs)


def in_turn(ours: Work, peer: Work | None) -> tuple[list[float], list[float]]:
    rounds = [(rate(ours), rate(peer) if peer else None) for _ in range(ROUNDS)]
    return [own for own, _ in rounds], [theirs for _, theirs in rounds if theirs]


def rate(work: Work) -> float:
    work()
    calls, started = 0, time.perf_counter()
    while (spent := time.perf_counter() - started) < ROUND_SECONDS:
        work()
        calls += 1
    return calls * SENTENCES * WORDS / spent


def crfsuite_viterbi() -> Work:
    """One feature for each word, prepared beforehand: the least that it can be asked to do."""
    import pycrfsuite

    draw, trainer = random.Random(0), pycrfsuite.Trainer(verbose=False)
    names = [str(label) for label in range(LABELS)]
    sentences = [
        pycrfsuite.ItemSequence([[word] for word in draw.choices(names, k=WORDS)])
        for _ in range(SENTENCES)
    ]
    for sentence in sentences:
        trainer.append(sentence, draw.choices(names, k=WORDS))
    trainer.set_params({"max_iterations": 3, "feature.possible_transitions": True})
    tagger = pycrfsuite.Tagger()
    with tempfile.TemporaryDirectory() as folder:
        trainer.train(f"{folder}/model")
        tagger.open(f"{folder}/model")
    return lambda: [tagger.tag(sentence) for sentence in sentences]


def torchcrf_gradient() -> Work:
    """Its partition function alone, without the score of a gold path."""
    import torchcrf

    crf = torchcrf.CRF(LABELS)
    scores = torch.randn(WORDS, SENTENCES, LABELS, requires_grad=True)
    mask = torch.ones(WORDS, SENTENCES, dtype=torch.bool)
    return lambda: torch.autograd.grad(
        crf._compute_normalizer(scores, mask).sum(), (scores, crf.transitions)
    )
