"""Merge two blocks over the wires between them, at all frequencies at once.

Blocks are indexed (out, in, frequency), whatever their order in memory. Both ends of a wire have the same real
reference, so the wave that leaves one enters the other. With i for wired ports and o for the others, the waves
x into block B and y into block A for a unit wave at each remaining port are

    (I − A_ii B_ii) x = [A_io, A_ii B_io],        y = B_ii x + [0, B_io],

and the merged block is [[A_oo, 0] + A_oi y; [0, B_oo] + B_oi x].
"""

from functools import lru_cache

import numpy as np

from fieldsolvers.arrays import Complex, Real

# A loop's margin is the distance of its round-trip gain from 1.
SMALL_MARGIN = 1e-3
NO_MARGIN = 1e-14
# Passivity keeps the coupling to a loop below sqrt(2 margin).
NO_COUPLING = 1e-6
# Entries of the merged block worked on at once, so that the temporaries stay in the cache.
CHUNK = 1 << 15

Ports = tuple[int, ...]


def join(a: Complex, b: Complex, a_ports: Ports, b_ports: Ports, growth: Real) -> Complex:
    """Return the merged block.

    Where a loop with gain magnifies rounding errors, raise ``growth`` (one value a frequency) to that factor.
    It becomes infinite where the loop oscillates.
    """
    if len(a_ports) == 1:
        return _join_one_wire(a, b, a_ports, b_ports, growth)
    size = len(a) + len(b) - 2 * len(a_ports)
    merged = np.empty((len(growth), size, size), complex)
    step = max(1, CHUNK // (size + len(a_ports)) ** 2)
    for start in range(0, len(growth), step):
        at = slice(start, start + step)
        _join_wires(a[..., at], b[..., at], a_ports, b_ports, growth[at], merged[at])
    return merged.transpose(1, 2, 0)


def join_to_itself(a: Complex, first: Ports, second: Ports, growth: Real) -> Complex:
    """Wire ports ``first`` of a block to its ports ``second``, by merging it with a block of bare wires."""
    count = 2 * len(first)
    wires = np.roll(np.eye(count, dtype=complex), len(first), axis=0)
    b = np.broadcast_to(wires[..., None], (count, count, len(growth)))
    return join(a, b, first + second, tuple(range(count)), growth)


@lru_cache(maxsize=1024)
def _others(size: int, port: int) -> slice | list[int]:
    """Index all ports but one; by a slice where possible, since that copies nothing."""
    if port == 0:
        return slice(1, None)
    if port == size - 1:
        return slice(port)
    return slice(None, None, 2) if size == 3 else [*range(port), *range(port + 1, size)]


def _join_one_wire(a: Complex, b: Complex, a_ports: Ports, b_ports: Ports, growth: Real) -> Complex:
    """The closed form, in operations on whole frequency vectors."""
    (p,), (q,) = a_ports, b_ports
    a_rest, b_rest = _others(len(a), p), _others(len(b), q)
    n, size = len(a) - 1, len(a) + len(b) - 2
    a_reflection, b_reflection = a[p, p], b[q, q]
    loop = 1 - a_reflection * b_reflection
    margin = np.abs(loop)
    delicate = np.flatnonzero(margin < SMALL_MARGIN) if margin.min() < SMALL_MARGIN else None
    if delicate is not None:
        loop[delicate] = 1
    bounces = np.reciprocal(loop, out=loop)

    merged = np.empty((size, size, len(growth)), complex)
    a_out, b_out = a[a_rest, p, None], b[b_rest, q, None]
    if n:
        from_a = a[p, a_rest] * bounces
        corner = np.multiply(a_out, from_a * b_reflection, out=merged[:n, :n])
        corner += a[a_rest][:, a_rest]
        np.multiply(b_out, from_a, out=merged[n:, :n])
    if n < size:
        from_b = b[q, b_rest] * bounces
        corner = np.multiply(b_out, from_b * a_reflection, out=merged[n:, n:])
        corner += b[b_rest][:, b_rest]
        np.multiply(a_out, from_b, out=merged[:n, n:])

    if delicate is not None:
        redone, grown = np.empty((len(delicate), size, size), complex), growth[delicate]
        _join_wires(a[..., delicate], b[..., delicate], a_ports, b_ports, grown, redone)
        merged[..., delicate], growth[delicate] = redone.transpose(1, 2, 0), grown
    return merged


def _split(block: Complex, ports: Ports) -> tuple[Complex, Complex, Complex, Complex]:
    """Return the ii, io, oi and oo quarters, frequency first."""
    order = np.array([*ports, *(port for port in range(len(block)) if port not in ports)])
    flat = block.transpose(2, 0, 1).reshape(block.shape[2], -1)
    s = flat.take(order[:, None] * len(block) + order, axis=1)
    k = len(ports)
    return s[:, :k, :k], s[:, :k, k:], s[:, k:, :k], s[:, k:, k:]


def _join_wires(
    a: Complex, b: Complex, a_ports: Ports, b_ports: Ports, growth: Real, merged: Complex
) -> None:
    """The general form, written into ``merged`` (frequency, out, in)."""
    a_ii, a_io, a_oi, a_oo = _split(a, a_ports)
    b_ii, b_io, b_oi, b_oo = _split(b, b_ports)
    count, wires, n = a_io.shape
    loop = np.eye(wires) - a_ii @ b_ii
    # The last column drives the loops directly, and so shows the resonances that no port excites.
    probe = np.broadcast_to(np.exp(1j * np.arange(wires) ** 2)[:, None], (count, wires, 1))
    drive = np.concatenate([a_io, a_ii @ b_io, probe], axis=2)
    x = _solve(loop, drive)
    delicate = np.flatnonzero(~(np.abs(x[..., -1]) < 0.1 / SMALL_MARGIN).all(axis=1))
    x, drive = x[..., :-1], drive[..., :-1]

    if delicate.size:
        margin = np.abs(np.linalg.eigvals(np.nan_to_num(loop[delicate]))).min(axis=1)
        at = delicate[(margin < NO_MARGIN) | np.isnan(x[delicate]).any(axis=(1, 2))]
        leak = np.concatenate([a_oi[at] @ b_ii[at], b_oi[at]], axis=1)
        x[at], oscillates = _solve_singular(np.nan_to_num(loop[at]), drive[at], leak)
        growth[at[oscillates]] = np.inf

    y = b_ii @ x
    y[..., n:] += b_io
    np.matmul(a_oi, y, out=merged[:, :n])
    np.matmul(b_oi, x, out=merged[:, n:])
    merged[:, :n, :n] += a_oo
    merged[:, n:, n:] += b_oo

    if delicate.size:
        # A passive block stays below 1 however sharp its resonance, and then no error grows.
        largest = np.abs(merged[delicate]).max(axis=(1, 2), initial=0)
        growth[delicate] = np.fmax(growth[delicate], np.fmin(largest, 1 / margin))


def _solve(loop: Complex, drive: Complex) -> Complex:
    """Solve by LU, giving NaN where that fails. An explicit inverse would lose digits near a resonance."""
    try:
        return np.linalg.solve(loop, drive).astype(complex, copy=False)
    except np.linalg.LinAlgError:
        regular = np.linalg.slogdet(loop).sign != 0
        x = np.full(drive.shape, np.nan, complex)
        x[regular] = np.linalg.solve(loop[regular], drive[regular])
        return x


def _solve_singular(loop: Complex, drive: Complex, leak: Complex) -> tuple[Complex, np.ndarray]:
    """Solve without the waves that circle for ever, and say where that is wrong.

    In a passive block such a wave is trapped: no port feeds it and none hears it, so it does not matter.
    """
    u, sigma, vh = np.linalg.svd(loop)
    v = vh.conj().mT
    endless = sigma < NO_MARGIN * np.maximum(1, sigma[:, :1])
    endless[:, -1] = True
    fed, heard = u.conj().mT @ drive, (leak @ v).mT
    oscillates = np.zeros(len(loop), bool)
    for coupling in (np.abs(fed), np.abs(heard)):
        limit = NO_COUPLING * coupling.max(axis=(1, 2), initial=1)
        oscillates |= (coupling * endless[..., None]).max(axis=(1, 2), initial=0) > limit
    return v @ (fed / np.where(endless, np.inf, sigma)[..., None]), oscillates
