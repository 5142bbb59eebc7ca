import http.client
import os
import re
import signal
import socket
import sys
import threading
from urllib.parse import urlsplit

import psutil
import pytest
from surveys import run, write_table, zipf

from unseen.app import uploads, work
from unseen.app.uploads import Source


def ask(app, method, route, body=None, **headers):
    """A route lies under the secret, unless it starts with two slashes."""
    connection = http.client.HTTPConnection(urlsplit(app.address).netloc, timeout=90)
    route = route[1:] if route.startswith("//") else urlsplit(app.address).path + route[1:]
    connection.request(method, route, body, {k.replace("_", "-"): v for k, v in headers.items()})
    response = connection.getresponse()
    return response.status, response.read().decode()


@pytest.fixture(scope="module")
def app(running):
    with running("--no-browser") as process:
        yield process


def test_nothing_is_served_without_the_secret(app, running):
    secret = urlsplit(app.address).path.strip("/")
    for route in ("", "assets/app.js", "step/reading?example=bci", f"{secret[:-1]}/", "%C3%A9/"):
        status, text = ask(app, "GET", f"//{route}")
        assert (status, secret in text) == (403, False)
    assert ask(app, "POST", "//upload", b"a")[0] == 403
    assert ask(app, "GET", f"//{secret}")[0] == 303
    with running("--no-browser") as other:
        assert secret not in other.address


def test_it_listens_on_the_loopback_address_only(app):
    sockets = psutil.Process(app.pid).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:{port}", 200),
        ("Host", "other.example:{port}", 403),
        ("Host", "127.0.0.1.other.example:{port}", 403),
        ("Host", "127.0.0.1:1", 403),
        ("Origin", "http://127.0.0.1:{port}", 200),
        ("Origin", "http://127.0.0.1:1", 403),
        ("Origin", "null", 403),
        ("Referer", "http://127.0.0.1:{port}.other.example/", 403),
        ("Sec-Fetch-Site", "same-origin", 200),
        ("Sec-Fetch-Site", "same-site", 403),
        ("Sec-Fetch-Site", "cross-site", 403),
    ],
)
def test_other_names_and_other_sites_are_refused(app, header, value, status):
    headers = {header: value.format(port=urlsplit(app.address).port)}
    assert ask(app, "GET", "/", **headers)[0] == status
    assert ask(app, "POST", "/upload", b"a", **headers)[0] == status


def test_a_large_upload_is_refused_before_any_of_it_is_sent(app):
    status, text = ask(app, "POST", "/upload", Content_Length=str(uploads.MOST_BYTES + 1))
    assert status == 413
    assert "200 MB" in text
    assert "unseen report FILE" in text


def test_no_request_can_name_a_path(visitor, tmp_path):
    private = write_table(tmp_path / "private.csv", zipf(9, 1))
    for name in ("data", "example", "file"):
        assert "plot" not in visitor.text("/step/reading", 422, **{name: str(private)})
    key = visitor.client.post("/upload", query_string={"name": str(private)}, data=b"").text
    assert "private.csv Not read yet. The file is empty" in visitor.text("/step/reading", data=key)
    visitor.get("/step/reading", 422, data=key, metadata=str(private))
    visitor.get("/assets/..%2Fweb.py", 404)
    visitor.get("/download/private.csv", 422, data=key)


@pytest.mark.skipif(os.name != "posix", reason="these signals are POSIX's")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM"])
def test_it_stops_quietly_and_leaves_no_file(running, tmp_path, stop):
    with running("--no-browser", TMPDIR=str(tmp_path)) as app:
        assert ask(app, "POST", "/upload?name=a.csv", b"plot,oak\nA,1\n")[0] == 200
        (scratch,) = tmp_path.iterdir()
        assert not list(scratch.iterdir())
        (scratch / "copy").write_text("as a workbook is while it is read")
        app.send_signal(getattr(signal, stop))
        assert app.communicate(timeout=90) == ("", "")
    assert app.returncode == 0
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for a browser is a POSIX command")
def test_it_opens_the_browser_on_the_file(running, tmp_path):
    with running(write_table(tmp_path / "a.csv", zipf(9, 1)), BROWSER="echo %s") as app:
        once = urlsplit(app.stdout.readline().strip()).path
        assert once not in app.address
        status, text = ask(app, "GET", f"/{once}")
        assert (status, urlsplit(app.address).path in text) == (303, True)
        assert ask(app, "GET", f"/{once}")[0] == 403
        key = re.search('data-opening="(.+?)"', ask(app, "GET", "/")[1])[1]
        assert "in 9 plots" in ask(app, "GET", f"/step/reading?data={key}")[1]


def test_a_file_that_is_saved_again_is_read_again(visiting, tmp_path):
    path = write_table(tmp_path / "a.csv", zipf(9, 1))
    visitor = visiting(Source(str(path), path))
    key = re.search('data-opening="(.+?)"', visitor.get("/").text)[1]
    assert "in 9 plots" in visitor.text("/step/reading", data=key)
    os.utime(write_table(path, zipf(11, 1)), (1, 1))
    assert "in 11 plots" in visitor.text("/step/reading", data=key)


def test_the_longest_unused_upload_makes_room(monkeypatch):
    monkeypatch.setattr(uploads, "_MOST_HELD", 10)
    held = uploads.Uploads()
    first, second = (held.add(Source("a", b"1234")) for _ in range(2))
    held.get(first)
    held.add(Source("c", b"1234"))
    assert held.get(first).size == 4
    with pytest.raises(ValueError, match="Choose it again"):
        held.get(second)


def test_long_work_tells_its_progress_and_holds_up_no_other_request(visitor, monkeypatch):
    halfway, go_on, read = threading.Event(), threading.Event(), work.data_of

    def slow(survey):
        work.progress.get()(0.5)
        halfway.set()
        go_on.wait(90)
        return read(survey)

    monkeypatch.setattr(work, "data_of", slow)
    client, headers = visitor.client.application.test_client(), {"X-Task": "t"}
    worker = threading.Thread(
        target=lambda: client.get("/step/reading?example=bci", headers=headers)
    )
    worker.start()
    assert halfway.wait(90)
    assert (visitor.text("/progress/t"), visitor.text("/progress/other")) == ("0.5", "")
    go_on.set()
    worker.join()
    assert visitor.text("/progress/t") == ""


def test_what_stops_it_from_starting_is_explained(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "in use" in run("app", "--no-browser", "--port", taken.getsockname()[1]).stderr
    assert "no such file" in run("app", "absent.csv").stderr
    monkeypatch.setitem(sys.modules, "flask", None)
    assert re.search(r"pip install .*\[app\]", run("app").stderr)
