"""Hydra configs, installed as `gecnn.conf`."""
