"""Lets `python -m mfltga_core.cli` do what the `mfltga` command does."""

from mfltga_core.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
