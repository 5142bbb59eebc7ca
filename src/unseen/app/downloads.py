"""The files that a page can take away, by name."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable
from functools import partial

from unseen._table import Table
from unseen.app import recipes, work
from unseen.app.choices import Choices
from unseen.app.uploads import Source
from unseen.errors import ParameterError
from unseen.report import methods, page
from unseen.report.figures import Figure
from unseen.report.markup import csv_file
from unseen.report.sections import SECTIONS, Section

PASTED = "pasted.txt"
FORMATS = ("svg", "png")


def texts(choices: Choices) -> dict[str, str]:
    asked, built = work.everything(choices)
    shown = [name for name, section in built.items() if not section.is_empty]
    references = methods.references(asked.posterior, asked.population)
    return {
        "methods.txt": "\n\n".join([page.methods_of(asked, built), *references]),
        "commands.sh": "\n".join(recipes.commands(choices, asked, shown)),
        "analysis.py": "\n".join(recipes.python(choices, asked, shown)),
    }


def pasted(choices: Choices) -> bytes | None:
    """Pasted cells are in no file yet, and the commands need one."""
    source = choices.survey.source
    content = source.content if isinstance(source, Source) and source.name == PASTED else None
    return content if isinstance(content, bytes) else None


def file(name: str, choices: Choices) -> bytes:
    if name == "report.html":
        return page.page(*work.everything(choices)).encode()
    if name == "unseen.zip":
        return _everything(choices)
    if name == PASTED and (cells := pasted(choices)):
        return cells
    raise ParameterError(f"there is no download called {name!r}")


def part(section: str, name: str, choices: Choices) -> bytes:
    """A figure or a table of one section."""
    if section in SECTIONS and (make := parts(work.section_of(section, choices)).get(name)):
        return make()
    raise ParameterError(f"there is no download called {name!r}")


def parts(section: Section) -> dict[str, Callable[[], bytes]]:
    found: dict[str, Callable[[], bytes]] = {}
    for figure in section.all(Figure):
        found |= {f"{figure.name}.{kind}": partial(figure.file, kind) for kind in FORMATS}
    for table in section.all(Table):
        if table.records:
            found[f"{table.name}.csv"] = partial(csv_file, table.csv())
    return found


def _everything(choices: Choices) -> bytes:
    buffer, (_, built) = io.BytesIO(), work.everything(choices)
    made = {name: make for section in built.values() for name, make in parts(section).items()}
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("report.html", file("report.html", choices))
        for name, text in texts(choices).items():
            archive.writestr(name, text + "\n")
        if cells := pasted(choices):
            archive.writestr(PASTED, cells)
        for done, (name, make) in enumerate(made.items()):
            work.progress.get()(done / len(made))
            archive.writestr(f"{'tables' if name.endswith('.csv') else 'figures'}/{name}", make())
    return buffer.getvalue()
