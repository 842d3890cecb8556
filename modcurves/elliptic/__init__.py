"""Elliptic curves, their points and their isogenies, over any field. Start at `curve.py`."""
