import asyncio

import pytest
from starlette.requests import ClientDisconnect

from gecnn.frontends.server.batching import PIECE_CHARACTERS, Batcher

SHORT = "It was a beautifull day. "
LONG = SHORT * 400

pytestmark = pytest.mark.asyncio


class Recording:
    """The real checker, which notes its batches and fails on one word."""

    def __init__(self, checker):
        self.checker, self.batches = checker.with_options(checks="spelling"), []

    def check_many(self, texts):
        self.batches.append(texts)
        if "poison" in texts:
            raise RuntimeError("poison")
        return self.checker.check_many(texts)


@pytest.fixture
def models(checker):
    return Recording(checker)


async def never():
    return False


async def test_texts_that_wait_together_are_one_batch(models):
    batcher = Batcher()
    results = await asyncio.gather(*(batcher.check(models, SHORT * n, never) for n in range(4)))
    assert list(map(len, results)) == [0, 1, 2, 3]
    assert list(map(len, models.batches)) == [4]


async def test_a_short_text_overtakes_long_ones(models):
    batcher = Batcher()
    long = [asyncio.create_task(batcher.check(models, LONG, never)) for _ in range(2)]
    while not models.batches:
        await asyncio.sleep(0)
    assert len(await batcher.check(models, SHORT, never)) == 1
    before = models.batches[: next(i for i, b in enumerate(models.batches) if SHORT in b)]
    assert sum(len(text) for batch in before for text in batch) <= PIECE_CHARACTERS
    for findings in await asyncio.gather(*long):
        assert [LONG[f.start : f.end] for f in findings] == ["beautifull"] * 400


async def test_a_text_without_an_end_is_cut(models):
    await Batcher().check(models, "あ" * 25_000, never)
    assert [len(batch[0]) for batch in models.batches] == [10_000, 10_000, 5000]


async def test_a_long_text_stops_when_its_client_leaves(models):
    async def after_one_piece():
        return bool(models.batches)

    with pytest.raises(ClientDisconnect):
        await Batcher().check(models, LONG, after_one_piece)
    assert len(models.batches) == 1


async def test_one_failure_spares_the_rest_of_its_batch(models):
    batcher = Batcher()
    asked = (batcher.check(models, text, never) for text in (SHORT, "poison"))
    good, bad = await asyncio.gather(*asked, return_exceptions=True)
    assert good[0].text == "beautifull" and isinstance(bad, RuntimeError)
