"""The options that say what to read and how, the same on every command."""

import contextlib
import csv
import dataclasses
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unseen._files import expanded
from unseen._table import as_text
from unseen.cli.output import progress_bar, say
from unseen.errors import ParameterError

if TYPE_CHECKING:
    from unseen.data import Data

File = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="FILE...",
        help="The survey, or files with different features of the same units; - is standard input.",
    ),
]
Files = Annotated[list[str] | None, typer.Argument(metavar="FILE...", help="The files to read.")]
_PICTURES = (".html", ".png", ".svg", ".pdf")


def option(metavar: str, description: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=description)


def names(text: str | None) -> list[str]:
    """Split at commas. A name that has one goes in quotation marks."""
    cells = next(csv.reader([" ".join((text or "").splitlines())], skipinitialspace=True), [])
    return [name.strip() for name in cells if name.strip()]


@dataclass(frozen=True)
class ReadOptions:
    example: Annotated[
        str | None, option("NAME", "In place of FILE: bci, lille-vildmose or spiders.")
    ] = None
    nouns: Annotated[str | None, option("A,B", "Your words, in the plural: genes,genomes.")] = None
    abundance: Annotated[
        bool, typer.Option("--abundance", help="Count individuals, not presences.")
    ] = False
    strict: Annotated[bool, typer.Option("--strict", help="Refuse a doubtful reading.")] = False
    drop: Annotated[str | None, option("A,B", "Columns or rows that are not data.")] = None
    format: Annotated[str | None, option("NAME", "The format, if it is not recognised.")] = None
    units: Annotated[str | None, option("rows|columns", "Where a wide table has its units.")] = None
    unit_column: Annotated[str | None, option("A,B", "The column(s) naming the unit.")] = None
    feature_column: Annotated[str | None, option("A,B", "The column(s) naming the feature.")] = None
    count_column: Annotated[
        str | None, option("NAME", "The column of counts, or a VCF's, such as AC_afr.")
    ] = None
    data_columns: Annotated[
        str | None, option("FIRST:LAST", "The run of columns that hold a wide table's data.")
    ] = None
    sheet: Annotated[str | None, option("NAME", "The sheet, archived file or R object.")] = None
    n_units: Annotated[int | None, option("N", "The units surveyed, empty ones included.")] = None
    encoding: Annotated[str | None, option("NAME", "The text encoding, such as cp1250.")] = None
    label: Annotated[str | None, option("NAME", "The level of a mothur file, such as 0.03.")] = None
    rank: Annotated[str | None, option("NAME", "The rank of taxa to count, such as genus.")] = None
    pass_only: Annotated[
        bool, typer.Option("--pass-only", help="Leave out variants that failed a filter.")
    ] = False
    by: Annotated[str | None, option("variant|gene", "The features of a MAF.")] = None
    keep_matrix: Annotated[
        bool, typer.Option("--keep-matrix", help="Hold a large streamed file in memory.")
    ] = False
    no_input: Annotated[
        bool, typer.Option("--no-input", help="Never ask how to read a file; refuse it.")
    ] = False

    def load(self, files: str | Sequence[str] | None, **more: Any) -> "Data":
        """Read the file or example. `more` goes to `unseen.read`; its `drop` adds to --drop."""
        import unseen
        from unseen.data import as_spectrum
        from unseen.readers.api import load

        if bool(files) == bool(self.example):
            raise ParameterError("give one of FILE and --example NAME, such as bci")
        if files:
            with progress_bar("Reading") as progress:
                return self._named(load(files, **self._keywords(**more), progress=progress))
        data = unseen.example(self.example or "")
        fitting = {"strict", "describe", as_spectrum(data).kind}
        if given := [
            name for name, value in self._keywords().items() if value and name not in fitting
        ]:
            raise ParameterError(f"--{given[0].replace('_', '-')} does not go with --example")
        return self._named(data)

    def load_groups(self, file: str) -> "dict[str, Data] | None":
        """The assemblages of a file that has one in each column, sheet or R object; else None."""
        from unseen.readers import read_groups

        groups = read_groups(file, **self._keywords())
        return groups and {name: self._named(data) for name, data in groups.items()}

    def _keywords(self, *, drop: Sequence[str] = (), **more: Any) -> dict[str, Any]:
        options = dataclasses.asdict(self)
        del options["example"], options["nouns"], options["no_input"]
        for name in ("unit_column", "feature_column", "drop"):
            options[name] = names(options[name])
        # No command needs to know more of the units than the column of groups, which is in `drop`.
        return {**options, "drop": [*options["drop"], *drop], "describe": False, **more}

    def _named(self, data: "Data") -> "Data":
        import unseen

        if self.nouns is not None and len(names(self.nouns)) != 2:
            raise ParameterError("--nouns takes two plural words, as in --nouns species,plots")
        return data.with_nouns(unseen.Nouns(*names(self.nouns))) if self.nouns else data


def refuse_overwrite(out: Path | None, files: str | Sequence[str] | None) -> None:
    """Stop before an output replaces one of the command's own inputs."""
    if not out or not (target := expanded(out)).is_file():
        return
    for file in [files] if isinstance(files, str) else files or ():
        is_input = False
        with contextlib.suppress(OSError, ValueError):
            source = os.fstat(sys.stdin.fileno()) if file == "-" else expanded(file).stat()
            is_input = os.path.samestat(target.stat(), source)
            if target.suffix not in _PICTURES:  # Any table in a folder may be the one that is read.
                is_input |= os.path.samestat(target.resolve().parent.stat(), source)
        if is_input:
            raise ParameterError(f"{out} is an input of this command. Choose another output path")


def data_json(data: "Data") -> dict[str, Any]:
    from unseen.data import as_spectrum

    reading, kind = data.reading, as_spectrum(data).kind
    return {
        "kind": kind,
        **({"n_individuals": data.n_units} if kind == "abundance" else {}),
        "n_units": data.n_units,
        "n_features": data.n_features,
        "n_singletons": data.n_singletons,
        "source": reading.source if reading else "",
        "format": reading.format if reading else "",
        "summary": reading.summary if reading else "",
        "notes": reading.notes if reading else (),
    }


def reading_text(data: "Data") -> str:
    reading = data.reading
    return " ".join([f"{reading.source}:", reading.summary, *reading.notes]) if reading else ""


def say_reading(data: "Data", room: int | None = None) -> None:
    """In at most `room` lines, if that is given."""
    text = reading_text(data)
    if room and len(lines := as_text([text]).splitlines()) > room:
        text = " ".join([*lines[: room - 1], "... (unseen inspect tells the rest)"])
    say(text)
    say()
