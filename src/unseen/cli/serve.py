"""`unseen app`"""

import sys
from typing import Annotated

import typer

from unseen._files import expanded
from unseen.cli.reading import option
from unseen.errors import DataError, import_extra


def serve(
    *,
    file: Annotated[
        str | None, typer.Argument(metavar="FILE", help="A survey to open, of any size.")
    ] = None,
    port: Annotated[int, option("N", "The port; 0 takes any that is free.")] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """The whole analysis in a browser, on this computer alone."""
    import_extra("flask", extra="app", purpose="the app")
    import webbrowser

    from unseen._validate import whole
    from unseen.app import server
    from unseen.app.downloads import PASTED
    from unseen.app.uploads import Source

    def ready(address: str, once: str) -> None:
        print(f"unseen is at {address} (press Ctrl-C to stop it)")
        sys.stdout.flush()
        if not no_browser:
            webbrowser.open(once)

    first = None
    if file == "-":
        first = Source(PASTED, sys.stdin.buffer.read())
    elif file:
        if not (path := expanded(file)).exists():
            raise DataError(f"cannot open {file}: there is no such file")
        first = Source(file, path if path.is_file() or path.is_dir() else path.read_bytes())
    server.serve(first, whole("--port", port, most=65535), ready)
