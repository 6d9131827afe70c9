"""Lines solved from their cross-section."""

from typing import TYPE_CHECKING, Any, ClassVar, Literal

import skrf
from pydantic import StrictBool, StrictStr

import fieldsolvers
import nrnet
from fieldsolvers.checks import non_negative, positive

from ..faults import KeyFault, within
from ..tables import Length, Number, Ohms, PerAxis, Table, Thickness
from .base import Context, Part

if TYPE_CHECKING:
    from fieldsolvers import CrossSection, Layer, LineModes


class LayerTable(Table):
    thickness: Thickness
    material: StrictStr | None = None
    eps_r: PerAxis | None = None
    tan_delta: PerAxis | None = None

    def build(self, context: Context) -> "Layer":
        self.one_of("material", "eps_r")
        if self.material is None:
            return fieldsolvers.Layer(fieldsolvers.Dielectric(**self.arguments("thickness")), self.thickness)
        if self.tan_delta is not None:
            raise KeyFault("a named material brings its own; give it under [materials]", "tan_delta")
        return fieldsolvers.Layer(context.material(self.material), self.thickness)


class SpanTable(Table):
    center: Length
    width: Length


class Line(Part):
    kind: Literal["line"]
    length: Length
    below: tuple[LayerTable, ...]
    above: tuple[LayerTable, ...]
    strips: tuple[SpanTable, ...] = ()
    slots: tuple[SpanTable, ...] = ()
    box_width: Length | None = None
    tied_grounds: StrictBool = False
    tolerance: Number = 1e-5
    z0: Ohms = 50.0
    model: Literal["unitary", "moon"] = "unitary"
    ports: Literal["conductors", "slots"] = "conductors"
    slow: ClassVar[bool] = True

    def check(self, context: Context) -> None:
        non_negative("length", self.length)
        positive("z0", self.z0)
        self.cross_section(context)

    def build(self, context: Context) -> skrf.Network:
        return nrnet.line(self.modes(context), self.length, z0=self.z0, model=self.model, ports=self.ports)

    def modes(self, context: Context) -> "LineModes":
        section = self.cross_section(context)
        return section.modes(context.band.f, tolerance=self.tolerance, progress=context.progress)

    def cross_section(self, context: Context) -> "CrossSection":
        key = self.one_of("strips", "slots")
        metal: list[Any] = []
        for index, span in enumerate(getattr(self, key)):
            with within(key, index):
                metal.append(
                    (fieldsolvers.Strip if key == "strips" else fieldsolvers.Slot)(**span.arguments())
                )
        below, above = self._layers("below", context), self._layers("above", context)
        return fieldsolvers.CrossSection(below, metal, above, self.box_width, tied_grounds=self.tied_grounds)

    def _layers(self, key: str, context: Context) -> list["Layer"]:
        layers = []
        for index, layer in enumerate(getattr(self, key)):
            with within(key, index):
                layers.append(layer.build(context))
        return layers


KINDS = (Line,)
