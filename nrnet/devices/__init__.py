"""Nonreciprocal devices. Each function takes a ``skrf.Frequency`` and returns a ``skrf.Network``."""

from .amplifiers import amplifier, reflection_amplifier
from .datasheet import circulator, gyrator, isolator, phase_shifter, quasi_circulator
from .disks import disk_bandpass_filter, disk_bandstop_filter, junction_circulator
from .distributed import contra_directional_coupler, nonreciprocal_line, reactive_attenuator
from .edge_guided import (
    edge_guided_circulator,
    edge_guided_quasi_circulator,
    partial_short_isolator,
    planar_circuit,
    reactive_edge_phase_shifter,
    resistive_edge_isolator,
    shorted_wall_isolator,
    u_isolator,
)
from .edge_section import edge_guided_section

__all__ = [
    "amplifier",
    "circulator",
    "contra_directional_coupler",
    "disk_bandpass_filter",
    "disk_bandstop_filter",
    "edge_guided_circulator",
    "edge_guided_quasi_circulator",
    "edge_guided_section",
    "gyrator",
    "isolator",
    "junction_circulator",
    "nonreciprocal_line",
    "partial_short_isolator",
    "phase_shifter",
    "planar_circuit",
    "quasi_circulator",
    "reactive_attenuator",
    "reactive_edge_phase_shifter",
    "reflection_amplifier",
    "resistive_edge_isolator",
    "shorted_wall_isolator",
    "u_isolator",
]
