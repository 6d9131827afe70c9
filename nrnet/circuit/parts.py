"""What counts as a part, and how its ports are named."""

from typing import Any, NamedTuple

import networkx as nx
import skrf

from ..errors import CircuitError


class Port(NamedTuple):
    """A port as the user writes it: the number counts from 1."""

    part: str
    number: int

    def __str__(self) -> str:
        return f"{self.part}.{self.number}"


def is_circuit(part: Any) -> bool:
    return not isinstance(part, skrf.Network) and isinstance(getattr(part, "graph", None), nx.MultiGraph)


def port_count(part: Any, name: str = "") -> int:
    """Return the number of ports, or refuse what is not a part."""
    if isinstance(part, skrf.Network):
        s = getattr(part, "s", None)
        if s is None or not s.size:
            raise CircuitError(f"part {name!r} is an empty network")
        return s.shape[1]
    if is_circuit(part):
        return len(part.graph.graph["exposed"])
    # Asking for the attribute keeps SymPy unloaded.
    if getattr(part, "is_Matrix", False):
        rows, columns = part.shape
        if rows != columns or rows == 0:
            raise CircuitError(f"part {name!r} is a {rows} × {columns} matrix; an S-matrix is square")
        return int(rows)
    raise CircuitError(
        f"part {name!r} must be an skrf.Network, a Circuit or a SymPy matrix, not {type(part).__name__}"
    )


def check_port(port: Port, count: int) -> None:
    if not 1 <= port.number <= count:
        known = f"has ports 1 to {count}" if count > 1 else "has only port 1" if count else "exposes no ports"
        raise CircuitError(f"port {port} does not exist: {port.part!r} {known}")
