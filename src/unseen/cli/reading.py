"""The options that say what to read and how, the same on every command."""

import contextlib
import dataclasses
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unseen.cli.output import progress_bar, say
from unseen.errors import ParameterError

if TYPE_CHECKING:
    from unseen.data import Data

File = Annotated[
    str | None, typer.Argument(metavar="FILE", help="The survey; - is standard input.")
]
Files = Annotated[list[str] | None, typer.Argument(metavar="FILE...", help="The files to read.")]


def option(metavar: str, description: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=description)


def names(text: str | None) -> list[str]:
    return [name.strip() for name in (text or "").split(",") if name.strip()]


@dataclass(frozen=True)
class ReadOptions:
    example: Annotated[str | None, option("NAME", "In place of FILE: bci or lille-vildmose.")] = (
        None
    )
    nouns: Annotated[str | None, option("A,B", "Your words, in the plural: genes,genomes.")] = None
    drop: Annotated[str | None, option("A,B", "Columns or rows that are not data.")] = None
    format: Annotated[str | None, option("NAME", "The format, if it is not recognised.")] = None
    units: Annotated[str | None, option("rows|columns", "Where a wide table has its units.")] = None
    unit_column: Annotated[str | None, option("A,B", "The column(s) naming the unit.")] = None
    feature_column: Annotated[str | None, option("A,B", "The column(s) naming the feature.")] = None
    count_column: Annotated[str | None, option("NAME", "The column in which 0 is absent.")] = None
    sheet: Annotated[str | None, option("NAME", "The sheet of a workbook.")] = None
    n_units: Annotated[int | None, option("N", "The units surveyed, empty ones included.")] = None
    encoding: Annotated[str | None, option("NAME", "The text encoding, such as cp1250.")] = None
    label: Annotated[str | None, option("NAME", "The level of a mothur file, such as 0.03.")] = None
    pass_only: Annotated[
        bool, typer.Option("--pass-only", help="Leave out variants that failed a filter.")
    ] = False
    by: Annotated[str | None, option("variant|gene", "The features of a MAF.")] = None
    keep_matrix: Annotated[
        bool, typer.Option("--keep-matrix", help="Hold a large streamed file in memory.")
    ] = False

    def load(self, files: str | Sequence[str] | None, **more: Any) -> "Data":
        """Read the file or example. `more` goes to `unseen.read`; its `drop` adds to --drop."""
        import unseen

        options = dataclasses.asdict(self)
        example, nouns = options.pop("example"), names(options.pop("nouns"))
        if self.nouns is not None and len(nouns) != 2:
            raise ParameterError("--nouns takes two plural words, as in --nouns species,plots")
        if bool(files) == bool(example):
            raise ParameterError("give one of FILE and --example NAME (bci or lille-vildmose)")
        data: Data
        if not files:
            if given := [name for name, value in options.items() if value not in (None, False)]:
                raise ParameterError(f"--{given[0].replace('_', '-')} does not go with --example")
            data = unseen.example(example)
        else:
            options["drop"] = [*names(self.drop), *more.pop("drop", ())]
            for name in ("unit_column", "feature_column"):
                options[name] = names(options[name])
            with progress_bar("Reading") as progress:
                data = unseen.read(files, **(options | more), progress=progress)
        return data.with_nouns(unseen.Nouns(*nouns)) if nouns else data


def refuse_overwrite(out: Path | None, files: str | Sequence[str] | None) -> None:
    """Stop before an output replaces one of the command's own inputs."""
    for file in [files] if isinstance(files, str) else files or ():
        with contextlib.suppress(OSError, ValueError):
            source = os.fstat(sys.stdin.fileno()) if file == "-" else Path(file).stat()
            if out and out.is_file() and os.path.samestat(out.stat(), source):
                break
    else:
        return
    raise ParameterError(f"{out} is an input of this command. Choose another output path")


def data_json(data: "Data") -> dict[str, Any]:
    reading = data.reading
    return {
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


def say_reading(data: "Data") -> None:
    say(reading_text(data))
    say()
