"""A checked design, and the circuit it describes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import skrf

from ..circuit import Circuit
from ..circuit.parts import parse_port
from ..circuit.solution import Solution, solve
from ..errors import DesignError, InputError
from ..files import FilePath, as_path
from ..studies.model import Progress
from ..studies.specifications import Specification
from .analyses import Analysis, analyse, port_temperatures
from .document import checked
from .faults import KeyFault, in_file, shown, suggestion, within
from .parts.base import Context, Part
from .parts.lines import Line
from .reading import read_toml

if TYPE_CHECKING:
    from fieldsolvers import LineModes

    from ..studies import Study

MAX_SAMPLES = 25_000_000  # about 2.4 GB of two-ports


def load_design(path: FilePath) -> "Design":
    """Read and check a design file. Nothing is solved yet, and no other file is read.

    Raises:
        DesignError: Here and in every method of the result. It names the file and the key.
    """
    path = as_path(path, DesignError)
    return Design(read_toml(path), path)


class Design:
    """A design file, as `load_design` returns it.

    Methods that take ``progress`` call it as ``progress(part_name, done, total)`` during field solutions.

    Attributes:
        path: The file.
        description: Its ``description``, or "".
        band: Its frequencies, a ``skrf.Frequency``.
        specifications: Each `Specification` by its name.
    """

    def __init__(self, data: dict[str, Any], path: Path) -> None:
        self._document = document = checked(data, path)
        self._data, self.specifications = data, {}
        self.path, self.description = path, document.description
        with in_file(path):
            with within("frequency"):
                self.band = document.frequency.build()
            materials = {}
            for name, material in document.materials.items():
                with within("materials", name):
                    materials[name] = material.build()
            self._context = Context(self.band, path.parent, materials)
            if not document.parts:
                raise KeyFault("a design needs at least one part", "parts")
            if (count := len(set(document.parts.values()))) * len(self.band) > MAX_SAMPLES:
                message = f"{count:,} different parts times these points is past the limit of {MAX_SAMPLES:,}"
                raise KeyFault(message, "frequency", "points")
            for name, part in document.parts.items():
                with within("parts", name):
                    part.check(self._context)
            for name, table in document.specifications.items():
                with within("specifications", name):
                    self.specifications[name] = table.build()

    def __repr__(self) -> str:
        return f"<Design {str(self.path)!r}: {len(self._document.parts)} parts, {len(self.band)} frequencies>"

    @property
    def input_files(self) -> list[Path]:
        """The design file and every file that it reads."""
        parts = self._document.parts.values()
        return [self.path, *(file for part in parts for file in part.input_files(self._context))]

    def circuit(self, *, progress: Progress | None = None) -> Circuit:
        """Compute every part, and wire the parts as a new `Circuit`."""
        document, circuit = self._document, Circuit()
        networks: dict[Part, skrf.Network] = {}
        with in_file(self.path):
            self._check_port_names()
            # Quick parts go first, so that a missing file does not come to light after a long solve.
            for name, part in sorted(document.parts.items(), key=lambda item: item[1].slow):
                with within("parts", name):
                    if (key := part.without_temperature()) not in networks:
                        networks[key] = self._build(key, self._context_of(name, progress))
                    own = part.temperature
                    circuit.add(name, networks[key], document.temperature if own is None else own)
            for index, (first, second) in enumerate(document.connect):
                with within("connect", index):
                    circuit.connect(first, second)
            with within("ports"):
                circuit.expose(*self._outer_ports(circuit))
        return circuit

    def solve(self, *, progress: Progress | None = None) -> skrf.Network:
        """The network at the design's ``ports`` over its band."""
        return self._solution(progress).network

    def analyse(self, *, progress: Progress | None = None) -> Analysis:
        """The network, with the noise and the power flow that the design asks for.

        A two-port has its noise without a ``[noise]`` table too, if a part has a temperature or noise data.
        """
        solution = self._solution(progress)
        with in_file(self.path):
            return analyse(solution, self._document.noise, self._document.power_flow, self.specifications)

    def study(
        self,
        *,
        specifications: Mapping[str, Specification] | None = None,
        unknown_phases: Iterable[str] | None = None,
    ) -> "Study":
        """A `Study` to sweep, tune or tolerance this design. The arguments replace what the file says."""
        from ..studies import Study
        from .varied import DesignModel

        return Study(
            DesignModel(self),
            specifications=self.specifications if specifications is None else specifications,
            band=self.band,
            unknown_phases=self._document.unknown_phases if unknown_phases is None else unknown_phases,
            port_temperatures=port_temperatures(self._document.noise),
        )

    def modes(self, *names: str, progress: Progress | None = None) -> dict[str, "LineModes"]:
        """The modes over the band of the named ``line`` parts, or of all of them."""
        lines = {name: part for name, part in self._document.parts.items() if isinstance(part, Line)}
        modes = {}
        with in_file(self.path):
            if not lines:
                raise KeyFault('there is no part of kind "line", so there are no modes', "parts")
            if unknown := [name for name in names if name not in lines]:
                raise InputError(f"no line is named {shown(unknown[0])}; {suggestion(unknown[0], lines)}")
            for name in names or lines:
                with within("parts", name):
                    modes[name] = lines[name].modes(self._context_of(name, progress))
        return modes

    def _build(self, part: Part, context: Context) -> skrf.Network:
        return part.build(context)

    def _solution(self, progress: Progress | None) -> Solution:
        circuit = self.circuit(progress=progress)
        with in_file(self.path):
            solution = solve(circuit, self.band)
        network = solution.network
        network.name, network.comments = self.path.stem, self.description
        network.port_names = list(solution.ports)
        return solution

    def _check_port_names(self) -> None:
        """A slip of the pen should not wait for the field solvers."""
        document = self._document
        for index, pair in enumerate(document.connect):
            with within("connect", index):
                for text in pair:
                    parse_port(text, document.parts)
        with within("ports"):
            for text in document.ports:
                parse_port(text, document.parts)

    def _context_of(self, name: str, progress: Progress | None) -> Context:
        return replace(self._context, progress=partial(progress, name)) if progress else self._context

    def _outer_ports(self, circuit: Circuit) -> list[str]:
        document = self._document
        if document.ports:
            return list(document.ports)
        if len(document.parts) > 1 or document.connect:
            raise InputError('list the outer ports in order, as in ports = ["a.1", "b.2"]')
        ((name, network),) = circuit.graph.nodes(data="part")
        return [f"{name}.{number + 1}" for number in range(network.nports)]
