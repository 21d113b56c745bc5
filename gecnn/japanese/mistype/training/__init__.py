"""Training the mistype check: its scanner, then its head."""
