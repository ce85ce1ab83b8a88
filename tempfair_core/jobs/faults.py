"""What a log may say about an error."""

import traceback


def where(error: BaseException) -> str:
    """The error's type and place. Its message is left out, since it could quote a visitor."""
    return f"{type(error).__name__} in\n{''.join(traceback.format_tb(error.__traceback__))}"
