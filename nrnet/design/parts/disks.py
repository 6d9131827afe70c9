"""Junction circulators and tuned filters, from Bosma's series for a ferrite disk."""

from typing import Literal

from pydantic import StrictBool

from ..tables import Capacitance, Frequency, Length, MagneticField, Number, Ohms
from .plates import OnFerrite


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
