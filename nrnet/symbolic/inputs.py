"""Check what the user passes. Text is never parsed, since SymPy would run it as code."""

from typing import Any

import sympy as sp

from ..errors import InputError

Scalar = Any  # a SymPy expression or a Python number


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
    return result
