"""The modules compiled from `csrc/`."""
