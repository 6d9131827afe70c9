"""Whole two-dimensional circuits on a ferrite plate. scikit-fem loads only when one of the names is used."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
