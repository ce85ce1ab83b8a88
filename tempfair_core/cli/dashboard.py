"""`tempfair dashboard`: serve the dashboard to this computer alone."""

import argparse
import socket
import sys
import threading
import time
from pathlib import Path

from tempfair_core.jobs.settings import Settings
from tempfair_core.model.errors import InputError
from tempfair_core.model.limits import max_project_bytes

_ADDRESS = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="by default, the first free one from 8501")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _app_script() -> Path:
    """A wheel carries the app inside the package; in a clone it is beside it."""
    package = Path(__file__).resolve().parent.parent
    packaged = package / "_app" / "app.py"
    return packaged if packaged.exists() else package.parent / "app.py"


def _is_free(port: int) -> bool:
    try:
        socket.create_server((_ADDRESS, port)).close()
    except OSError:
        return False
    return True


def _port(wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError(f"--port must be from 1 to 65535, not {wanted}.")
    ports = _USUAL_PORTS if wanted is None else [wanted]
    port = next(filter(_is_free, ports), None)
    if port is None:
        raise InputError(f"Port {ports[0]} is in use or not allowed. Choose another with --port.")
    return port


def _announce(port: int) -> None:
    """Give the address only once it answers, for a script that waits for this line."""
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((_ADDRESS, port)) == 0:
                break
        time.sleep(0.05)
    print(f"TempFair is at http://{_ADDRESS}:{port}\nPress Ctrl+C to stop it.", flush=True)


def run(arguments: argparse.Namespace) -> None:
    Settings.from_environment()  # a mistyped limit is refused now, not at the first search
    port = _port(arguments.port)
    options = [
        f"--server.address={_ADDRESS}",
        f"--server.port={port}",
        f"--browser.serverAddress={_ADDRESS}",
        f"--server.maxUploadSize={max_project_bytes() // 2**20}",
        # This also stops Streamlit from advertising its developer tools inside the page.
        "--logger.hideWelcomeMessage=true",
    ]
    if arguments.no_browser:
        options.append("--server.headless=true")
    # `main` lifted this guard for printing results; a server that reads uploads needs it back.
    sys.set_int_max_str_digits(sys.int_info.default_max_str_digits)
    from streamlit.web import cli

    threading.Thread(target=_announce, args=(port,), daemon=True).start()
    cli.main(["run", str(_app_script()), *options], prog_name="streamlit")
