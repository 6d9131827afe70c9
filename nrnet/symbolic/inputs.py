"""Check what the user passes. Text is never parsed, since SymPy would run it as code."""

from typing import Any

import sympy as sp

from ..errors import InputError

Scalar = Any  # a SymPy expression or a Python number

MAX_PORTS = 32
MAX_POWER = 10_000


def scalar(name: str, value: Scalar) -> sp.Expr:
    """Return a finite number or expression as SymPy's."""
    try:
        result = sp.sympify(value, strict=True)
    except sp.SympifyError:
        result = None
    if not isinstance(result, sp.Expr) or result.is_Matrix or not result.is_commutative:
        raise InputError(f"{name} must be a number or a SymPy expression, not {type(value).__name__}")
    if result.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise InputError(f"{name} must be finite, not {result}")
    if any(power.exp.is_number and abs(power.exp) > MAX_POWER for power in result.atoms(sp.Pow)):
        raise InputError(f"{name} holds a power above {MAX_POWER}, which is the limit")
    return sp.S.Zero if result.is_Float and result.is_zero else result


def scattering(s: sp.Matrix, *, ports: int | None = None, name: str = "S") -> sp.Matrix:
    """Return a checked copy of a square matrix."""
    if not isinstance(s, sp.MatrixBase | sp.MatrixExpr):
        raise InputError(
            f"{name} must be a SymPy matrix, not {type(s).__name__}; use sympy.Matrix(array) for an array,"
            " and nrnet.theory for an skrf.Network"
        )
    rows, columns = s.shape
    if rows != columns or rows not in range(1, MAX_PORTS + 1):
        raise InputError(f"{name} must be square, with 1 to {MAX_PORTS} ports, not {rows} × {columns}")
    if ports not in (None, rows):
        raise InputError(f"{name} must have {ports} ports, not {rows}")
    return sp.Matrix(rows, rows, lambda i, j: scalar(f"entry ({i + 1}, {j + 1}) of {name}", s[i, j]))
