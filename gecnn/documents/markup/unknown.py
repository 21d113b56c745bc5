"""A file of an unknown kind. It is read as plain text, but any word of it may be a key."""

from gecnn.documents.markup import plain
from gecnn.documents.markup.plain import escape
from gecnn.documents.tracing import Tracer

__all__ = ["escape", "read"]


def read(tracer: Tracer) -> None:
    plain.read(tracer)
    tracer.pin(0, len(tracer.source))
