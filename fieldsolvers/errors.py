"""The errors and the warning that both packages raise."""


class InputError(ValueError):
    """Something the user gave is wrong. The message names it and says what to change."""


class ModelRangeError(InputError):
    """The input is valid, but lies where the model has no trustworthy answer."""


class NrnetWarning(UserWarning):
    """There is a result, but it may not be what the user expects."""
