"""Any data set that `datasets.load_dataset` takes: a name on the hub, or a local folder."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import datasets

from gecnn.corpora.pairs import pair_record
from gecnn.corpora.records import Record
from gecnn.errors import CorpusError


def read_hub(
    name: str, subset: str | None, split: str, columns: Mapping[str, str | None]
) -> Iterator[Record]:
    """`columns` names its `text`, its `text` and `corrected`, or its `tokens` and `tags`."""
    datasets.disable_progress_bars()
    try:
        dataset = datasets.load_dataset(name, subset, split=split)
    except Exception as error:  # The hub's clients raise many kinds.
        cause = " ".join(str(error).split())[:200]
        raise CorpusError(
            f"cannot load the data set {name} ({cause}); "
            "name one from https://huggingface.co/datasets, or a local folder"
        ) from None
    roles = ("tokens", "tags") if columns.get("tags") else ("text", "corrected")
    chosen = [column for role in roles if (column := columns.get(role))]
    if not chosen or not set(chosen) <= set(dataset.column_names):
        raise CorpusError(
            f"{name} has the columns {', '.join(dataset.column_names)}, not {', '.join(chosen)}; "
            "set data.columns"
        )
    labels = getattr(getattr(dataset.features[chosen[-1]], "feature", None), "names", None)
    for row in dataset:
        first, last = row[chosen[0]], row[chosen[-1]]
        if not first or not last:
            continue
        if roles[0] == "tokens":
            tags = tuple(labels[tag] if labels else tag for tag in last)
            yield Record(" ".join(first), (), tuple(first), tags, tuple(first))
        elif len(chosen) == 2:
            yield pair_record(first, last if isinstance(last, str) else last[0])
        else:
            yield Record(first)
