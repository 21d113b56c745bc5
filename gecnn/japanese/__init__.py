"""The Japanese checks."""
