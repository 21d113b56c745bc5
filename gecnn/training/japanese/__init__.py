"""Recipes for the Japanese models."""
