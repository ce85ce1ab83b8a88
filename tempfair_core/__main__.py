"""`python -m tempfair_core` is the `tempfair` command."""

from tempfair_core.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
