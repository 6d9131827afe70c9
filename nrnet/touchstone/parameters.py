"""Pairs of numbers to complex values, and Y, Z, H and G to S, and back.

With normalised voltage a + b and current a − b, each of the four kinds is P (a − σ b) = a + σ b.
The sign σ is +1 at a port where P takes the current, and −1 where it takes the voltage.
"""

import numpy as np

from fieldsolvers.arrays import Complex, Real

_SIGNS = {"Z": (1.0,), "Y": (-1.0,), "H": (1.0, -1.0), "G": (-1.0, 1.0)}
_SMALLEST_MAGNITUDE = 1e-20  # stands for zero in dB


def from_pairs(values: Real, form: str) -> Complex:
    """Join neighbours along the last axis."""
    if form == "RI":
        return np.ascontiguousarray(values).view(np.complex128)
    first, second = values[..., 0::2], values[..., 1::2]
    magnitude = 10 ** (first / 20) if form == "DB" else first
    return np.asarray(magnitude * np.exp(1j * np.deg2rad(second)), complex)


def to_pairs(values: Complex, form: str) -> Real:
    """Split each value along the last axis in two."""
    if form == "RI":
        first, second = values.real, values.imag
    else:
        first, second = np.abs(values), np.angle(values, deg=True)
    if form == "DB":
        first = 20 * np.log10(np.maximum(first, _SMALLEST_MAGNITUDE))
    return np.stack([first, second], axis=-1).reshape(*values.shape[:-1], -1)


def natural_units(parameter: str, references: Real) -> Real:
    """Return the (port, port) factors from a normalised matrix to one in ohm and siemens."""
    root = references ** (_signs(parameter, len(references)) / 2)
    return np.outer(root, root)


def to_scattering(normalised: Complex, parameter: str) -> Complex:
    """Return S, with NaN at any frequency where there is none."""
    return -_signs(parameter, normalised.shape[-1])[:, None] * _cayley(normalised)


def from_scattering(s: Complex, parameter: str) -> Complex:
    """Return the normalised matrix, with NaN at any frequency where there is none."""
    return _cayley(-_signs(parameter, s.shape[-1])[:, None] * s)


def _signs(parameter: str, ports: int) -> Real:
    return np.resize(_SIGNS[parameter], ports)


def _cayley(matrix: Complex) -> Complex:
    """Return (I + M)⁻¹ (I − M), a map that is its own inverse."""
    identity = np.eye(matrix.shape[-1])
    singular = ~np.isfinite(np.linalg.slogdet(identity + matrix).logabsdet)
    result = np.linalg.solve(identity + np.where(singular[:, None, None], 0, matrix), identity - matrix)
    result[singular] = np.nan
    return result.astype(complex, copy=False)
