"""Corpora as `datasets.Dataset`s. `load_corpus` reads every format."""

from gecnn.corpora.loading import FORMATS, Source, load_corpus
from gecnn.corpora.records import Edit, Record, records

__all__ = ["FORMATS", "Edit", "Record", "Source", "load_corpus", "records"]
