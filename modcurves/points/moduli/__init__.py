"""From a point of a modular curve to the elliptic curves that it classifies. Start at `objects.py`."""
