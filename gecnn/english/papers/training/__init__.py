"""The recipes of the two papers on word choice."""
