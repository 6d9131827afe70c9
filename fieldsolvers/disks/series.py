"""Bosma's series for the impedance between ports on the rim of a disk.

    Z_ik = jωμ0 d/(2π) Σ_n (sin nψ/(nψ))² exp(jn(φ_i − φ_k)) / D_n

The terms fall only as 1/n³, so their static limit is summed in closed form and the rest falls as 1/n⁵.
"""

import numpy as np
from scipy.special import factorial, xlogy, zeta

from ..arrays import Complex, Real
from .harmonics import Rim

_POWERS = np.arange(56)
_TRILOGARITHM = np.where(_POWERS == 2, 1.5, zeta(3.0 - _POWERS)) / factorial(_POWERS)


def harmonic_sum(rim: Rim, half_angle: float, angles: Real) -> Complex:
    """The sum over n above, (point, port, port), for a 1-D ``rim`` and ports at ``angles``."""
    count = rim.harmonics_needed()
    n = np.arange(1, count + 1)
    apart = np.subtract.outer(angles, angles).ravel()
    weights = np.sinc(n * half_angle / np.pi)[:, None] ** 2 * np.exp(1j * np.outer(n, apart))
    # Σ weights/n over every n, less the terms that are summed one by one.
    left, middle, right = (_trilogarithm(apart + shift * half_angle) for shift in (-2, 0, 2))
    tail = (2 * middle - left - right) / (4 * half_angle**2) - (1 / n) @ weights

    loads = rim.size[:, None] * rim.bessel_ratios(count)
    total = -1 / loads[:, :1]
    for circular, terms, rest in (
        (rim.mu + rim.kappa, weights, tail),
        (rim.mu - rim.kappa, weights.conj(), tail.conj()),
    ):
        mu = circular[:, None]
        total = total + (mu / (n - mu * loads[:, 1:])) @ terms + mu * rest
    return total.reshape(-1, len(angles), len(angles))


def _trilogarithm(angle: Real) -> Complex:
    """Σ exp(jn angle)/n³, from its expansion about angle = 0."""
    u = 1j * ((angle + np.pi) % (2 * np.pi) - np.pi)
    return u[:, None] ** _POWERS @ _TRILOGARITHM - xlogy(u**2 / 2, -u)
