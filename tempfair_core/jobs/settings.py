"""What an operator allows the workers. Each figure has an environment variable."""

import os
from dataclasses import dataclass

from tempfair_core.model.limits import setting


@dataclass(frozen=True)
class Settings:
    workers: int  # running at once, for all visitors together
    queue: int  # waiting at once
    seconds: float
    megabytes: int  # resident, for each worker
    grace_seconds: float  # between asking a worker to stop and ending it
    absent_seconds: float  # a visitor may be disconnected this long without losing her job
    niceness: int

    @classmethod
    def from_environment(cls) -> "Settings":
        return cls(
            workers=setting("WORKERS", min(4, max(2, (os.cpu_count() or 2) // 2))),
            queue=setting("MAX_QUEUE", 20),
            seconds=setting("JOB_SECONDS", 300),
            megabytes=setting("JOB_MB", 2048),
            grace_seconds=setting("JOB_GRACE_SECONDS", 5),
            absent_seconds=setting("ABSENT_SECONDS", 3),
            niceness=min(19, setting("WORKER_NICENESS", 15)),
        )
