"""Source code, whose prose is in comments and docstrings."""
