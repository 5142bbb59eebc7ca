"""Serving the app until it is stopped."""

from __future__ import annotations

import contextlib
import errno
import gc
import os
import signal
import socket
import tempfile
import threading
from collections.abc import Callable, Iterator
from typing import Any

from werkzeug.serving import WSGIRequestHandler, make_server

from unseen.app.guard import HOST, BehindSecret
from unseen.app.uploads import Source
from unseen.app.web import create
from unseen.errors import ParameterError


class _Unlogged(WSGIRequestHandler):
    """Requests hold the names of files and columns."""

    def log(self, type: str, message: str, *args: Any) -> None:
        pass


def serve(first: Source | None, port: int, ready: Callable[[str, str], None]) -> None:
    """Call `ready` with the address and one that works once. Return on Ctrl-C. Port 0 is any."""
    with _listening(port) as listener, _scratch(), contextlib.suppress(KeyboardInterrupt):
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            stop = getattr(signal, name, None)
            if stop and (name != "SIGHUP" or signal.getsignal(stop) != signal.SIG_IGN):  # nohup
                signal.signal(stop, signal.default_int_handler)
        app, port = BehindSecret(create(first)), listener.getsockname()[1]
        gc.freeze()  # Sweeping the libraries' objects would stall an answer now and then.
        server = make_server(
            HOST, port, app, threaded=True, request_handler=_Unlogged, fd=listener.fileno()
        )
        # A browser in the terminal would not return, and needs the server meanwhile.
        addresses = [f"http://{HOST}:{port}/{key}/" for key in (app.secret, app.ticket)]
        threading.Thread(target=ready, args=addresses, daemon=True).start()
        server.serve_forever()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        reason = (
            "it is in use" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        )
        raise ParameterError(
            f"cannot listen on port {port}: {reason}. Choose another, or leave out --port"
        ) from None


@contextlib.contextmanager
def _scratch() -> Iterator[None]:
    """Workbooks are copied to disk while they are read. This removes one that is caught halfway."""
    before = tempfile.tempdir
    with tempfile.TemporaryDirectory(prefix="unseen-", ignore_cleanup_errors=True) as folder:
        tempfile.tempdir = folder
        try:
            yield
        finally:
            tempfile.tempdir = before
