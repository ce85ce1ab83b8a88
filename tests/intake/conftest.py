import pytest

from tempfair_core.intake import document
from tempfair_core.intake.formats.isolated import guarded


@pytest.fixture(autouse=True)
def _decode_in_this_process(request, monkeypatch):
    """A process for each file takes most of a second, so only tests that ask for it have one."""
    if "separate_process" not in request.fixturenames:
        monkeypatch.setattr(document, "isolated", guarded)


@pytest.fixture
def separate_process():
    """Workbooks, Parquet files and calendars are decoded as they are for users."""
