"""The errors and the warning that both packages raise."""

import inspect
import warnings

_OURS = ("nrnet", "fieldsolvers")


class InputError(ValueError):
    """Something the user gave is wrong. The message names it and says what to change."""


class ModelRangeError(InputError):
    """The input is valid, but lies where the model has no trustworthy answer."""


class NrnetWarning(UserWarning):
    """There is a result, but it may not be what the user expects."""


def warn(message: str) -> None:
    """Give an `NrnetWarning` that points at the user's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in _OURS:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, NrnetWarning, stacklevel=level)
