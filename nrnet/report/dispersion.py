"""A line's modes against frequency."""

import math
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from fieldsolvers import LineModes, Waves
from fieldsolvers.arrays import Real
from fieldsolvers.edge.results import EdgeModes, EdgeWaves
from fieldsolvers.units import C0

from .style import COLOURS, axes, choose, curve, frequency_axis, legend, require

_LABELS = {"beta": "β / k₀", "attenuation": "Attenuation (dB/m)", "impedance": "Impedance (Ω)"}


def plot_dispersion(modes: LineModes | EdgeModes, ax: Axes | None = None, *, quantity: str = "beta") -> Axes:
    """Draw each mode against frequency, forward and backward. Modes count from 1.

    The modes of an edge-guided strip are sorted anew at each frequency, so they are drawn as points, and only
    where they propagate: where |beta| exceeds alpha.

    Args:
        modes: From `CrossSection.modes` or `EdgeGuidedStrip.modes`.
        ax: Where to draw; by default in a new figure.
        quantity: "beta" over k0, "attenuation" in dB/m or, for a cross-section, "impedance" in Ω.
    """
    require("modes", modes, LineModes, EdgeModes)
    choose("quantity", quantity, _LABELS if isinstance(modes, LineModes) else ("beta", "attenuation"))
    ax = axes(ax)
    x = modes.f / frequency_axis(ax, modes.f)
    forward, backward = _values(modes.forward, quantity), _values(modes.backward, quantity)
    count = forward.shape[1]
    for mode, colour in zip(range(count), cycle(COLOURS)):
        there, back = forward[:, mode], backward[:, mode]
        ways = [("forward", there, "-"), ("backward", back, "--")]
        if np.allclose(there, back, rtol=1e-7, atol=0, equal_nan=True):
            ways = [("both ways", there, "-")]
        for way, values, line in ways:
            label = "" if mode >= len(COLOURS) else f"mode {mode + 1}, {way}" if count > 1 else way
            if isinstance(modes, LineModes):
                curve(ax, x, values, colour, line, label)
            elif not np.isnan(values).all():
                face, size = (colour, 2.5) if line == "-" else ("none", 5)
                ax.plot(x, values, "o", color=colour, mfc=face, mew=0.7, ms=size, label=label or None)
    ax.set_ylabel(_LABELS[quantity])
    legend(ax)
    return ax


def _values(waves: Waves | EdgeWaves, quantity: str) -> Real:
    gamma = waves.gamma
    if isinstance(waves, EdgeWaves):
        gamma = np.where(abs(gamma.imag) > abs(gamma.real), gamma, complex(math.nan, math.nan))
    elif quantity == "impedance":
        return waves.impedance
    if quantity == "attenuation":
        return gamma.real * 20 / math.log(10)
    return gamma.imag * C0 / (2 * np.pi * waves.f[:, None])
