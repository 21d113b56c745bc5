"""What the checks' scorers share: encoders and n-gram models."""
