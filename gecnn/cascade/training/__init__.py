"""The recipes of the accurate model: its adapters, and the heads on them."""
