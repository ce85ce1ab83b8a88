"""A TempFair server on loopback and a Chromium to visit it, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from playwright.sync_api import Browser, Download, Locator, Page, Position, expect, sync_playwright

ROOT = Path(__file__).parent.parent.parent
PATIENCE_MS = 240_000  # only a failure waits this long; a busy machine needs over a minute
_FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def find_chromium() -> str | None:
    names = (os.environ.get("TEMPFAIR_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    return next((path for name in names if name and (path := shutil.which(name))), None)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_for_port(port: int, process: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise RuntimeError("The server did not start.")


@contextmanager
def serve(
    settings: Mapping[str, str] | None = None,
    log: IO[bytes] | None = None,
    options: Sequence[str] = (),
) -> Iterator[str]:
    """A freshly started server, as a host starts it. Yields its address."""
    port = free_port()
    usual = ["--server.address=127.0.0.1", f"--server.port={port}", "--server.headless=true"]
    process = subprocess.Popen(
        [sys.executable, "-m", "streamlit", "run", "app.py", *usual, *options],
        cwd=ROOT,
        env={**os.environ, **(settings or {})},
        stdout=log or subprocess.DEVNULL,
        stderr=log,
    )
    try:
        wait_for_port(port, process)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


@contextmanager
def chromium() -> Iterator[Browser]:
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS.split())
        yield browser
        browser.close()


def visitor(browser: Browser, width: int = 1300, height: int = 1600, dark: bool = False) -> Page:
    """A tab that shares nothing with any other."""
    context = browser.new_context(
        viewport={"width": width, "height": height}, color_scheme="dark" if dark else "light"
    )
    context.set_default_timeout(PATIENCE_MS)
    return context.new_page()


def settle(page: Page) -> None:
    """Wait until the page's script has finished and its elements are drawn."""
    page.locator("h1").first.wait_for()
    for _ in range(2):
        page.wait_for_timeout(300)
        page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]').wait_for()
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)


def go_to(page: Page, title: str) -> None:
    """Switch page through the sidebar, which keeps the session."""
    page.get_by_test_id("stSidebarNavLink").filter(has_text=title).first.click()
    settle(page)


def upload(page: Page, path: Path) -> None:
    """Give a file to the first uploader on the page."""
    settle(page)
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(path)
    settle(page)


def download(page: Page, button: Locator) -> Download:
    """The file that a button gives. Streamlit drops one that is asked for during a rerun."""
    settle(page)
    with page.expect_download() as started:
        button.click()
    return started.value


def edit_cell(page: Page, row: int, column: int, value: str) -> None:
    """Type into a text cell of the first editable grid. Rows and columns count from 0."""
    grid = page.get_by_test_id("stDataFrame").filter(has=page.locator('[aria-readonly="false"]'))

    def select(column: int, act: Callable[[], None]) -> None:
        cell = grid.first.get_by_test_id(f"glide-cell-{column + 1}-{row}")
        act()
        expect(cell).to_have_attribute("aria-selected", "true")

    # The grid drops a key that comes before it has taken in the last one, or has the focus.
    place: Position = {"x": 60, "y": 35 * (row + 1.5)}
    select(0, lambda: grid.first.locator(".dvn-scroller").click(position=place))
    for step in range(1, column + 1):
        expect(grid.first.locator(":focus")).to_have_count(1)
        select(step, lambda: page.keyboard.press("ArrowRight"))
    page.keyboard.press("Enter")
    page.locator(".gdg-input").fill(value)
    page.keyboard.press("Enter")
    settle(page)
