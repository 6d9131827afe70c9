"""Turn the phases of a part, keeping every magnitude and keeping a passive part passive.

Any part may have a matched line of unknown length at each port: S becomes D S D. A data sheet of an isolating
part says nothing of any phase, so there S becomes D1 C D2, where the core C has the (n − 1)² inner phases
that no line can change. Only those bear on passivity.
"""

import copy
from collections.abc import Mapping

import numpy as np
import skrf

from fieldsolvers.arrays import Complex, Real

from ..circuit import Circuit
from ..circuit.parts import is_circuit, listing
from ..devices.phases import ROUNDING
from ..errors import InputError
from ..waves import renormalize

_BISECTIONS = 12
_SEARCHED = ("circulator", "quasi_circulator", "isolator")
_JUMP = 0.2  # radians


class Turnable:
    """A part with ``count`` unknown phases."""

    def __init__(self, network: skrf.Network) -> None:
        self._network, self._ports = network, network.nports
        self._s = renormalize(network.s, network.z0, network.z0, network.s_def)
        self._from_data_sheet = _isolates_evenly(self._s)
        self.count = self._ports**2 + 1 if self._from_data_sheet else self._ports
        self._last_core: tuple[Real, Complex] | None = None

    def turned(self, angles: Real) -> skrf.Network:
        """``angles`` are radians, shaped (1, count) or (frequency, count). Zeros leave the part as it is."""
        n = self._ports
        lags = angles[:, :n]
        leaving, core = lags, self._s
        if self._from_data_sheet:
            leaving, core = lags + angles[:, n : 2 * n], self._core(angles[:, 2 * n :])
        s = np.exp(-1j * leaving)[:, :, None] * core * np.exp(-1j * lags)[:, None, :]
        network = copy.copy(self._network)
        network.s, network.s_def = np.broadcast_to(s, self._s.shape), "power"
        if network.noisy:
            self._turn_noise(network, lags[:, 0])
        return network

    def _core(self, inner: Real) -> Complex:
        if self._last_core is None or not np.array_equal(self._last_core[0], inner):
            self._last_core = inner.copy(), _passive_core(self._s[0], inner)
        return self._last_core[1]

    def _turn_noise(self, network: skrf.Network, lag: Real) -> None:
        """Noise data are a voltage and a current at port 1, so they pass through the line there."""
        grid, noise = network.noise_freq.f, network.noise
        if len(lag) > 1:
            rows = noise.reshape(len(grid), 4).T
            noise = np.stack([np.interp(network.f, grid, row) for row in rows], axis=1).reshape(-1, 2, 2)
            network.noise_freq = network.frequency
        cos, sin, ohms = np.cos(lag), 1j * np.sin(lag), network.z0[0, 0].real
        line = np.array([[cos, sin * ohms], [sin / ohms, cos]]).transpose(2, 0, 1)
        network.noise = line @ noise @ line.conj().mT


def _isolates_evenly(s: Complex) -> bool:
    """Whether S is the same at every frequency, and larger one way than the other."""
    sizes = np.abs(s[0])
    return bool((s == s[0]).all() and np.abs(sizes - sizes.T).max() > 1e-9)


def _passive_core(s: Complex, inner: Real) -> Complex:
    """Turn all but the first row and column. A turn that would give gain is scaled back until it does not."""
    n = len(s)
    turns = np.zeros((len(inner), n, n))
    turns[:, 1:, 1:] = ((inner + np.pi) % (2 * np.pi) - np.pi).reshape(-1, n - 1, n - 1)
    core = s * np.exp(1j * turns)
    limit = max(1, _gains(s)) + 1e-14
    if limit > 1 + 2 * ROUNDING:  # an amplifier
        return core
    active = _gains(core) > limit
    share, turns = np.zeros((active.sum(), 1, 1)), turns[active]
    for step in 0.5 ** np.arange(1, _BISECTIONS + 1):
        share[_gains(s * np.exp(1j * (share + step) * turns)) <= limit] += step
    core[active] = s * np.exp(1j * share * turns)
    return core


def _gains(s: Complex) -> Real:
    return np.linalg.eigvalsh(s.conj().mT @ s)[..., -1]


def part_at(circuit: Circuit, path: str) -> skrf.Network:
    """The part named as in "iso", or as in "stage/iso" within a sub-circuit."""
    parts = dict(circuit.graph.nodes(data="part"))
    name, _, rest = path.partition("/")
    if path not in parts and rest and is_circuit(parts.get(name)):
        return part_at(parts[name], rest)
    if path not in parts:
        raise InputError(f"no part is named {path!r}; there are {listing(parts)}")
    if is_circuit(parts[path]):
        raise InputError(f"{path!r} is a sub-circuit; name a part within it, as in '{path}/name'")
    return parts[path]


def with_parts(circuit: Circuit, parts: Mapping[str, skrf.Network]) -> Circuit:
    """A copy with other parts at these paths."""
    other = Circuit()
    other.graph = circuit.graph.copy()
    nodes = other.graph.nodes
    for path, part in parts.items():
        if path in nodes:
            nodes[path]["part"] = part
        else:
            name, _, rest = path.partition("/")
            nodes[name]["part"] = with_parts(nodes[name]["part"], {rest: part})
    return other


def chosen_phases(circuit: Circuit) -> dict[str, Complex]:
    """The matrices of the parts whose phases `nrnet.devices` chose, and may choose anew for other figures."""
    parts = circuit.graph.nodes(data="part")
    named = {name: part.s for name, part in parts if getattr(part, "name", None) in _SEARCHED}
    return {name: s[0] for name, s in named.items() if _isolates_evenly(s)}


def jumped(before: Complex, after: Complex) -> bool:
    if before.shape != after.shape:
        return False
    products = before * after.conj()
    return bool((np.abs(np.angle(products[np.abs(products) > 1e-12])) > _JUMP).any())
