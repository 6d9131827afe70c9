"""Junction circulators and tuned filters, from Bosma's series for a ferrite disk."""

from typing import Literal

import skrf
from pydantic import StrictBool, StrictStr

from fieldsolvers.edge.plate import bias_sign
from fieldsolvers.materials import Ferrite

from ... import devices
from ..faults import KeyFault, shown, within
from ..tables import Capacitance, Frequency, Length, MagneticField, Number, Ohms
from .base import Context, Device


class OnFerrite(Device):
    """A device on a plate that is biased along ±z. ``ferrite`` names a material."""

    ferrite: StrictStr

    def check(self, context: Context) -> None:
        self.plate(context)

    def build(self, context: Context) -> skrf.Network:
        return getattr(devices, self.kind)(context.band, self.plate(context), **self.arguments("ferrite"))

    def plate(self, context: Context) -> Ferrite:
        try:
            material = context.material(self.ferrite)
        except KeyFault as fault:
            raise KeyFault(str(fault), "ferrite") from None
        if not isinstance(material, Ferrite):
            raise KeyFault(f"{shown(self.ferrite)} is not a ferrite", "ferrite")
        with within("ferrite"):
            bias_sign(material)
        return material


class JunctionCirculator(OnFerrite):
    kind: Literal["junction_circulator"]
    thickness: Length | None = None
    radius: Length | None = None
    port_width: Length | None = None
    transformer_impedance: Ohms | None = None
    center_frequency: Frequency | None = None
    transformers: StrictBool | None = None


class _Filter(OnFerrite):
    thickness: Length
    radius: Length
    port_width: Length
    coupling_capacitance: Capacitance
    applied: MagneticField | None = None
    demagnetising: Number | None = None


class BandpassFilter(_Filter):
    kind: Literal["disk_bandpass_filter"]


class BandstopFilter(_Filter):
    kind: Literal["disk_bandstop_filter"]
    center_frequency: Frequency | None = None


KINDS = (JunctionCirculator, BandpassFilter, BandstopFilter)
