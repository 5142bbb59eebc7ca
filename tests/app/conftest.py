import contextlib
import html
import os
import re
import subprocess
import sys

import pytest

from unseen.app.web import create


@contextlib.contextmanager
def _running(*arguments, **environment):
    command = [sys.executable, "-m", "unseen", "app", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | environment, **pipes) as process:
        try:
            line = process.stdout.readline()
            assert line, process.stderr.read()
            process.address = re.search(r"http://127\.0\.0\.1:\d+/\w+/", line)[0]
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="session")
def running():
    """Starts `unseen app`, as a process with an `address`."""
    return _running


class Visitor:
    """Asks what the page asks, with no browser."""

    def __init__(self, first=None):
        self.client = create(first).test_client()

    def upload(self, path):
        named = {"name": path.name}
        return self.client.post("/upload", query_string=named, data=path.read_bytes()).text

    def get(self, route, status=200, **query):
        response = self.client.get(route, query_string=query)
        assert response.status_code == status, response.text
        return response

    def text(self, route, status=200, **query):
        markup = self.get(route, status, **query).text
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


@pytest.fixture
def visitor():
    return Visitor()


@pytest.fixture
def visiting():
    return Visitor
