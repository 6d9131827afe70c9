"""Amplifiers given by gain and noise."""

from typing import Literal

from ..tables import Decibels, Degrees, Number, Temperature
from .base import Device


class _Amplifying(Device):
    gain_db: Decibels
    noise_temperature: Temperature | None = None
    noise_figure_db: Decibels | None = None
    added_photons: Number | None = None


class Amplifier(_Amplifying):
    kind: Literal["amplifier"]
    backward_noise_temperature: Temperature | None = None
    isolation_db: Decibels | None = None
    return_loss_db: Decibels | None = None


class ReflectionAmplifier(_Amplifying):
    kind: Literal["reflection_amplifier"]
    phase_deg: Degrees | None = None


KINDS = (Amplifier, ReflectionAmplifier)
