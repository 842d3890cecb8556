"""Formulas on Weierstrass equations over any ring: the group law, Vélu's, small models, and the paper's searches."""
