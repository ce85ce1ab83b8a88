"""What a command hands back, and how it writes files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tempfair_core.model.errors import InputError


@dataclass(frozen=True)
class Answer:
    summary: str  # in plain words
    fields: dict[str, Any]  # for `--json`


def write_file(path: str, data: bytes) -> None:
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
