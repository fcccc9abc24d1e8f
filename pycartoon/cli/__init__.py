"""The `pycartoon` and `pycartoon-config` commands."""

from pycartoon.cli.command import main

__all__ = ["main"]
