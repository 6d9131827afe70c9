"""Edge-guided modes on a ferrite plate that is biased across its thickness, and their reflections."""

from .half_plane import HalfPlane, SurfaceWaves
from .results import EdgeField, EdgeModes, EdgeWaves, Matching
from .strip import EdgeGuidedStrip

__all__ = ["EdgeField", "EdgeGuidedStrip", "EdgeModes", "EdgeWaves", "HalfPlane", "Matching", "SurfaceWaves"]
