"""The path that pickles of release 1.0 name. It stands outside the layers, and nothing imports it."""

from modcurves.modular.model import Model, _unpickled

__all__ = ["Model", "_unpickled"]
