"""The one error that reaches users."""


class InputError(ValueError):
    """Input that cannot be used. The message is plain text that names the cause and the place."""
