"""Training word choice: its tables, then its ranker."""
