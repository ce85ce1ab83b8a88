"""The `tempfair` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import io
import json
import sys
from collections.abc import Sequence
from importlib import import_module

from tempfair_core import __version__
from tempfair_core.model.errors import InputError

_COMMANDS = {
    "dashboard": "open the dashboard in a browser (the default)",
    "audit": "say whether an allocation was fair after every round",
    "simulate": "hand out the items one at a time by a rule",
    "solve": "find a plan that is fair after every round, or prove that there is none",
    "shares": "work out each person's fair share after every round",
}


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tempfair", description="Were shifts, duties and perks shared fairly at every point?"
    )
    parser.add_argument("--version", action="version", version=f"tempfair {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        # Only the chosen command is imported, so that an audit does not wait for a solver to load.
        if name == chosen:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
            if name != "dashboard":
                command.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status 0 for any answer, and 2 for input that cannot be used."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or words[0].startswith(("--port", "--no-browser")):
        words.insert(0, "dashboard")
    arguments = _parser(words[0]).parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # A Nash product over many people has more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    try:
        answer = arguments.run(arguments)
        if answer is not None:
            print(json.dumps(answer.fields) if arguments.json else answer.summary, flush=True)
    except InputError as error:
        print(f"tempfair: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        sys.stdout = io.StringIO()  # the reader left early, as `head` does
    except KeyboardInterrupt:
        return 130
    return 0
