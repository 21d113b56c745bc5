"""Slips of the keyboard and wrong conversions: a scanner finds places, and a head weighs fixes."""
