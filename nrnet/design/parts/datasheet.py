"""Devices given by data-sheet figures."""

from typing import Literal

from pydantic import StrictBool, StrictInt

from ..tables import Decibels, Degrees
from .base import Device


class _Figures(Device):
    insertion_loss_db: Decibels | None = None
    return_loss_db: Decibels | None = None


class _Isolating(_Figures):
    isolation_db: Decibels | None = None


class Circulator(_Isolating):
    kind: Literal["circulator"]
    ports: StrictInt | None = None
    reverse: StrictBool | None = None


class QuasiCirculator(_Isolating):
    kind: Literal["quasi_circulator"]


class Isolator(_Isolating):
    kind: Literal["isolator"]


class Gyrator(_Figures):
    kind: Literal["gyrator"]


class PhaseShifter(_Figures):
    kind: Literal["phase_shifter"]
    forward_phase_deg: Degrees
    backward_phase_deg: Degrees | None = None


KINDS = (Circulator, QuasiCirculator, Isolator, Gyrator, PhaseShifter)
