"""Recipes for the English models."""
