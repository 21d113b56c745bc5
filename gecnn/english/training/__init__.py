"""The recipes of the parts that the English checks share."""
