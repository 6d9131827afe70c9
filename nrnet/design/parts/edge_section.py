"""A uniform length of edge-guided strip."""

from typing import Literal

from ..tables import Length
from .plates import EdgeKind, OnFerrite


class EdgeGuidedSection(OnFerrite):
    kind: Literal["edge_guided_section"]
    width: Length
    length: Length
    edges: tuple[EdgeKind, ...] | None = None


KINDS = (EdgeGuidedSection,)
