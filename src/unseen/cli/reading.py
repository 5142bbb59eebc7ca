"""The options that say what to read and how, the same on every command."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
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
            with progress_bar("Reading") as progress:
                data = unseen.read(files, **options, **more, progress=progress)
        return data.with_nouns(unseen.Nouns(*nouns)) if nouns else data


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
