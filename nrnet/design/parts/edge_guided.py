"""Planar ferrite circuits, solved from their geometry."""

import re
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
import skrf
from pydantic import PlainValidator, StrictInt, StrictStr, WithJsonSchema

from fieldsolvers.arrays import Real
from fieldsolvers.planar.outline import Outline
from fieldsolvers.planar.plate import Bias
from fieldsolvers.walls import OPEN, SHORT, Port

from ...devices import edge_guided
from ...errors import InputError
from ..faults import KeyFault, shown, within
from ..quantities import Dimension
from ..tables import Frequency, Length, MagneticField, Number, Ohms, Table
from .base import Context, Part
from .disks import OnFerrite

_ADMITTANCE = Dimension("an admittance", '"10 mS"', {"S": 1.0, "mS": 1e-3, "uS": 1e-6})


def _edge(value: object) -> complex | Port:
    word = value.strip().lower() if isinstance(value, str) else ""
    if port := re.fullmatch(r"p(?:ort)? ?([0-9]{1,4})", word):
        return Port(int(port[1]))
    if word in ("open", "short"):
        return OPEN if word == "open" else SHORT
    if re.match(r"(?!j)[a-z]", word):
        raise InputError(
            f'must be "open", "short", "port 1" or an admittance such as "10 mS", not {shown(value)}'
        )
    return _ADMITTANCE.complex_value(value)


_TEXT = WithJsonSchema({"type": ["number", "string"]})
Admittance = Annotated[float, PlainValidator(_ADMITTANCE.real_value), _TEXT]
EdgeKind = Annotated[Any, PlainValidator(_edge), _TEXT]


class _Planar(Part):
    """Built by the function of `nrnet.devices` that ``kind`` names. ``ferrite`` names a material."""

    ferrite: StrictStr
    thickness: Length
    z0: Ohms | None = None
    tolerance: Number | None = None
    slow: ClassVar[bool] = True

    def check(self, context: Context) -> None:
        self.resolved(context)

    def build(self, context: Context) -> skrf.Network:
        device = getattr(edge_guided, self.kind)
        return device(context.band, **self.resolved(context), progress=context.progress)

    def resolved(self, context: Context) -> dict[str, Any]:
        material = OnFerrite(kind=self.kind, ferrite=self.ferrite).plate(context)
        return self.arguments() | {"ferrite": material}


class BiasMap(Table):
    """The internal field on a grid: a row of ``values`` for each y, and linear between the grid's lines."""

    x: tuple[Length, ...]
    y: tuple[Length, ...]
    values: tuple[tuple[MagneticField, ...], ...]

    def build(self, outline: Outline) -> Bias:
        from scipy.interpolate import RegularGridInterpolator

        margin = 1e-9 * outline.extent
        for key, grid, used in (("x", self.x, outline.vertices.real), ("y", self.y, outline.vertices.imag)):
            if len(grid) < 2 or np.any(np.diff(grid) <= 0):
                raise KeyFault("give two or more positions, in rising order", key)
            if used.min() < grid[0] - margin or used.max() > grid[-1] + margin:
                span = f"{used.min() * 1e3:g} mm to {used.max() * 1e3:g} mm"
                raise KeyFault(f"the grid must cover the outline, from {span}", key)
        if [len(row) for row in self.values] != [len(self.x)] * len(self.y):
            raise KeyFault(f"give {len(self.y)} rows, one for each y, of {len(self.x)} values", "values")
        if np.min(self.values) < 0:
            raise KeyFault("a bias must be zero or more", "values")
        table = RegularGridInterpolator((self.y, self.x), np.array(self.values), "linear", False, None)

        def bias(x: Real, y: Real) -> Real:
            return table((y, x))

        return bias


class FreeOutline(_Planar):
    kind: Literal["planar_circuit"]
    outline: tuple[tuple[Length, ...], ...]
    edges: tuple[EdgeKind, ...]
    bias: BiasMap | None = None

    def resolved(self, context: Context) -> dict[str, Any]:
        arguments, outline = super().resolved(context), Outline(self.outline, self.edges)
        with within("bias"):
            return arguments | {"bias": self.bias and self.bias.build(outline)}


class _Strip(_Planar):
    width: Length
    length: Length
    taper_length: Length
    port_width: Length
    flare: Number | None = None


class ShortedWallIsolator(_Strip):
    kind: Literal["shorted_wall_isolator"]


class PartialShortIsolator(_Strip):
    kind: Literal["partial_short_isolator"]
    short_depth: Length
    short_length: Length


class ResistiveEdgeIsolator(_Strip):
    kind: Literal["resistive_edge_isolator"]
    conductance: Admittance


class ReactiveEdgePhaseShifter(_Strip):
    kind: Literal["reactive_edge_phase_shifter"]
    susceptance: Admittance
    reference_frequency: Frequency | None = None


class _Curved(_Planar):
    radius: Length
    port_width: Length
    far_bias: MagneticField | None = None
    ramp_start: Length | None = None
    ramp_end: Length | None = None


class UIsolator(_Curved):
    kind: Literal["u_isolator"]
    width: Length
    taper_length: Length
    short_length: Length
    flare: Number | None = None


class Circulator(_Curved):
    kind: Literal["edge_guided_circulator"]
    ports: StrictInt | None = None


class QuasiCirculator(_Curved):
    kind: Literal["edge_guided_quasi_circulator"]
    short_length: Length


KINDS = (
    FreeOutline,
    ShortedWallIsolator,
    UIsolator,
    PartialShortIsolator,
    ResistiveEdgeIsolator,
    ReactiveEdgePhaseShifter,
    Circulator,
    QuasiCirculator,
)
