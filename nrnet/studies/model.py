"""What a study varies: named quantities, and the circuit that their values give."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import skrf

from fieldsolvers.checks import finite

from ..circuit import Circuit
from ..circuit.parts import listing
from ..errors import InputError

Values = Mapping[str, float]
Progress = Callable[[str, int, int], None]


class Model(ABC):
    """Values are in SI units, dB or degrees."""

    @abstractmethod
    def circuit(self, values: Values, progress: Progress | None = None) -> Circuit:
        """The circuit with these quantities changed, and the others at their nominal values."""

    @abstractmethod
    def nominal(self, name: str) -> float | None:
        """None if the quantity is left to a default. Refuses a name that is no quantity."""

    def parse(self, name: str, value: object) -> float:
        return math.inf if isinstance(value, float) and value == math.inf else finite("a value", value)

    def unit(self, name: str) -> tuple[str, float]:
        """The unit in which the user writes the quantity, and its size."""
        return "", 1.0

    def table(self, key: str) -> Mapping[str, Any]:
        """What the model itself says under "sweep", "tune" or "tolerances"."""
        return {}

    def check_together(self, names: Iterable[str]) -> None:  # noqa: B027 - most models have nothing to check
        """Refuse names that stand for one quantity."""

    def input_files(self) -> list[Path]:
        return []

    def write(self, values: Values, path: Path) -> None:
        raise InputError("only the study of a design file can write one")

    def blame(self, *keys: str) -> AbstractContextManager[None]:
        """Name these keys in an `InputError`."""
        return _prefixed(": ".join(keys))


class FunctionModel(Model):
    def __init__(self, build: Callable[..., Circuit | skrf.Network], nominal: Values) -> None:
        if not callable(build) or not isinstance(nominal, Mapping):
            raise InputError("a study needs a function that builds the circuit, and a dict of its arguments")
        self._build, self._nominal = build, dict(nominal)

    def circuit(self, values: Values, progress: Progress | None = None) -> Circuit:
        built = self._build(**{**self._nominal, **values})
        if isinstance(built, skrf.Network):
            return alone("network", built)
        if not isinstance(built, Circuit):
            raise InputError(f"the function must return a Circuit or a Network, not {type(built).__name__}")
        return built

    def nominal(self, name: str) -> float:
        if name not in self._nominal:
            raise InputError(f"this has no nominal value; there are {listing(self._nominal) or 'none'}")
        return finite("its nominal value", self._nominal[name])


def alone(name: str, network: skrf.Network) -> Circuit:
    """The circuit of one part."""
    circuit = Circuit()
    circuit.add(name, network)
    circuit.expose(*(f"{name}.{index + 1}" for index in range(network.nports)))
    return circuit


@contextmanager
def _prefixed(subject: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not subject:
            raise
        raise InputError(f"{subject}: {error}") from error
