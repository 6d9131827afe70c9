"""The circuit that the user builds."""

import difflib
from typing import Any

import networkx as nx
import skrf
from numpy.typing import ArrayLike

from ..errors import CircuitError
from .parts import Port, check_port, port_count
from .plan import plan_merges
from .reduction import scattering
from .sampling import SampledParts, choose_band
from .wiring import flatten


class Circuit:
    """Named parts, the wires between their ports, and the ports that face outward.

    A port is written ``"name.number"`` and counts from 1. Every port must be connected or exposed, once.

    ``graph`` is a ``networkx.MultiGraph``. A node is a part's name and has the attribute ``part``. An edge is
    a wire and has the attribute ``ports``, two (name, number) pairs. ``graph.graph["exposed"]`` lists the
    outer ports as such pairs.
    """

    def __init__(self) -> None:
        self.graph = nx.MultiGraph(exposed=[])
        # Spares most calls a search of the graph, which has the last word since the user may edit it.
        self._mentioned: set[Port] = set()

    def __repr__(self) -> str:
        wires = self.graph.number_of_edges()
        return f"<Circuit: {len(self.graph)} parts, {wires} wires, {port_count(self)} outer ports>"

    def add(self, name: str, part: Any) -> None:
        """Add an ``skrf.Network``, another ``Circuit`` or a square SymPy matrix under a new name.

        The part is neither copied nor changed, and may be added any number of times.
        """
        if not isinstance(name, str) or not name:
            raise CircuitError(f"a part's name must be text that is not empty, not {name!r}")
        if name in self.graph:
            raise CircuitError(f"there is already a part named {name!r}; choose another name")
        if part is self:
            raise CircuitError(f"part {name!r} is the circuit itself; a circuit cannot contain itself")
        port_count(part, name)
        self.graph.add_node(name, part=part)

    def connect(self, first: str, second: str) -> None:
        """Wire two ports together, as in ``connect("iso.2", "line.1")``. Their impedances may differ."""
        ends = self._free_ports(first, second)
        self.graph.add_edge(ends[0].part, ends[1].part, ports=ends)

    def expose(self, *ports: str) -> None:
        """Make these the next outer ports, in this order."""
        self.graph.graph["exposed"].extend(self._free_ports(*ports))

    def solve(self, band: skrf.Frequency | ArrayLike | None = None) -> skrf.Network:
        """Return the network seen at the exposed ports, in power waves on those ports' own impedances.

        ``band`` is an ``skrf.Frequency`` or rising frequencies in Hz. It may be left out when all parts share
        one grid. Parts on other grids are interpolated, and never extrapolated.
        """
        wiring = flatten(self)
        frequency = choose_band(wiring, band)
        parts = SampledParts(wiring, frequency.f)
        s = scattering(parts, plan_merges(wiring))
        return skrf.Network(frequency=frequency, s=s, z0=parts.outer_impedances(), s_def="power")

    def _free_ports(self, *texts: str) -> tuple[Port, ...]:
        ports: dict[Port, None] = {}
        for text in texts:
            port = self._parse(text)
            if port in ports:
                raise CircuitError(f"port {port} is used twice")
            if port in self._mentioned:
                self._check_free(port)
            self._mentioned.add(port)
            ports[port] = None
        return tuple(ports)

    def _check_free(self, port: Port) -> None:
        if port in self.graph.graph["exposed"]:
            raise CircuitError(f"port {port} is used twice: it is already exposed")
        for _, _, ends in self.graph.edges(port.part, data="ports", default=()):
            if port in ends:
                other = ends[1] if ends[0] == port else ends[0]
                raise CircuitError(f"port {port} is used twice: it is already connected to {other}")

    def _parse(self, text: str) -> Port:
        name, _, digits = text.rpartition(".") if isinstance(text, str) else ("", "", "")
        if not (name and digits.isdecimal() and len(digits) < 10):
            raise CircuitError(f"{text!r} is not a port; write the part's name and a number, as in 'iso.2'")
        try:
            attributes = self.graph.nodes[name]
        except KeyError:
            close = difflib.get_close_matches(name, map(str, self.graph), n=1)
            advice = f"did you mean {close[0]!r}?" if close else "add it first"
            raise CircuitError(f"port {text}: there is no part named {name!r}; {advice}") from None
        port = Port(name, int(digits))
        check_port(port, port_count(attributes.get("part"), name))
        return port
