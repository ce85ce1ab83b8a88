"""What a command hands back."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Answer:
    summary: str  # in plain words
    fields: dict[str, Any]  # for `--json`
