"""Only the app's own page, on this computer, is answered."""

from __future__ import annotations

from flask import Response, request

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
    text = f"unseen answers only its own page. Type http://{HOST}:{port}/ into the address bar."
    return Response(text, 403, mimetype="text/plain")


def confine(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
