"""`tempfair dashboard`: serve the dashboard to this computer alone."""

import argparse
import socket
import sys
from pathlib import Path

from tempfair_core.model.errors import InputError
from tempfair_core.model.limits import max_file_bytes

_ADDRESS = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="by default, the first free one from 8501")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _app_script() -> Path:
    """A wheel carries the app inside the package; in a clone it is beside it."""
    package = Path(__file__).resolve().parent.parent
    packaged = package / "_app" / "app.py"
    return packaged if packaged.exists() else package.parent / "app.py"


def _check_port(port: int) -> None:
    if not 1 <= port <= 65535:
        raise InputError(f"--port must be from 1 to 65535, not {port}.")
    try:
        socket.create_server((_ADDRESS, port)).close()
    except OSError:
        raise InputError(f"Port {port} is in use or not allowed. Choose another --port.") from None


def run(arguments: argparse.Namespace) -> None:
    options = [
        f"--server.address={_ADDRESS}",
        f"--browser.serverAddress={_ADDRESS}",
        f"--server.maxUploadSize={max_file_bytes() // 2**20}",
    ]
    if arguments.port is not None:
        _check_port(arguments.port)
        options.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        options.append("--server.headless=true")
    # `main` lifted this guard for printing results; a server that reads uploads needs it back.
    sys.set_int_max_str_digits(sys.int_info.default_max_str_digits)
    from streamlit.web import cli

    cli.main(["run", str(_app_script()), *options], prog_name="streamlit")
