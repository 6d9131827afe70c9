"""A uniform length of edge-guided strip."""

from collections.abc import Sequence

import skrf

from fieldsolvers.edge import EdgeGuidedStrip
from fieldsolvers.materials import Ferrite
from fieldsolvers.walls import OPEN, SHORT

from .band import frequencies_of, network


def edge_guided_section(
    band: skrf.Frequency,
    ferrite: Ferrite,
    *,
    width: float,
    length: float,
    edges: Sequence[complex] = (SHORT, OPEN),
    z0: float = 50.0,
) -> skrf.Network:
    """A uniform `EdgeGuidedStrip` between ideal tapers, so both ports are matched. Port 1 is at y = 0.

    With a bias along +z, ``edges=(OPEN, SHORT)`` passes from port 1 to port 2 and blocks the way back.

    Args:
        band: The frequencies.
        ferrite: Biased along ±z.
        width: In metres.
        length: In metres.
        edges: At x = 0 and x = width: `OPEN`, `SHORT` or an admittance in S per square.
        z0: Reference impedance in ohms.
    """
    s = EdgeGuidedStrip(ferrite, width, edges).scattering(frequencies_of(band), length)
    return network(band, s, z0, "edge_guided_section")
