"""The kinds of part. A family is a module with a tuple ``KINDS`` of `Part` classes, and a line below."""

import operator
from functools import reduce
from importlib import import_module
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from .base import Part

FAMILIES = (
    "amplifiers",
    "datasheet",
    "disks",
    "distributed",
    "edge_guided",
    "edge_section",
    "lines",
    "measured",
    "passives",
)

KINDS: list[type[Part]] = [kind for name in FAMILIES for kind in import_module(f"{__name__}.{name}").KINDS]

if TYPE_CHECKING:
    AnyPart = Part
else:
    AnyPart = Annotated[reduce(operator.or_, KINDS), Field(discriminator="kind")]
