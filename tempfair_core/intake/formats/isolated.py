"""Decoding a packed format in a process of its own.

A workbook, a Parquet file or a recurrence of a few kilobytes can expand to gigabytes, and the
libraries that decode them cannot be interrupted. A separate process can be watched and ended.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil

from tempfair_core.jobs.faults import forbid_core_dumps
from tempfair_core.model.errors import InputError
from tempfair_core.model.limits import max_values, setting

T = TypeVar("T")
_ROOT = Path(__file__).resolve().parents[3]
_AT_ONCE = threading.BoundedSemaphore(2)
_BYTES_PER_VALUE = 150


def isolated(what: str, function: Callable[..., T], data: bytes, *arguments: Any) -> T:
    """`function(data, *arguments)`, within limits on memory and processor time."""
    paths = [str(_ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
    pipe = subprocess.PIPE
    with (
        _AT_ONCE,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        exchange = pool.submit(child.communicate, pickle.dumps((what, function, data, arguments)))
        try:
            while not wait([exchange], timeout=0.02).done:
                _check_use(child.pid, what, len(data))
        finally:
            if not exchange.done():
                child.kill()
        output, complaints = exchange.result()
    if child.returncode:
        raise _too_large(what) if b"memory allocation" in complaints else _damaged(what)
    result = pickle.loads(output)
    if isinstance(result, InputError):
        raise result
    return result


def guarded(what: str, function: Callable[..., T], *arguments: Any) -> T:
    """`function(*arguments)`, with whatever a library raises put in plain words."""
    try:
        return function(*arguments)
    except (InputError, KeyboardInterrupt):
        raise
    except MemoryError:
        raise _too_large(what) from None
    except BaseException as error:  # a panic in a Rust library is no `Exception`
        raise (_too_large if "limit exceeded" in str(error) else _damaged)(what) from None


def _check_use(process_id: int, what: str, file_bytes: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(process_id)
        if process.memory_info().rss > 300 * 2**20 + _BYTES_PER_VALUE * max_values():
            raise _too_large(what)
        seconds = setting("MAX_READ_SECONDS", 20) + 4 * file_bytes // 2**20
        if sum(process.cpu_times()[:2]) > seconds:
            raise InputError(f"This {what} was still expanding at the limit of {seconds} s.")


def _too_large(what: str) -> InputError:
    return InputError(
        f"This {what} expands far past the limit of {max_values():,} values. "
        "Delete any stray cells far from the table, or export only the table as CSV."
    )


def _damaged(what: str) -> InputError:
    return InputError(f"This {what} is damaged and cannot be opened. Save or export it again.")


def _serve() -> None:
    forbid_core_dumps()
    what, function, data, arguments = pickle.load(sys.stdin.buffer)
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        result = guarded(what, function, data, *arguments)
    except InputError as error:
        result = error
    pickle.dump(result, output)
    output.flush()
    os._exit(0)  # pyarrow's threads can abort an orderly exit
