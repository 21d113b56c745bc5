"""Mistypes and wrong conversions: a scanner finds likely spans, and a head weighs their fixes."""
