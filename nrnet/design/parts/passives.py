"""Ordinary reciprocal parts, from scikit-rf."""

import math
from abc import abstractmethod
from typing import Literal

import numpy as np
import skrf
from pydantic import StrictBool
from skrf.media import DefinedGammaZ0

from fieldsolvers.checks import non_negative, positive
from fieldsolvers.units import C0

from ...waves import renormalize
from ..faults import KeyFault
from ..tables import Capacitance, ComplexNumber, ComplexOhms, Decibels, Inductance, Length, Number, Ohms
from .base import Context, Part


class _Passive(Part):
    z0: Ohms = 50.0

    def build(self, context: Context) -> skrf.Network:
        return self.in_medium(DefinedGammaZ0(context.band, z0=positive("z0", self.z0)))

    @abstractmethod
    def in_medium(self, medium: DefinedGammaZ0) -> skrf.Network: ...


class Load(_Passive):
    kind: Literal["load"]
    impedance: ComplexOhms | None = None
    reflection: ComplexNumber = 0j

    def in_medium(self, medium: DefinedGammaZ0) -> skrf.Network:
        if self.impedance is None:
            if abs(self.reflection) > 1 + 1e-12:
                raise KeyFault("a load is passive, so its magnitude is at most 1", "reflection")
            return medium.load(self.reflection)
        self.one_of("impedance", "reflection")
        if self.impedance.real < 0:
            raise KeyFault("a load is passive, so its real part is zero or more", "impedance")
        return medium.load((self.impedance - self.z0) / (self.impedance + self.z0))


class Plain(_Passive):
    """Parts with no value to give."""

    kind: Literal["short", "open", "tee"]

    def in_medium(self, medium: DefinedGammaZ0) -> skrf.Network:
        return getattr(medium, self.kind)()


class Attenuator(_Passive):
    kind: Literal["attenuator"]
    insertion_loss_db: Decibels

    def in_medium(self, medium: DefinedGammaZ0) -> skrf.Network:
        return medium.attenuator(-non_negative("insertion_loss_db", self.insertion_loss_db))


class TransmissionLine(_Passive):
    kind: Literal["transmission_line"]
    length: Length
    impedance: Ohms | None = None
    effective_permittivity: Number = 1.0
    loss_db: Decibels = 0.0

    def in_medium(self, medium: DefinedGammaZ0) -> skrf.Network:
        index = math.sqrt(positive("effective_permittivity", self.effective_permittivity))
        radians = medium.frequency.w * index * non_negative("length", self.length) / C0
        nepers = non_negative("loss_db", self.loss_db) * math.log(10) / 20
        with np.errstate(divide="ignore"):  # scikit-rf divides by beta, for units that are not used here
            matched = DefinedGammaZ0(medium.frequency, z0=self.z0, gamma=nepers + 1j * radians).line(1, "m")
        if self.impedance is not None:
            # scikit-rf would renormalise through Z, which a half-wave line does not have.
            matched.s = renormalize(matched.s, positive("impedance", self.impedance), self.z0)
        return matched


class _Element(_Passive):
    """In series between its two ports, or with ``shunt`` from a through line to ground."""

    shunt: StrictBool = False

    def element(self, medium: DefinedGammaZ0, key: str) -> skrf.Network:
        make = getattr(medium, f"shunt_{self.kind}" if self.shunt else self.kind)
        return make(non_negative(key, getattr(self, key)))


class Resistor(_Element):
    kind: Literal["resistor"]
    resistance: Ohms

    def in_medium(self, medium: DefinedGammaZ0) -> skrf.Network:
        return self.element(medium, "resistance")


class Inductor(_Element):
    kind: Literal["inductor"]
    inductance: Inductance

    def in_medium(self, medium: DefinedGammaZ0) -> skrf.Network:
        return self.element(medium, "inductance")


class Capacitor(_Element):
    kind: Literal["capacitor"]
    capacitance: Capacitance

    def in_medium(self, medium: DefinedGammaZ0) -> skrf.Network:
        return self.element(medium, "capacitance")


KINDS = (Load, Plain, Attenuator, TransmissionLine, Resistor, Inductor, Capacitor)
