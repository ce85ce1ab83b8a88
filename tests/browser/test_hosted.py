"""A visitor's whole path, on a server that has only a copy of the files, as a host has."""

import os
import shutil
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.measure import workload
from tempfair_core.project import Project
from tempfair_core.storage import project_file
from tests.browser import driver
from tests.browser.visiting import (
    faults,
    give,
    press,
    saved_project,
    search_for_long,
    shows,
    sidebar,
    workers,
)
from tests.jobs.test_job import gone, until
from tests.paths import ROOT

NAME = "Zebedee"
ROTA = f"Week,Who\n1,{NAME}\n2,{NAME}\n3,{NAME}\n4,Ben\n5,Ben\n6,Zebeddee\n7,\n"
# Run by the server's interpreter and by each worker's, before anything else.
WATCHER = """
import os, sys
notes = os.open(os.environ["NOTES"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
def note(event, details):
    if event == "open" and isinstance(details[0], str) and details[2] & (os.O_WRONLY | os.O_RDWR):
        if "__pycache__" not in details[0] and not details[0].startswith(("/dev/", "/proc/")):
            os.write(notes, f"wrote {details[0]}\\n".encode())
    elif event == "exec" and getattr(details[0], "co_filename", "").endswith("jobs/worker.py"):
        os.write(notes, f"ran {details[0].co_filename}\\n".encode())
sys.addaudithook(note)
"""


@pytest.fixture(scope="module")
def host(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("host")
    app, log, notes = folder / "app", folder / "log", folder / "notes"
    for name in ("pages", "tempfair_core", ".streamlit"):
        shutil.copytree(ROOT / name, app / name)
    shutil.copy(ROOT / "app.py", app)
    # Community Cloud passes an operator's settings this way.
    (app / ".streamlit" / "secrets.toml").write_text("TEMPFAIR_WORKERS = 1\n")
    (folder / "sitecustomize.py").write_text(WATCHER)
    settings = {"PYTHONPATH": str(folder), "NOTES": str(notes), "TEMPFAIR_WORKER_NICENESS": "1"}
    with log.open("wb") as output, pytest.MonkeyPatch.context() as patch:
        patch.setattr(driver, "ROOT", app)
        with driver.serve(settings, output) as address:
            patch.undo()
            notes.write_text("")  # Streamlit may note a machine's id as it starts
            yield SimpleNamespace(address=address, app=app, log=log, notes=notes)


def test_work_comes_back_after_a_reload_and_leaves_no_trace(host, page):
    hosts = set()
    page.context.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    page.goto(f"{host.address}/data")
    give(page, "rota.csv", ROTA.encode())
    press(page, f"The same as {NAME}")
    shows(page, f"{NAME} (4)")
    driver.go_to(page, "Team")
    page.get_by_text("People", exact=True).click()
    page.get_by_text("Part-time", exact=True).click()
    press(page, "Set share")
    expect(page.locator('[class*="st-key-team-remove-"]').first).to_be_visible()
    driver.go_to(page, "Plan")
    press(page, "Find a plan")
    press(page, "Keep for later")
    shows(page, "Kept plans")
    for kind in ("CSV", "Excel", "Parquet"):
        button = page.get_by_role("button", name=f"Download {kind}").first
        assert driver.download(page, button).path().stat().st_size

    before = saved_project(page)
    assert before.source.choices["merge"] == {"Zebeddee": NAME}
    assert before.rules.shares and before.plans and before.source.skipped
    page.reload()
    shows(page, "Kept plans")
    assert saved_project(page) == before
    assert not faults(page)

    assert hosts - {""} == {urlsplit(host.address).netloc}
    worker = host.app / "tempfair_core" / "jobs" / "worker.py"
    assert set(host.notes.read_text().splitlines()) == {f"ran {worker}"}
    assert NAME not in host.log.read_text()


def searching(browser, address):
    page = driver.visitor(browser)
    page.goto(f"{address}/data")
    give(
        page, "work.tempfair", project_file.dumps(Project("Hard", workload("correlated", 12, 600)))
    )
    expect(sidebar(page)).to_contain_text("Hard")
    search_for_long(page)
    return page


@pytest.mark.skipif(os.name == "nt", reason="a worker there is two processes")
def test_searches_queue_and_end_by_cancel_by_a_kill_and_by_leaving(host, browser):
    first = searching(browser, host.address)
    shows(first, "Cancel keeps the best plan so far")
    second = searching(browser, host.address)
    shows(second, "Yours is next in line")
    assert len(workers(host.address)) == 1

    press(first, "Cancel")
    shows(first, "Use this plan")
    first.context.close()

    shows(second, "Cancel keeps the best plan so far")
    workers(host.address)[0].kill()
    shows(second, "ended from outside")
    shows(second, "Use this plan")

    press(second, "Find a plan")
    shows(second, "Best so far")
    (worker,) = workers(host.address)
    second.context.close()
    until(lambda: gone(worker.pid))
