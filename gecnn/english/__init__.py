"""The English checks."""
