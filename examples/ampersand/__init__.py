"""A toy check, which docs/architecture.md walks through: `&` in prose should be `and`."""
