"""``nrnet sweep``: solve a design for every combination of some values."""

import re
from typing import TYPE_CHECKING, Annotated

import typer

import nrnet

from ..errors import InputError
from ..files import refuse_inputs
from .study_options import CsvOutput, DesignFile, Scheduler, Workers, csv_path, running, varied, vary_option
from .terminal import say, show_table

if TYPE_CHECKING:
    from ..studies import Sample, Study, Sweep

MOST_ROWS = 40
MOST_PORTS = 4


def command(
    design_file: DesignFile,
    vary: Annotated[list[str] | None, vary_option("NAME=START:STOP:POINTS|A,B,...", "sweep")] = None,
    output: CsvOutput = None,
    responses: Annotated[
        str | None, typer.Option("--responses", metavar="PATH", help="Also write every S-parameter as CSV.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Solve a design for a range of values."""
    design, csv = nrnet.load_design(design_file), csv_path(output, design_file, "sweep")
    study, second = design.study(), responses and csv_path(responses, design_file, "responses")
    if second:
        refuse_inputs(second, design.input_files)
        if second.resolve() == csv.resolve():
            raise InputError("--responses and --output name the same file")
    with running(workers, scheduler, csv) as options:
        result = study.sweep(varied(vary, _steps), **options)
    say(f"Wrote {csv}")
    if second:
        result.write_responses(second)
        say(f"Wrote {second}")
    _show(study, result)
    if len(result.failures) == len(result.samples):
        raise InputError("no sample could be solved")


def _steps(text: str) -> object:
    if ":" not in text:
        return text.split(",")
    if not (match := re.fullmatch(r"([^:]+):([^:]+): *([0-9]{1,20}) *(?:: *(\w+))?", text)):
        raise InputError(f"--vary: write {text} as START:STOP:POINTS, as in 10mm:20mm:11, and perhaps :log")
    return {"start": match[1], "stop": match[2], "points": int(match[3]), "spacing": match[4] or "linear"}


def _show(study: "Study", result: "Sweep") -> None:
    from .verdicts import in_own_unit

    judged, heads = bool(result.specifications), list(_figures(result.nominal))
    say("\nWorst figures in the band" if judged else "\n|S| in dB at mid-band")
    rows = [[*result.names, *heads, ""]]
    for sample in result.samples[:MOST_ROWS]:
        values = [in_own_unit(study, name, value) for name, value in sample.values.items()]
        figures = [f"{figure:z.4g}" for figure in _figures(sample).values()] or [""] * len(heads)
        outcome = "not solved" if sample.error else "" if not judged else "pass" if sample.passed else "FAIL"
        rows.append([*values, *figures, outcome])
    show_table(rows)
    if (rest := len(result.samples) - MOST_ROWS) > 0:
        say(f"and {rest:,} more")
    if judged:
        passed = sum(sample.passed for sample in result.samples)
        say(f"\n{passed:,} of {len(result.samples):,} meet every specification")


def _figures(sample: "Sample") -> dict[str, float]:
    import numpy as np

    if sample.verdicts or sample.network is None:
        return {name: verdict.worst for name, verdict in sample.verdicts.items()}
    s = sample.network.s[len(sample.network.f) // 2]
    shown = s if len(s) <= 2 else s[:MOST_PORTS, :1]
    with np.errstate(divide="ignore"):
        return {f"S{out + 1}{into + 1}": 20 * np.log10(abs(x)) for (out, into), x in np.ndenumerate(shown)}
