"""A few lines that say what a network does."""

import numpy as np
import skrf

from fieldsolvers.checks import format_frequency

from .terminal import say, show_table

MOST_PORTS = 8


def show_summary(network: skrf.Network) -> None:
    f, ports = network.f, network.nports
    span = " to ".join(dict.fromkeys(map(format_frequency, f[[0, -1]])))
    say(f"{ports}-port, {len(f):,} point{'s' * (len(f) > 1)}, {span}")
    gains = np.linalg.svd(network.s, compute_uv=False)
    if gains.max() > 1 + 1e-9:
        worst = format_frequency(f[gains[:, 0].argmax()])
        say(f"Not passive: the gain reaches {20 * np.log10(gains.max()):.3g} dB at {worst}")
    else:
        say("Passive and lossless" if gains.min() > 1 - 1e-9 else "Passive")
    if ports > MOST_PORTS:
        return
    middle = len(f) // 2
    say(f"\n|S| in dB at {format_frequency(f[middle])}")
    rows = [["", *(f"from {column + 1}" for column in range(ports))]]
    for row, (name, entries) in enumerate(zip(network.port_names, network.s[middle], strict=True)):
        rows.append([f"to {row + 1} ({name})", *map(_decibels, np.abs(entries))])
    show_table(rows, text_columns=1)


def _decibels(magnitude: float) -> str:
    return f"{20 * np.log10(magnitude):z.2f}" if magnitude > 1e-10 else "<-200"
