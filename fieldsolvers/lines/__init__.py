"""Planar lines on layered media, by the spectral-domain Galerkin method."""
