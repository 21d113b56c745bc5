"""Vector spaces from text: skip-gram, and PPMI over neighbours or dependencies."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from gecnn.english.papers.training.parsing import Trees
from gecnn.english.papers.training.text import Text
from gecnn.pipeline.storage import Arrays

_SHORTEST, _LONGEST = 5, 40


def cleaned(text: Text) -> Text:
    """As the paper: sentences of 5 to 40 words, and of the signs only commas and full stops."""
    kept = np.array(list(map(_is_kept, text.words)))
    text = Text(text.words, text.ids[kept[text.ids]])
    return text.only((text.lengths() >= _SHORTEST) & (text.lengths() <= _LONGEST))


def skip_gram(text: Text, size: int, least: int, seed: int, **settings: float) -> Arrays:
    """Vectors for the first `size` words. `settings` are those of gensim's `Word2Vec`."""
    from gensim.models import Word2Vec

    model = Word2Vec(sg=1, min_count=least, seed=seed, workers=1, **settings)
    vectors = np.zeros((size, model.vector_size), np.float16)
    counts = {str(i): n for i, n in enumerate(text.counts()[:size].tolist()) if i and n >= least}
    if counts:
        model.build_vocab_from_freq(counts)
        numbered = Text(list(map(str, range(len(text.words)))), text.ids)
        # From a file, gensim reads at native speed.
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "text")
            with path.open("w", encoding="ascii") as file:
                file.writelines(" ".join(row) + "\n" for row in numbered.sentences())
            total = int(text.lengths().sum())
            model.train(corpus_file=str(path), total_words=total, epochs=model.epochs)
        vectors[list(map(int, model.wv.index_to_key))] = model.wv.get_normed_vectors()
    return {"vectors": vectors}


def neighbour_counts(text: Text, size: int, window: int) -> sparse.csr_array:
    """(size, 2 * window * size): each word with each other at each distance, left then right."""
    sentence, blocks = np.cumsum(text.ids == 0, dtype=np.int32), []
    known = (text.ids > 0) & (text.ids < size)
    for n in range(1, window + 1):
        both = known[:-n] & known[n:] & (sentence[:-n] == sentence[n:])
        blocks.append(_counted(text.ids[:-n][both], text.ids[n:][both], (size, size)))
    return sparse.hstack([*(block.T for block in blocks), *blocks], "csr")


def dependency_counts(trees: Trees, words: list[str]) -> sparse.csr_array:
    """Each word with each (label, dependent), and with each (inverse label, head)."""
    index, size = {w: i for i, w in enumerate(words) if _is_kept(w)}, len(words)
    ids = np.array([index.get(word.lower(), 0) for word in trees.text.words])[trees.text.ids]
    linked = (ids > 0) & (ids[trees.heads] > 0)
    heads, dependents = ids[trees.heads[linked]], ids[linked]
    blocks = 2 * size * trees.labels[linked].astype(np.int64)
    return _counted(
        np.r_[heads, dependents],
        np.r_[blocks + dependents, blocks + size + heads],
        (size, 2 * len(trees.names) * size),
    )


def ppmi(counts: sparse.csr_array, least_context: int) -> sparse.csr_array:
    """Rows of unit length, over the contexts that are seen so often."""
    cells = counts[:, counts.sum(0) >= least_context].tocoo()
    expected = cells.sum(1)[cells.row] / max(cells.sum(), 1) * cells.sum(0)[cells.col]
    values = np.log(cells.data / expected)
    kept = values > 0
    values, rows, columns = values[kept], cells.row[kept], cells.col[kept]
    values /= np.sqrt(np.bincount(rows, values**2))[rows]
    return sparse.csr_array((values.astype(np.float32), (rows, columns)), cells.shape)


def stored(matrix: sparse.csr_array) -> Arrays:
    return {
        "starts": matrix.indptr.astype(np.int64),
        "columns": matrix.indices.astype(np.int32),
        "values": matrix.data.astype(np.float16),
        "width": np.array([matrix.shape[1]]),
    }


def _is_kept(word: str) -> bool:
    return word in ("", ",", ".") or any(map(str.isalnum, word))


def _counted(
    rows: NDArray[np.integer], columns: NDArray[np.integer], shape: tuple[int, int]
) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows), np.int32), (rows, columns)), shape)
