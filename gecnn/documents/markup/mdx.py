"""MDX, read as Markdown."""

from gecnn.documents.markup.markdown import escape, read

__all__ = ["escape", "read"]
