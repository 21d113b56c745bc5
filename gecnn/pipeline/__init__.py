"""What every check shares, from its registration to its findings."""
