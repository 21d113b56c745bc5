"""The tuned encoder, whose edits stand beside those of a fast check."""
