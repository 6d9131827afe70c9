"""S-matrices of devices, from amplitudes that may be symbols."""

import sympy as sp

from .inputs import Scalar, scalar


def isolator(*, transmission: Scalar = 1, leakage: Scalar = 0, reflection: Scalar = 0) -> sp.Matrix:
    """A two-port with S21 = ``transmission`` and S12 = ``leakage``."""
    r = scalar("reflection", reflection)
    return sp.Matrix([[r, scalar("leakage", leakage)], [scalar("transmission", transmission), r]])
