"""The noise budget and the power flow of a design, in a few lines each."""

import numpy as np

from fieldsolvers.arrays import Real
from fieldsolvers.checks import format_frequency

from ..circuit import NoiseBudget, PowerFlow
from ..circuit.parts import OuterPort
from .terminal import say, show_table

MOST_ROWS = 12


def show_noise(budget: NoiseBudget, source: OuterPort, output: OuterPort) -> None:
    f = budget.network.f
    middle = len(f) // 2
    kelvin, figure = budget.noise_temperature(source, output), budget.noise_figure_db(source, output)
    say(f"\nNoise from port {source} to port {output} at {format_frequency(f[middle])}")
    if np.isinf(kelvin[middle]):
        say("No signal passes, so there is no noise figure")
    else:
        say(
            f"Noise temperature {kelvin[middle]:.4g} K (at most {kelvin.max():.4g} K in the band), "
            f"noise figure {figure[middle]:.4g} dB"
        )
        shares = _largest_first(budget.shares(source, output), 1e-9 * kelvin.min())
        _show_shares("added by", "K", shares, middle, kelvin[middle])
    say("\nPhotons that leave each port")
    ports = list(enumerate(budget.ports, 1))[:MOST_ROWS]
    show_table(([f"{n} ({name})", f"{budget.occupancy(n)[middle]:.4g}"] for n, name in ports), text_columns=1)


def show_power_flow(flow: PowerFlow) -> None:
    f = flow.network.f
    middle = len(f) // 2
    total = sum(watts[middle] for watts in flow.incident.values())
    say(f"\nPower flow of {total:.4g} W at {format_frequency(f[middle])}; a part with gain takes less than 0")
    sinks = {f"out of {port}": watts for port, watts in flow.outgoing.items()}
    sinks |= {f"in {name}": watts for name, watts in flow.absorbed.items()}
    _show_shares("goes", "W", _largest_first(sinks, 1e-12 * total), middle, total)


def _largest_first(shares: dict[str, Real], negligible: float) -> dict[str, Real]:
    names = sorted(shares, key=lambda name: -np.abs(shares[name]).max())
    names = [name for name in names if np.abs(shares[name]).max() > negligible]
    kept = {name: shares[name] for name in names[:MOST_ROWS]}
    if rest := names[MOST_ROWS:]:
        kept[f"{len(rest):,} more"] = np.sum([shares[name] for name in rest], axis=0)
    return kept


def _show_shares(heading: str, unit: str, shares: dict[str, Real], at: int, total: float) -> None:
    rows = [[heading, unit, "%", f"most in the band, {unit}"]]
    for name, share in shares.items():
        percent = f"{100 * share[at] / total:z.1f}" if total else ""
        rows.append([name, f"{share[at]:.4g}", percent, f"{share[np.abs(share).argmax()]:.4g}"])
    if shares:
        show_table(rows, text_columns=1)
