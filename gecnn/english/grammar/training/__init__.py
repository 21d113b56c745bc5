"""Training the grammar check."""
