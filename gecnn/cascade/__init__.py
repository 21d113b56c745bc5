"""The accurate model: a hub encoder settles what the fast checks leave in doubt."""
