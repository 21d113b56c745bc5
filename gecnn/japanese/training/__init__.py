"""The recipes of the parts that the Japanese checks share."""
