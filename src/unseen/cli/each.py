"""The options that ask for an answer for each sample of a table of counts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unseen._table import Block, Record, records_csv
from unseen.cli.fitting import FitOptions, count_option
from unseen.cli.groups import Described
from unseen.cli.output import Output, progress_bar, say, tell
from unseen.cli.reading import ReadOptions, data_json, option, refuse_overwrite, say_reading
from unseen.errors import ParameterError

if TYPE_CHECKING:
    from unseen.data import Data

Each = Annotated[bool, typer.Option("--each", help="Answer for each sample of a table of counts.")]
Depth = Annotated[
    int | None, count_option("With --each, the common depth; by default the median sample's.")
]


@dataclass(frozen=True)
class EachOptions:
    each: Each = False
    out: Annotated[
        Path | None, option("PATH", "With --each, save the table as CSV.", "-o", "--output")
    ] = None

    def load(
        self,
        reading: ReadOptions,
        file: Any,
        about: Described | None = None,
        fitting: FitOptions | None = None,
    ) -> "Data":
        only_with_each(self.each, output=self.out)
        ground = fitting and fitting.ground
        not_with_each(self.each, "one sample has no ground to move on from", ground=ground)
        if self.out and self.out.suffix.lower() not in ("", ".csv"):
            raise ParameterError(f"the table is saved as CSV, so end {self.out} in .csv")
        about = about or Described()
        refuse_overwrite(self.out, about.inputs(file, fitting.tree if fitting else None))
        return about.read(implying(reading, each=self.each), file, fitting)[0]

    def answer(
        self,
        data: "Data",
        work: Callable[[Any], Sequence[Record]],
        blocks: Callable[[Sequence[Record]], list[Block]],
        output: Output,
        **settings: Any,
    ) -> None:
        """Get the rows from `work(progress)`, then save, show or print them as JSON."""
        from unseen._files import write_whole

        with progress_bar("Samples") as progress:
            rows = work(progress)
        if self.out:
            write_whole(self.out, records_csv(rows))
        if output.as_json:
            output.json({"data": data_json(data), **settings, "each": rows})
            return
        say_reading(data)
        if self.out:
            tell(block for block in blocks(rows) if isinstance(block, str))
            say(f"Wrote {len(rows):,} rows to {self.out}.")
        else:
            tell(blocks(rows))


def implying(reading: ReadOptions, *, each: bool) -> ReadOptions:
    """--each implies --abundance."""
    return replace(reading, abundance=True) if each else reading


def only_with_each(each: bool, **options: object) -> None:
    if not each and (given := [name for name, value in options.items() if value is not None]):
        raise ParameterError(f"--{given[0]} goes with --each; give both")


def not_with_each(each: bool, remedy: str, **options: object) -> None:
    if each and (given := [name for name, value in options.items() if value is not None]):
        raise ParameterError(f"--{given[0]} does not go with --each; {remedy}")
