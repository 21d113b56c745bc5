"""The accurate model: an encoder from the hub, beside the fast checks."""
