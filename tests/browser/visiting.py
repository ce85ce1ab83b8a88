"""What the hosting tests and the hosting benchmark do in a tab, and see of a server."""

from urllib.parse import urlsplit

import psutil
from playwright.sync_api import Locator, Page, expect

from pages.widgets import text
from tempfair_core.project import Project
from tempfair_core.storage import project_file
from tests.browser import driver


def sidebar(page: Page) -> Locator:
    return page.get_by_test_id("stSidebarUserContent")


def press(page: Page, label: str) -> None:
    page.get_by_test_id("stMain").get_by_role("button", name=label).first.click()


def shows(page: Page, words: str) -> None:
    expect(page.get_by_text(words).first).to_be_visible()


def search_for_long(page: Page) -> None:
    page.get_by_test_id("stSidebarNavLink").filter(has_text="Plan").click()
    page.get_by_text("More options").click()
    page.get_by_label("Time limit, in seconds").fill("300")
    page.keyboard.press("Enter")
    press(page, "Find a plan")


def give(page: Page, name: str, data: bytes) -> None:
    """Upload a file on the Start or Data page."""
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    )


def open_project(page: Page, project: Project) -> None:
    sidebar(page).get_by_role("button", name="Open project").click()
    file = project_file.dumps(project)
    page.get_by_role("dialog").locator("input[type=file]").set_input_files(
        {"name": "work.tempfair", "mimeType": "application/octet-stream", "buffer": file}
    )
    expect(sidebar(page)).to_contain_text(project.title)
    expect(page.get_by_role("dialog")).to_have_count(0)


def saved_project(page: Page) -> Project:
    download = driver.download(page, sidebar(page).get_by_role("button", name="Save project"))
    return project_file.loads(download.path().read_bytes())


def faults(page: Page) -> int:
    """How many crashes the page shows."""
    return page.get_by_test_id("stException").count() + page.get_by_text(text.UNEXPECTED).count()


def server_process(address: str) -> psutil.Process:
    """The server that this process started with `driver.serve`."""
    option = f"--server.port={urlsplit(address).port}"
    living = (child for child in psutil.Process().children() if child.status() != "zombie")
    return next(child for child in living if option in child.cmdline())


def workers(address: str) -> list[psutil.Process]:
    return server_process(address).children()
