"""Training of the particle check."""
