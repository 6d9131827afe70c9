"""A uniform length of edge-guided strip."""

from typing import Literal

from ..tables import Length
from .disks import OnFerrite
from .edge_guided import EdgeKind


class EdgeGuidedSection(OnFerrite):
    kind: Literal["edge_guided_section"]
    width: Length
    length: Length
    edges: tuple[EdgeKind, ...] | None = None


KINDS = (EdgeGuidedSection,)
