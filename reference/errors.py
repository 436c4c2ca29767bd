"""The one error for input that bcap refuses."""


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""
