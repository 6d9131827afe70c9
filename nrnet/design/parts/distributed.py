"""Uniform sections given by their wave parameters."""

from typing import Literal

from ..tables import ComplexOhms, ComplexPerLength, Frequency, Length, Ohms, PerLength
from .base import Device


class NonreciprocalLine(Device):
    kind: Literal["nonreciprocal_line"]
    length: Length
    forward_gamma: ComplexPerLength
    backward_gamma: ComplexPerLength
    forward_impedance: ComplexOhms | None = None
    backward_impedance: ComplexOhms | None = None
    reference_frequency: Frequency | None = None
    model: Literal["unitary", "moon"] | None = None


class ReactiveAttenuator(Device):
    kind: Literal["reactive_attenuator"]
    length: Length
    alpha: PerLength
    beta: PerLength
    forward_reactance: Ohms
    backward_reactance: Ohms


class ContraDirectionalCoupler(Device):
    kind: Literal["contra_directional_coupler"]
    length: Length
    coupling: ComplexPerLength
    beta: PerLength
    detuning: PerLength | None = None


KINDS = (NonreciprocalLine, ReactiveAttenuator, ContraDirectionalCoupler)
