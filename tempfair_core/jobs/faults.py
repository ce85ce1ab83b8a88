"""Keeping a visitor's data out of what a failure leaves behind."""

import sys
import traceback


def where(error: BaseException) -> str:
    """The error's type and place. Its message is left out, since it could quote a visitor."""
    return f"{type(error).__name__} in\n{''.join(traceback.format_tb(error.__traceback__))}"


def forbid_core_dumps() -> None:
    """A crash of this process, or of one that it starts, must not put its memory on the disk."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
