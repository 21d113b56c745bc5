"""Spelling correction jointly with part-of-speech tagging."""
