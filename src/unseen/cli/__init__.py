"""The `unseen` command. Its modules import NumPy only once a command runs, to keep --help quick."""

from unseen.cli.app import main

__all__ = ["main"]
