"""Subgroups of GL₂(Z/N), and all about their modular curves that needs no equation."""
