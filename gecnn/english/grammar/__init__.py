"""The grammar check: small words, word forms, punctuation and capitals."""
