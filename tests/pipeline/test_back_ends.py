"""Training and checking run one forward pass on two back ends, which must agree."""

from copy import copy
from dataclasses import replace

import numpy as np
import pytest
import torch

from gecnn.japanese.analysis import analyse
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.models import load_check
from gecnn.pipeline.options import Options
from gecnn.pipeline.storage import open_model, open_task
from gecnn.training.torch_ops import TorchOps

SENTENCES = {
    "en": ["We did a big mistake, and thier childs was verey sad.", "It has a strong rain."],
    "ja": ["毎朝コーヒーが飲みます。", "資料をを送りりますので、確認してくだい。"],
}


def in_torch(network):
    ops = TorchOps(network.weights)
    ops.module.eval()
    ops.training = False  # So that both back ends prune alike.
    return ops


@pytest.mark.parametrize("checkpoint", open_model("fast"), ids=lambda own: own.task)
def test_a_check_gives_the_same_marginals_in_pytorch(checkpoint, monkeypatch):
    model = load_check(checkpoint).model
    batch = Batch(SENTENCES[model.spec.language], Options(min_confidence=0))

    def marginals():
        proposals = model.propose(replace(batch, _work={}), lambda _: -np.inf)
        return np.concatenate([proposal.lattices.marginals() for proposal in proposals])

    wanted = marginals()
    monkeypatch.setattr(model.head, "ops", in_torch(model.head))
    with torch.no_grad():
        assert marginals() == pytest.approx(wanted, abs=1e-4)
    assert wanted.max() > 0.01


def test_the_scanner_gives_the_same_steps_in_pytorch_and_nearly_so_in_8_bits():
    model, texts = load_check(open_task("fast", "mistype")).model, SENTENCES["ja"]
    scanner, inputs = (
        copy(model.scanner.network),
        model.reader.read(texts, list(map(analyse, texts))),
    )
    exact, rough = (np.exp(scanner.steps(scanner.states(inputs, rough=r))) for r in (False, True))
    scanner.ops = in_torch(scanner)
    assert scanner.steps(scanner.states(inputs)).exp().detach() == pytest.approx(exact, abs=1e-4)
    assert (rough.argmax(1) == exact.argmax(1)).all()
