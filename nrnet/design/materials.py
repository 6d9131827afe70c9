"""The tables under ``[materials]``."""

from typing import Annotated, Literal

from pydantic import Field

from fieldsolvers.materials import Dielectric, Ferrite, internal_field

from .faults import KeyFault
from .tables import Axis, GyromagneticRatio, MagneticField, Number, PerAxis, Table


class DielectricTable(Table):
    kind: Literal["dielectric"]
    eps_r: PerAxis
    tan_delta: PerAxis | None = None

    def build(self) -> Dielectric:
        return Dielectric(**self.arguments())


class FerriteTable(Table):
    kind: Literal["ferrite"]
    eps_r: Number
    saturation: MagneticField
    bias: MagneticField | None = None
    applied: MagneticField | None = None
    demagnetising: PerAxis | None = None
    axis: Axis = "+z"
    linewidth: MagneticField | None = None
    tan_delta: Number | None = None
    gyromagnetic_ratio: GyromagneticRatio | None = None

    def build(self) -> Ferrite:
        self.one_of("bias", "applied")
        arguments = self.arguments("applied", "demagnetising")
        if self.applied is not None and self.demagnetising is not None:
            arguments["bias"] = internal_field(self.applied, self.saturation, self.demagnetising, self.axis)
        elif self.applied is not None:
            raise KeyFault("an applied field needs this; a thin plate has [0, 0, 1]", "demagnetising")
        elif self.demagnetising is not None:
            raise KeyFault("this goes with applied; bias is already the internal field", "demagnetising")
        return Ferrite(**arguments)


AnyMaterial = Annotated[DielectricTable | FerriteTable, Field(discriminator="kind")]
