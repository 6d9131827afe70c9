"""A ring of three symbolic circulators and lines must solve in seconds: ``python benchmarks/symbolic.py``."""

import sys

import numpy as np
import skrf
import sympy as sp
from sympy.core.cache import clear_cache
from timing import cpu_time, report

import nrnet
from nrnet import symbolic

GOAL = 10  # CPU seconds
BAND = skrf.Frequency(1, 2, 5, "GHz")


def ring(circulators: list, lines: list) -> nrnet.Circuit:
    circuit = nrnet.Circuit()
    for k in range(3):
        circuit.add(f"y{k}", circulators[k])
        circuit.add(f"line{k}", lines[k])
    for k in range(3):
        circuit.connect(f"y{k}.2", f"line{k}.1")
        circuit.connect(f"line{k}.2", f"y{(k + 1) % 3}.3")
        circuit.expose(f"y{k}.1")
    return circuit


def race(label: str, circulators: list[sp.Matrix], lines: list[sp.Matrix]) -> bool:
    def solve() -> sp.Matrix:
        clear_cache()
        return symbolic.solve(ring(circulators, lines))

    seconds, s = cpu_time(solve, repeat=1)  # a second round would find the first one's results
    rng = np.random.default_rng(0)
    symbols = sorted(set().union(*(part.free_symbols for part in circulators + lines)), key=str)
    values = {symbol: rng.uniform(0.1, 0.3, len(BAND)) for symbol in symbols}
    networks = ([symbolic.to_network(part, BAND, values) for part in kind] for kind in (circulators, lines))
    error = abs(symbolic.to_network(s, BAND, values).s - ring(*networks).solve().s).max()
    figures = (
        f"{len(symbols)} symbols, {seconds:.1f} s (goal {GOAL}), {sp.count_ops(s[1, 0])} operations in S21,"
        f" {error:.0e} from the numeric solve"
    )
    return report(label, figures, seconds <= GOAL and error < 1e-12)


def general(name: str, ports: int) -> sp.Matrix:
    return sp.Matrix(ports, ports, lambda out, into: sp.Symbol(f"{name}{out + 1}{into + 1}"))


def main() -> int:
    print(f"SymPy {sp.__version__}, one thread")
    leaky = [
        symbolic.circulator(transmission=t, leakage=i, reflection=r)
        for t, i, r in (sp.symbols(f"t{k} i{k} r{k}") for k in range(3))
    ]
    delays = [
        symbolic.phase_shifter(forward_phase=angle, backward_phase=angle)
        for angle in sp.symbols("theta:3", real=True)
    ]
    mismatched = [
        symbolic.nonreciprocal_line(
            1, forward_gamma=ahead, backward_gamma=back, forward_impedance=z, backward_impedance=z, z0=1
        )
        for ahead, back, z in (sp.symbols(f"f{k} b{k} z{k}") for k in range(3))
    ]
    met = [
        race("leaky circulators, matched lines", leaky, delays),
        race("leaky circulators, mismatched nonreciprocal lines", leaky, mismatched),
        race(
            "every entry a symbol", [general(name, 3) for name in "abc"], [general(name, 2) for name in "def"]
        ),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
