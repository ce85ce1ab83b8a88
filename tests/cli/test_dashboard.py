import os
import signal
import socket
import subprocess
import sys
import tomllib
import urllib.request

import pytest
from streamlit.web import cli as streamlit_cli

from tempfair_core.cli import dashboard, main
from tempfair_core.model.limits import max_project_bytes
from tests.browser.driver import free_port
from tests.paths import ROOT


@pytest.fixture
def options_for(monkeypatch):
    """What the command hands to Streamlit."""
    calls = []
    monkeypatch.setattr(streamlit_cli, "main", lambda words, **_: calls.append(words))
    monkeypatch.setattr(dashboard, "_announce", lambda port: None)

    def options_for(*words):
        assert main(words) == 0
        assert calls[-1][:2] == ["run", str(ROOT / "app.py")]
        return dict(word.removeprefix("--").split("=") for word in calls[-1][2:])

    return options_for


@pytest.fixture
def taken():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


def test_alone_it_takes_the_first_free_port_and_opens_a_browser(options_for, taken, monkeypatch):
    free = free_port()
    monkeypatch.setattr(dashboard, "_USUAL_PORTS", [taken, free])
    options = options_for()
    assert (options["server.address"], options["server.port"]) == ("127.0.0.1", str(free))
    assert "server.headless" not in options


def test_both_ways_of_starting_take_the_largest_project_file(options_for, monkeypatch):
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["maxUploadSize"] * 2**20 == max_project_bytes()
    monkeypatch.setenv("TEMPFAIR_MAX_FILE_MB", "40")
    assert options_for("dashboard", "--port", str(free_port()))["server.maxUploadSize"] == "120"


def test_a_port_that_cannot_be_used_is_refused(options_for, taken, capsys):
    for port, cause in ((taken, f"Port {taken} is in use"), (0, "from 1 to"), (70000, "from 1 to")):
        assert main(["dashboard", "--port", str(port)]) == 2
        assert cause in capsys.readouterr().err


def test_a_mistyped_limit_is_refused_at_the_start(options_for, monkeypatch, capsys):
    monkeypatch.setenv("TEMPFAIR_JOB_MB", "2GB")
    assert main(["dashboard", "--port", str(free_port())]) == 2
    assert "TEMPFAIR_JOB_MB" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C is sent as a POSIX signal")
def test_it_serves_from_any_folder_and_stops_on_ctrl_c(tmp_path):
    port = free_port()
    words = ["-m", "tempfair_core", "dashboard", "--port", str(port), "--no-browser"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, *words], cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            address = server.stdout.readline().split()[-1]
            assert address == f"http://127.0.0.1:{port}"
            with urllib.request.urlopen(f"{address}/_stcore/health") as reply:
                assert reply.read() == b"ok"
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0
        finally:
            server.kill()
