"""Training the heads of the accurate model."""
