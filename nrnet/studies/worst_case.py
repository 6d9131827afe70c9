"""Search the unknown phases for the extremes of a figure.

Real phases turn with frequency in unknown ways, so each frequency gets its own. One solution of the circuit
then tries a step at all frequencies at once, which SciPy's optimisers cannot use. The search is a compass
search: a phase's step grows when it helps, and else shrinks and turns round.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import skrf

from fieldsolvers.arrays import Real

from ..circuit.solution import Band
from .model import alone
from .phases import Turnable, part_at, with_parts
from .results import Envelope
from .samples import Problem
from .specifications import Specification, Verdict, above_least, covered

HIGHEST, LOWEST = 1, -1
_DRAWS = 24
_MOST_ROUNDS = 80
_PATIENCE = 4  # rounds that gain less than _SETTLED
_SETTLED = 1e-4  # of the range that the figure has covered


def directions(specification: Specification) -> Iterator[int]:
    if specification.at_most is not None:
        yield HIGHEST
    if specification.at_least is not None or specification.kind == "ripple":
        yield LOWEST


@dataclass(frozen=True)
class Search:
    """One try for a figure's extreme at each frequency of its specification."""

    name: str
    direction: int
    seed: tuple[int, int]

    def __call__(self, problem: Problem) -> Real:
        climb = _Climb(problem, problem.specifications[self.name], self.direction)
        generator, shape = np.random.default_rng(self.seed), climb.angles.shape
        nominal = climb.heights
        for _ in range(_DRAWS):
            climb.attempt(generator.uniform(-np.pi, np.pi, shape))
        steps, idle = generator.choice([-1.0, 1.0], shape), 0
        for _ in range(_MOST_ROUNDS):
            before = climb.heights
            for k in range(shape[1]):
                trial = climb.angles.copy()
                trial[:, k] += steps[:, k]
                steps[:, k] = np.where(climb.attempt(trial), 2 * steps[:, k], -steps[:, k] / 2).clip(-2, 2)
            steps = np.where(np.abs(steps) < 1e-3, generator.uniform(-2, 2, shape), steps)
            # What one frequency has found may lift another off a lower peak.
            for shift in (1, -1, generator.integers(shape[0])):
                climb.attempt(np.roll(climb.angles, shift, axis=0))
            gained = (climb.heights - before).max()
            idle = idle + 1 if gained <= _SETTLED * (climb.heights - nominal).max() + 1e-12 else 0
            if idle == _PATIENCE:
                break
        return climb.figures


class _Climb:
    """The best phases so far at each frequency."""

    def __init__(self, problem: Problem, specification: Specification, direction: int) -> None:
        self._specification, self._direction = specification, direction
        circuit = problem.model.circuit({})
        f = problem.response(circuit, check_stability=False).network.f
        self._problem, self._inside = problem, covered(specification, f)
        self._circuit = circuit
        self._parts = {path: _on_band(path, part_at(circuit, path), f) for path in problem.unknown_phases}
        self._ends = np.cumsum([part.count for part in self._parts.values()])
        self._turned: dict[str, tuple[Real, skrf.Network]] = {}
        self.angles = np.zeros((self._inside.sum(), self._ends[-1]))
        self.figures = self._figures(self.angles)

    @property
    def heights(self) -> Real:
        return (self._direction * self.figures).clip(-1e100, 1e100)

    def attempt(self, angles: Real) -> np.ndarray:
        """Take these phases where they are better, and say where."""
        figures = self._figures(angles)
        better = self._direction * figures > self._direction * self.figures
        self.angles = np.where(better[:, None], angles, self.angles)
        self.figures = np.where(better, figures, self.figures)
        return better

    def _figures(self, angles: Real) -> Real:
        everywhere = np.zeros((len(self._inside), angles.shape[1]))
        everywhere[self._inside] = angles
        shares = np.split(everywhere, self._ends[:-1], axis=1)
        for (path, part), own in zip(self._parts.items(), shares, strict=True):
            if path not in self._turned or not np.array_equal(self._turned[path][0], own):
                self._turned[path] = own, part.turned(own)
        circuit = with_parts(self._circuit, {path: network for path, (_, network) in self._turned.items()})
        return self._problem.response(circuit, check_stability=False).figure(self._specification)[
            self._inside
        ]


def _on_band(path: str, network: skrf.Network, f: Band) -> Turnable:
    if np.array_equal(network.f, np.asarray(f)):
        return Turnable(network)
    sampled = alone(path, network).solve(f, check_stability=False)
    sampled.noise, sampled.noise_freq = network.noise, network.noise_freq
    return Turnable(sampled)


def envelope(nominal: Verdict, name: str, found: Mapping[Search, Real]) -> Envelope:
    """Join the searches of the specification with this name."""

    def extreme(direction: int) -> Real | None:
        curves = [curve for one, curve in found.items() if (one.name, one.direction) == (name, direction)]
        return direction * np.max(direction * np.array(curves), axis=0) if curves else None

    specification, f = nominal.specification, nominal.f
    lowest, highest = extreme(LOWEST), extreme(HIGHEST)
    sides = [Verdict(specification, f, curve) for curve in (lowest, highest) if curve is not None]
    first, last = sides[0], sides[-1]
    if specification.kind == "ripple":
        curve = above_least(last.curve, first.curve)
    else:
        curve = np.where(first.margins < last.margins, first.curve, last.curve)
    return Envelope(Verdict(specification, f, curve), lowest, highest)
