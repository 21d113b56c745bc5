import math
import threading

import kenlm
import numpy as np
import pytest
import torch

from gecnn.lattice import Lattices
from gecnn.lattice.threads import n_threads
from gecnn.pipeline.storage import open_task
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.memo import Memo, remembered
from gecnn.scorers.ngram import FILE, NgramModel
from gecnn.scorers.threads import in_shares
from gecnn.training.cloze import ClozeNet, embed

SENTENCE = ["She", "drank", "a", "cup", "of", "tea", "."]


@pytest.fixture(scope="module")
def shipped():
    return open_task("fast", "spelling")


@pytest.fixture(scope="module")
def encoder(shipped):
    return Encoder.load(shipped)


def queries(encoder, sentences, first, n):
    places = np.arange(first, first + n)
    return encoder.queries(encoder.read(sentences).gaps(places, places + 1))


def test_the_8_bit_encoder_follows_the_net_that_was_trained(encoder):
    torch.manual_seed(0)
    net = ClozeNet(encoder.pieces.n_ids, 32, 48)
    bags = torch.from_numpy(encoder.pieces.bags(["", *SENTENCE, ""]))
    wanted = net(embed(net.embedding.weight, bags)[:, None]).detach().numpy()
    weights = {name: weight.numpy() for name, weight in net.state_dict().items()}
    found = queries(Encoder.from_weights(encoder.pieces, weights), [SENTENCE], 0, 7)
    assert abs(found.dense() - wanted).max() < 0.1 * wanted.std(0).mean() + 0.002


def test_a_gap_does_not_see_its_word_or_its_batch(encoder):
    alone = queries(encoder, [SENTENCE], 5, 1)
    other = [*SENTENCE[:5], "zzxq", "."]
    assert np.array_equal(
        alone.values, queries(encoder, [["Hi"], other, SENTENCE * 3], 7, 1).values
    )
    tea, sea = (alone.dots(encoder.vectors([word])) for word in ("tea", "sea"))
    assert tea > sea + 3


def test_remembered_sentences_read_as_new_ones(encoder):
    batch = [SENTENCE[:3], [], SENTENCE, ["Hi"], SENTENCE[:3]]
    fresh, memory = encoder.read(batch), {}
    encoder.read([SENTENCE, ["Bye"]], memory)
    for reading in (encoder.read(batch, memory), encoder.read(batch, memory)):
        assert np.array_equal(reading.before, fresh.before)
        assert np.array_equal(reading.after, fresh.after)


def test_checks_that_name_one_file_share_its_part(shipped, encoder):
    assert Encoder.load(open_task("fast", "spelling")) is encoder
    assert Encoder.load(open_task("fast", "particle")) is not encoder
    assert NgramModel.load(shipped) is NgramModel.load(shipped)


@pytest.mark.parametrize("threads", [1, 2])
def test_shares_come_back_in_order_and_leave_the_threads_as_they_were(threads):
    sentences, usual = [str(n) * 40 for n in range(1000)], torch.get_num_threads()
    torch.set_num_threads(threads)
    found = in_shares(lambda own: [(s, n_threads()) for s in sentences[own]], sentences, 9000)
    later = []
    other = threading.Thread(target=lambda: later.append(torch.get_num_threads()))
    other.start()
    other.join()
    torch.set_num_threads(usual)
    assert found == [(sentence, 1) for sentence in sentences]
    assert later == [threads]


def test_a_memo_makes_a_key_once_and_forgets_those_out_of_use():
    asked = []
    memo = Memo(lambda keys: asked.extend(keys) or [2 * key for key in keys], 8)
    for key in range(1, 40):
        assert memo([key, 0, key]) == [2 * key, 0, 2 * key]
    assert sorted(asked) == list(range(40))
    assert (memo([39, 1]), asked[40:]) == ([78, 2], [1])


def test_a_remembered_function_does_the_same_key_by_key():
    asked = []
    double = remembered(lambda key: asked.append(key) or 2 * key, 8)
    for key in range(1, 40):
        assert list(map(double, [key, 0, key])) == [2 * key, 0, 2 * key]
    assert sorted(asked) == list(range(40))
    assert (double(39), double(1), asked[40:]) == (78, 2, [1])


def test_lattice_paths_differ_by_exactly_their_kenlm_scores(shipped):
    arcs = [(0, 1, "we"), (1, 2, "saw"), (1, 2, "sow"), (2, 3, "a"), (2, 3, ""), (3, 4, "way")]
    arcs += [
        (2, 4, "away"),
        (4, 5, "from"),
        (5, 6, "the"),
        (6, 7, "old"),
        (7, 8, "town"),
        (7, 8, ""),
    ]
    begins, ends, words = zip(*arcs, strict=True)
    lattices = Lattices(begins, ends, [0] * len(arcs), n_labels=1)
    expanded, scores = NgramModel.load(shipped).expand(lattices, words)
    (paths,) = expanded.lattices.nbest(torch.from_numpy(scores), torch.zeros(1, 1), 100)
    model = kenlm.Model(str(shipped.path / FILE))
    texts = [" ".join(words[arc] for arc in expanded.origins[path.arcs]) for path in paths]
    gaps = [
        path.score - model.score(text) * math.log(10)
        for path, text in zip(paths, texts, strict=True)
    ]
    assert len(paths) == 12
    assert np.ptp(gaps) < 1e-3
