"""``nrnet check``: what a measured device is, and how good it could be."""

import json
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

import nrnet

from ..errors import InputError
from . import measured
from .paths import output_path, refuse_inputs
from .terminal import note, say, show_table

if TYPE_CHECKING:
    from ..theory import Rating

_FIGURE_NAMES = ("Insertion loss", "Isolation", "Return loss")


def command(
    files: measured.Files,
    ports: measured.Ports = None,
    load: measured.Load = None,
    make_passive: measured.MakePassive = False,
    at: Annotated[
        str | None, typer.Option("--at", metavar="F", help="Quote the point nearest to this, such as 5GHz.")
    ] = None,
    min_isolation: Annotated[float, typer.Option(metavar="DB", help="Limit of the usable band.")] = 20.0,
    min_return_loss: Annotated[float, typer.Option(metavar="DB", help="Limit of the usable band.")] = 14.0,
    max_loss: Annotated[float, typer.Option(metavar="DB", help="Limit of the usable band.")] = 3.0,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="PATH", help="Write the device as it was rated.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print everything as JSON.")] = False,
) -> None:
    """Say what a measured device is, and how good it could be."""
    wanted = None if at is None else measured.frequency("--at", at)
    for option, limit in zip(
        ("--min-isolation", "--min-return-loss", "--max-loss"),
        (min_isolation, min_return_loss, max_loss),
        strict=True,
    ):
        if not 0 <= limit < math.inf:
            raise InputError(f"{option} must be a number of dB, zero or more, not {limit:g}")
    device = measured.read_device(files, ports, load, make_passive)
    rating = nrnet.theory.rate(
        device,
        at=wanted,
        min_isolation_db=min_isolation,
        min_return_loss_db=min_return_loss,
        max_insertion_loss_db=max_loss,
    )
    if output:
        extension = f".s{device.nports}p"
        path = output_path(output, f"{files[0].stem}-checked{extension}")
        if path.suffix.lower() not in (".ts", extension):
            raise InputError(f"cannot write {path}: a {device.nports}-port's name ends in {extension} or .ts")
        refuse_inputs(path, measured.input_paths(files, load))
        note(f"Wrote {nrnet.write_touchstone(device, path)}")
    if as_json:
        print(json.dumps(_document(rating)))
        return

    show_table(_rows(rating, min_isolation, min_return_loss, max_loss), text_columns=2)
    for sentence in rating.notes:
        say(f"\n{sentence}")
    if rating.kind not in ("active network", "incomplete measurement", "one-port") and not rating.passivity:
        say("--make-passive removes the gain.")


def _rows(rating: "Rating", isolation: float, return_loss: float, loss: float) -> Iterator[tuple[str, str]]:
    import numpy as np

    from fieldsolvers.checks import format_frequency, format_range

    k, count = rating.index, len(rating.f)
    yield "Device", rating.kind
    if rating.order:
        yield "Sense", " -> ".join(map(str, rating.order + rating.order[:1] * (rating.kind == "circulator")))
    yield "Data", f"{rating.ports}-port, {count:,} point{'s' * (count > 1)}, {format_range(rating.f)}"
    limits = f"loss <= {loss:g} dB", f"isolation >= {isolation:g} dB", f"return loss >= {return_loss:g} dB"
    applied = ", ".join(
        text for text, values in zip(limits, rating.figures, strict=True) if values is not None
    )
    band = format_range(np.array(rating.usable_band)) if rating.usable_band else "none"
    yield "Usable band", f"{band} ({applied})"
    gain = 20 * math.log10(max(1 + rating.passivity.deviation.max(), 1e-10))
    worst = f"the largest gain is {gain:z.3g} dB, at {format_frequency(rating.passivity.worst_frequency)}"
    yield (
        "Passive",
        "yes, and lossless" if rating.losslessness else f"{'yes' if rating.passivity else 'no'}; {worst}",
    )

    yield "", ""
    yield "At", format_frequency(rating.f[k])
    for name, values in zip(_FIGURE_NAMES, rating.figures, strict=True):
        if values is not None:
            yield name, measured.decibels(values[k])
    if rating.asymmetry is not None and rating.kind == "circulator":
        yield "Asymmetry", f"{rating.asymmetry[k]:.4f}"
    if rating.figure_of_merit is not None:
        alpha = rating.figure_of_merit[k]
        best = f"{measured.decibels(-20 * math.log10(max(alpha, 1e-11)))} of loss once perfectly compensated"
        yield "Figure of merit", "none, for the gain here" if math.isnan(alpha) else f"{alpha:.5f} ({best})"


def _document(rating: "Rating") -> dict[str, Any]:
    curves = rating.figures._asdict() | {
        "figure_of_merit": rating.figure_of_merit,
        "asymmetry": rating.asymmetry,
    }
    # JSON has neither NaN nor infinity.
    sweep = {
        name: None if values is None else [None if math.isnan(x) else min(x, 400.0) for x in values.tolist()]
        for name, values in ({"f": None} | curves).items()
    } | {"f": rating.f.tolist()}
    verdicts = {
        "passive": rating.passivity,
        "lossless": rating.losslessness,
        "reciprocal": rating.reciprocity,
    }
    if rating.placeholders:
        del verdicts["reciprocal"]
    return {
        "kind": rating.kind,
        "ports": rating.ports,
        "order": rating.order,
        "usable_band": rating.usable_band,
        **{name: values and values[rating.index] for name, values in sweep.items()},
        "reciprocal": None,
        **{
            name: {
                "holds": verdict.holds,
                "margin": verdict.margin,
                "worst_frequency": verdict.worst_frequency,
            }
            for name, verdict in verdicts.items()
        },
        "placeholders": rating.placeholders,
        "notes": rating.notes,
        "sweep": sweep,
    }
