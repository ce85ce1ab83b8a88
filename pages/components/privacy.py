"""Closing the ways in which the server underneath would keep or mix up a visitor's data.

None of these has a Streamlit setting. `tests/pages/test_privacy.py` fails if an upgrade moves one.
"""

import logging
import math
import sys
import warnings
from functools import cache
from typing import Any

from starlette.formparsers import MultiPartParser
from streamlit.runtime import memory_media_file_storage

from tempfair_core.jobs.faults import where


@cache
def protect() -> None:
    """Once for each server, before any visitor can send a file."""
    # An upload over 1 MB would pass through a temporary file. Zero means that it never does.
    MultiPartParser.spool_max_size = 0
    # A download over 1 MB would be filed under a hash of three samples of it, so two visitors
    # with similar files could be given the same one.
    memory_media_file_storage._PARTIAL_HASH_THRESHOLD = math.inf  # type: ignore[misc,assignment]
    _censor_streamlit_log()
    warnings.showwarning = _show_warning


def _censor_streamlit_log() -> None:
    """Streamlit logs an error in a callback or a fragment in full, and that can quote a name."""
    make_record = logging.getLogRecordFactory()

    def censored(*arguments: Any, **options: Any) -> logging.LogRecord:
        record = make_record(*arguments, **options)
        if (record.name or "").startswith("streamlit"):
            if isinstance(record.msg, BaseException):
                record.msg = where(record.msg)
            if isinstance(record.args, tuple):
                record.args = tuple(map(_withheld, record.args))
            if record.exc_info and record.exc_info[1] is not None:
                record.exc_text, record.exc_info = where(record.exc_info[1]), None
        return record

    logging.setLogRecordFactory(censored)


def _withheld(detail: object) -> object:
    return detail if isinstance(detail, int | float) else f"<{type(detail).__name__} withheld>"


def _show_warning(
    message: object, category: type, filename: str, lineno: int, file: Any = None, line: Any = None
) -> None:
    print(f"{category.__name__} at {filename}:{lineno}", file=sys.stderr)
