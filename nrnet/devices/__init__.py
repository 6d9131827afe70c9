"""Nonreciprocal devices. Each function takes a ``skrf.Frequency`` and returns a ``skrf.Network``."""

from .amplifiers import amplifier, reflection_amplifier
from .datasheet import circulator, gyrator, isolator, phase_shifter, quasi_circulator
from .disks import disk_bandpass_filter, disk_bandstop_filter, junction_circulator
from .distributed import contra_directional_coupler, nonreciprocal_line, reactive_attenuator

__all__ = [
    "amplifier",
    "circulator",
    "contra_directional_coupler",
    "disk_bandpass_filter",
    "disk_bandstop_filter",
    "gyrator",
    "isolator",
    "junction_circulator",
    "nonreciprocal_line",
    "phase_shifter",
    "quasi_circulator",
    "reactive_attenuator",
    "reflection_amplifier",
]
