"""What an edge of a thin ferrite circuit can be: open, shorted, an admittance in S per square, or a port."""

import math
from dataclasses import dataclass
from numbers import Integral

from .errors import InputError

OPEN = 0.0
SHORT = math.inf


@dataclass(frozen=True)
class Port:
    """An edge that is a port. Ports count from 1."""

    number: int

    def __post_init__(self) -> None:
        if isinstance(self.number, bool) or not isinstance(self.number, Integral) or self.number < 1:
            raise InputError(f"a port's number must be a whole number from 1, not {self.number!r}")
