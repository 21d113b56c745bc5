"""Word choice: one ranker behind the verb and collocation checks."""
