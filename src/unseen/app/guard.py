"""Only the app's own page, on this computer, is answered."""

from __future__ import annotations

import secrets
from collections.abc import Iterable
from typing import Any

from flask import Response, request
from werkzeug.utils import redirect

HOST = "127.0.0.1"

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",  # The browser, too, keeps nothing of the data on disk.
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def refuse_strangers() -> Response | None:
    """A site can point its own name at this address, or have the browser send requests to it."""
    headers, port = request.headers, request.environ["SERVER_PORT"]
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}
    own = f"http://{headers.get('Host')}"
    if (
        headers.get("Host", "").lower() in hosts
        and headers.get("Origin", own) == own
        and headers.get("Referer", f"{own}/").startswith(f"{own}/")
        and headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    ):
        return None
    return _refusal()


class BehindSecret:
    """Serves an app under a secret path, as other accounts on the computer can reach its port.

    A cookie would go to every other port too. The browser is started with the `ticket`, which
    works once, because other accounts can read its command line.
    """

    def __init__(self, app: Any) -> None:
        self._app = app
        self.secret, self.ticket = secrets.token_hex(16), secrets.token_hex(16)
        self._unused = [self.ticket]

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        given, slash, rest = environ.get("PATH_INFO", "")[1:].partition("/")
        is_secret, is_ticket = (
            secrets.compare_digest(given.encode(errors="replace"), key.encode())
            for key in (self.secret, self.ticket)
        )
        answer: Any = confine(_refusal())
        if is_secret and slash:
            answer = self._app
            environ.update(SCRIPT_NAME=f"/{given}", PATH_INFO=f"/{rest}")
        elif is_secret or (is_ticket and self._use_ticket()):
            answer = redirect(f"/{self.secret}/", 303)
        return answer(environ, start_response)  # type: ignore[no-any-return]

    def _use_ticket(self) -> bool:
        try:
            return bool(self._unused.pop())
        except IndexError:
            return False


def _refusal() -> Response:
    text = "unseen answers only its own page. Paste the whole address that its terminal shows."
    return Response(text, 403, mimetype="text/plain")


def confine(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
