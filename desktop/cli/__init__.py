"""The `topoi` command."""

from desktop.cli.root import main

__all__ = ["main"]
