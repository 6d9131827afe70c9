"""Nonreciprocal devices. Each function takes a ``skrf.Frequency`` and returns a ``skrf.Network``."""

from .amplifiers import amplifier, reflection_amplifier
from .datasheet import circulator, gyrator, isolator, phase_shifter, quasi_circulator
from .distributed import contra_directional_coupler, nonreciprocal_line, reactive_attenuator

__all__ = [
    "amplifier",
    "circulator",
    "contra_directional_coupler",
    "gyrator",
    "isolator",
    "nonreciprocal_line",
    "phase_shifter",
    "quasi_circulator",
    "reactive_attenuator",
    "reflection_amplifier",
]
