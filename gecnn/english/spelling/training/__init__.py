"""Training of the spelling check."""
