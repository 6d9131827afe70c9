"""Edge-guided modes on a ferrite plate that is biased across its thickness, and their reflections."""

from .half_plane import HalfPlane, SurfaceWaves
from .results import EdgeModes, EdgeWaves, Field, Matching
from .strip import EdgeGuidedStrip

__all__ = ["EdgeGuidedStrip", "EdgeModes", "EdgeWaves", "Field", "HalfPlane", "Matching", "SurfaceWaves"]
