"""Run a merge plan on numbers."""

from collections.abc import Callable

import numpy as np

from fieldsolvers.arrays import Complex, Real
from fieldsolvers.checks import format_frequency

from ..errors import CircuitError
from .join import join, join_to_itself
from .pivoted import reordered
from .plan import Merge, Plan
from .sampling import SampledParts

# By how much a loop with gain may magnify rounding errors before we try again, and before we give up.
RETRY_GROWTH = 1e3
MAX_GROWTH = 1e11
# Factors on the wires' reference impedances; not round, so that no designed value meets them.
RETRY_SCALES = (1.6180339887, 0.5772156649)


def scattering(parts: SampledParts, plan: Plan) -> Complex:
    """Return S at the outer ports, (frequency, out, in)."""
    s, growth = _run(plan, parts.matrix, len(parts.f))
    # A group of active parts may oscillate into the wires' references although the whole circuit does not.
    # The references are arbitrary, so others avoid that and give the same answer.
    for scale in RETRY_SCALES:
        at = np.flatnonzero(growth > RETRY_GROWTH)
        if not at.size:
            break
        again, regrowth = _run(plan, parts.rescaled(at, scale), len(at))
        better = 10 * regrowth < np.minimum(growth[at], MAX_GROWTH)
        s[at[better]], growth[at[better]] = again[better], regrowth[better]

    if growth.max() > MAX_GROWTH or not np.isfinite(s).all():
        parts.check_finite()
        if growth.max() > MAX_GROWTH:
            raise _oscillation(parts, plan, np.flatnonzero(growth > MAX_GROWTH))
        raise CircuitError("the circuit's gain is too large for floating-point numbers")
    return s


def _run(
    plan: Plan,
    matrix: Callable[[int], Complex],
    count: int,
    watch: Callable[[Merge, Real], None] | None = None,
) -> tuple[Complex, Real]:
    blocks: dict[int, Complex] = {}
    growth = np.zeros(count)

    def take(block: int) -> Complex:
        return blocks.pop(block) if block in blocks else matrix(block).transpose(1, 2, 0)

    with np.errstate(all="ignore"):
        for merge in plan.merges:
            left, ports = take(merge.left), (merge.left_ports, merge.right_ports)
            if merge.right is None:
                blocks[merge.result] = join_to_itself(left, *ports, growth)
            else:
                blocks[merge.result] = join(left, take(merge.right), *ports, growth)
            if watch:
                watch(merge, growth)

    groups = [take(block) for block in plan.outputs]
    outer = [port for ports in plan.outputs.values() for port in ports]
    return reordered(_side_by_side(groups), np.argsort(outer)), growth


def _side_by_side(blocks: list[Complex]) -> Complex:
    if len(blocks) == 1:
        return blocks[0]
    size, start = sum(map(len, blocks)), 0
    whole = np.zeros((size, size, blocks[0].shape[2]), complex)
    for block in blocks:
        own = slice(start, start + len(block))
        whole[own, own], start = block, own.stop
    return whole


def _oscillation(parts: SampledParts, plan: Plan, at: np.ndarray) -> CircuitError:
    """Solve the first bad frequency again, to find the wire that closes the loop."""
    history: list[tuple[float, int]] = []
    _run(
        plan, parts.rescaled(at[:1], 1), 1, lambda merge, growth: history.append((growth[0], merge.terminal))
    )
    _, terminal = max(history, key=lambda entry: entry[0])
    wiring = parts.wiring
    more = f" and {len(at) - 1:,} more frequencies" if len(at) > 1 else ""
    return CircuitError(
        f"the circuit oscillates at {format_frequency(parts.f[at[0]])}{more}: the loop through "
        f"{wiring.port(terminal)} and {wiring.port(wiring.partner[terminal])} has a gain of 1, "
        "so there is no S-matrix; lower the gain or improve the match"
    )
