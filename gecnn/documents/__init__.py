"""From bytes to sentences with offsets, and back."""
