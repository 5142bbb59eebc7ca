"""Writing a file whole or not at all."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from unseen.errors import ParameterError


def expanded(path: str | os.PathLike[str]) -> Path:
    """The one meaning of a path, for reading, writing and comparing alike."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises on ~nobody)


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write beside `path`, then rename, so that a failure leaves any old file as it was."""
    payload = content.encode() if isinstance(content, str) else content
    target = expanded(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(payload)  # A pipe or device must not be replaced.
            return
        target = target.resolve()
        draft = target.with_name(f".unseen-{os.urandom(6).hex()}.part")
        try:
            draft.write_bytes(payload)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ParameterError(
            f"cannot write {path}: {error.strerror}. Choose another output path"
        ) from error
