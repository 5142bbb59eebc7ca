"""Native libraries, run in a process of their own, since bad bytes make them hang or abort.

That process runs this file as a script, so it imports nothing from the package.
"""

from __future__ import annotations

import faulthandler
import importlib
import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

# Sound files load at several megabytes a second.
SECONDS, SECONDS_PER_BYTE = 5, 2e-6
_LIBRARIES = {"sheets": "python_calamine", "hdf5": "h5py"}


def call(task: str, path: Path, *arguments: object, size: int = 0) -> Any:
    """The result of a function below, or a `ValueError`. `size` is that of the file, unpacked."""
    seconds = SECONDS + SECONDS_PER_BYTE * max(size, path.stat().st_size)
    done = subprocess.run(
        [sys.executable, "-P", __file__],
        input=pickle.dumps((task, seconds, str(path), arguments)),
        capture_output=True,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    if done.returncode:
        is_late = b"Timeout (" in done.stderr
        raise ValueError(f"reading it {'did not end' if is_late else 'failed'}")
    result, failure = pickle.loads(done.stdout)
    if failure:
        raise ValueError(failure)
    return result


def sheets(calamine: Any, path: str, wanted: str | None) -> list[tuple[Any, ...]]:
    """Each worksheet's name, whether it is visible, its filled rows and its merged cells."""
    with Path(path).open("rb") as file:  # Given a path, calamine would trust its suffix.
        book = calamine.CalamineWorkbook.from_filelike(file)
    found: list[tuple[Any, ...]] = []
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        rows, merged = {}, None
        names = ("".join(about.name.casefold().split()), str(len(found) + 1))
        if not wanted or "".join(wanted.casefold().split()) in names:
            sheet = book.get_sheet_by_name(about.name)
            merged = sheet.merged_cell_ranges
            lines = enumerate(sheet.to_python(skip_empty_area=False))
            rows = {i: list(map(_text, row)) for i, row in lines if row.count("") < len(row)}
        is_visible = about.visible == calamine.SheetVisibleEnum.Visible
        found.append((about.name, is_visible, rows, merged or []))
    return found


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def hdf5(h5py: Any, path: str, prefixes: tuple[str, ...], most_bytes: int) -> dict[str, Any]:
    """The attributes of the root, and the datasets whose paths start with one of the prefixes."""

    def load(name: str, item: Any) -> None:
        if not isinstance(item, h5py.Dataset) or not name.startswith(prefixes):
            return
        if item.external or item.is_virtual:
            raise ValueError(f"{name} is stored in another file")
        # Chunks that were never written would be filled in, and gzip packs about 1000 to 1.
        if item.nbytes > min(2**20 + 2000 * item.id.get_storage_size(), most_bytes):
            raise ValueError(f"{name} declares too many bytes: {item.nbytes:,}")
        found[name] = item[()]

    with h5py.File(path, "r") as root:
        found = dict(root.attrs)
        root.visititems(load)  # This follows no link out of the file.
    return found


def _serve() -> None:
    task, seconds, path, arguments = pickle.load(sys.stdin.buffer)
    library = importlib.import_module(_LIBRARIES[task])
    faulthandler.dump_traceback_later(seconds, exit=True)  # This needs no turn at Python's lock.
    try:
        outcome = globals()[task](library, path, *arguments), ""
    except Exception as error:
        outcome = None, str(error) or type(error).__name__
    pickle.dump(outcome, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
