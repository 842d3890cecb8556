"""The points of a curve: found, checked and classified."""
