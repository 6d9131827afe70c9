"""Specifications and the results of studies, in a few lines each."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import typer

from fieldsolvers.checks import format_frequency

from ..studies import Specification, Verdict
from .study_options import SPECIFICATION_FAILED
from .terminal import say, show_table

if TYPE_CHECKING:
    from ..studies import Study


def show_verdicts(verdicts: Mapping[str, Verdict], before: Mapping[str, Verdict] | None = None) -> None:
    """``before`` adds a column of nominal figures."""
    rows = [["specification", "limit", *["nominal"] * bool(before), "worst", "at", "margin", ""]]
    for name, verdict in verdicts.items():
        figures = [f"{one[name].worst:z.4g}" for one in (before, verdicts) if one]
        place, outcome = format_frequency(verdict.worst_frequency), "pass" if verdict.passed else "FAIL"
        rows.append([name, limits(verdict.specification), *figures, place, f"{verdict.margin:z.3g}", outcome])
    say()
    show_table(rows, text_columns=2)


def exit_if_failed(verdicts: Mapping[str, Verdict]) -> None:
    if failed := [name for name, verdict in verdicts.items() if not verdict.passed]:
        say(f"\nNot met: {', '.join(failed)}")
        raise typer.Exit(SPECIFICATION_FAILED)


def limits(specification: Specification) -> str:
    low, high, unit = specification.at_least, specification.at_most, specification.unit
    if low is None or high is None:
        return f"<= {high:g} {unit}" if low is None else f">= {low:g} {unit}"
    return f"{low:g} to {high:g} {unit}"


def in_own_unit(study: "Study", name: str, value: float) -> str:
    unit, size = study.unit(name)
    return f"{value / size:z.6g} {unit}".rstrip()
