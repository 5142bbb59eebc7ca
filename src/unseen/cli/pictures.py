"""Saving a picture in the format that its name asks for."""

from pathlib import Path
from typing import Any

from unseen.errors import ParameterError

FORMATS = ("png", "svg", "pdf")


def is_picture(path: Path | None) -> bool:
    return path is not None and path.suffix[1:].lower() in FORMATS


def require_picture(path: Path) -> None:
    if not is_picture(path):
        raise ParameterError(f"cannot tell the format of {path}; end it in .png, .svg or .pdf")


def require_table_or_picture(path: Path | None) -> None:
    if path and path.suffix.lower() not in ("", ".csv") and not is_picture(path):
        raise ParameterError(
            f"cannot tell the format of {path}; end it in .csv, .png, .svg or .pdf"
        )


def save(path: Path, draw: Any, result: Any, **options: Any) -> None:
    from unseen._files import write_whole
    from unseen.plots.style import render

    write_whole(path, render(draw, result, format=path.suffix[1:].lower(), **options))
