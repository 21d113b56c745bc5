"""The scorers of the two papers on word choice, kept as baselines."""
