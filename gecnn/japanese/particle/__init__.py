"""Correction of wrong, missing and extra particles."""
