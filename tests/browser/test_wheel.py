import os
import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from tests.browser import driver
from tests.paths import INPUTS, ROOT


def test_a_wheel_serves_its_own_dashboard_and_commands_from_any_folder(tmp_path, browser):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
        assert not [name for name in wheel.namelist() if "__pycache__" in name]
    # With -S the editable install of this checkout is out of reach, so only the wheel can answer.
    libraries = [path for path in sys.path if path.endswith("-packages")]
    env = {**os.environ, "PYTHONPATH": os.pathsep.join([str(site), *libraries])}
    tempfair = [sys.executable, "-S", "-m", "tempfair_core"]

    audit = [*tempfair, "audit", str(INPUTS / "on-call.ics"), "--report", "report.html"]
    subprocess.run(audit, cwd=tmp_path, env=env, check=True, capture_output=True)
    assert "Fairness audit" in (tmp_path / "report.html").read_text(encoding="utf-8")

    port = driver.free_port()
    dashboard = [*tempfair, "dashboard", "--port", str(port), "--no-browser"]
    with subprocess.Popen(dashboard, cwd=tmp_path, env=env, stdout=subprocess.DEVNULL) as server:
        try:
            driver.wait_for_port(port, server)
            page = driver.visitor(browser)
            page.goto(f"http://127.0.0.1:{port}/plan?example=eight-items")
            expect(page.get_by_text("The next best plan keeps everyone within 2")).to_be_visible()
            page.context.close()
        finally:
            server.terminate()
