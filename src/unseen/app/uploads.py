"""The files that the app was given. They are held in memory, so none outlasts the process."""

from __future__ import annotations

import contextlib
import io
import re
import secrets
import threading
from dataclasses import dataclass, field, replace
from pathlib import Path

from unseen._text import printable
from unseen.errors import DataError

MOST_BYTES = 200_000_000
TOO_LARGE = (
    f"the app takes files of up to {MOST_BYTES // 10**6} MB. The command line reads any size: "
    "unseen report FILE -o report.html"
)
_MOST_HELD = 5 * MOST_BYTES


@dataclass(frozen=True, eq=False)
class Source:
    """An upload, or the path given to `unseen app`. Commands call it by its `name`."""

    name: str
    content: bytes | Path = field(repr=False)
    modified: int = 0

    @property
    def size(self) -> int | None:
        return len(self.content) if isinstance(self.content, bytes) else None

    def current(self) -> Source:
        """Another source if the file was saved since, so that nothing remembered is stale."""
        with contextlib.suppress(OSError):
            if isinstance(self.content, Path):
                modified = self.content.stat().st_mtime_ns
                return self if modified == self.modified else replace(self, modified=modified)
        return self

    def open(self) -> Path | io.BytesIO:
        if isinstance(self.content, Path):
            return self.content
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream


class Uploads:
    """Sources by keys that cannot be guessed. A request names a key, and never a path."""

    def __init__(self) -> None:
        self._held: dict[str, Source] = {}
        self._lock = threading.Lock()

    def add(self, source: Source) -> str:
        key = secrets.token_urlsafe(16)
        with self._lock:
            self._held[key] = source
            while sum(held.size or 0 for held in self._held.values()) > _MOST_HELD:
                del self._held[next(old for old, held in self._held.items() if held.size)]
        return key

    def get(self, key: str) -> Source:
        with self._lock:
            if key not in self._held:
                raise DataError("the app no longer holds that file. Choose it again under Data")
            self._held[key] = self._held.pop(key).current()  # The longest unused goes first.
            return self._held[key]


def file_name(given: str) -> str:
    """The last part of a name from a browser, which is only ever shown."""
    name = printable(re.split(r"[/\\]", given)[-1])[:200]
    return name if name.strip(". ") else "data"
