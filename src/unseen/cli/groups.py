"""The options that say which group each unit is in, and where it lies."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from unseen._choices import Choice
from unseen._files import expanded
from unseen.cli.fitting import FitOptions
from unseen.cli.reading import ReadOptions, option
from unseen.errors import DataError, ParameterError, UnseenError, holding_warnings

if TYPE_CHECKING:
    from unseen.analysis.grouping import Groups
    from unseen.data import Data


@dataclass(frozen=True)
class Described:
    """Where the columns that --group and --ground name are, if not in the survey's own table."""

    metadata: Annotated[
        str | None, option("FILE", "A table of the unit labels with their groups or ground.")
    ] = None
    metadata_sheet: Annotated[
        str | None, option("NAME", "The sheet with that table, in --metadata or else in FILE.")
    ] = None

    def inputs(self, files: Sequence[str] | None, *others: str | None) -> list[str]:
        return [name for name in (*(files or ()), self.metadata, *others) if name]

    def read(
        self, reading: ReadOptions, file: Any, fitting: FitOptions | None, group: str | None = None
    ) -> tuple["Data", "Groups | None"]:
        """The data, with the columns of their ground among their metadata, and the groups."""
        wanted = [*([] if group is None else [group]), *(fitting.columns() if fitting else ())]
        if not wanted:
            if self.metadata or self.metadata_sheet:
                given = "--metadata" if self.metadata else "--metadata-sheet"
                raise ParameterError(f"{given} needs --group or --ground, to name its column")
            more = {"keep_matrix": True} if fitting and (fitting.ground or fitting.tree) else {}
            return reading.load(file, **more), None
        own = file if isinstance(file, str) else next(iter(file or ()), None)
        if not (source := self.metadata or (self.metadata_sheet and own)):
            return _with_own_columns(reading, file, own, wanted, group), group
        from unseen.analysis.grouping import join
        from unseen.data.columns import name_in
        from unseen.data.ground import described
        from unseen.readers import read_metadata
        from unseen.readers.sources.job import Several

        try:
            table = read_metadata(source, self.metadata_sheet)
        except Several as error:
            data = reading.load(file, keep_matrix=True)
            raise _offering(error.args[0], source, data, wanted[0], group) from None
        apart = [name for name in wanted if name_in(table, name)] or wanted
        data = _load(reading, file, [name for name in wanted if name not in apart], group)
        joined = {name: join(table, name, data) for name in apart}
        if fitting and (places := {x: joined[x] for x in fitting.columns() if x in joined}):
            data = described(data, places)
        return data, group and joined.get(group, group)


@dataclass(frozen=True)
class GroupOptions(Described):
    group: Annotated[str | None, option("COLUMN", "The column that holds the groups.")] = None

    def load(
        self, reading: ReadOptions, file: Any, fitting: FitOptions | None = None
    ) -> tuple["Data", "Groups | None"]:
        return self.read(reading, file, fitting, self.group)


def _load(reading: ReadOptions, file: Any, columns: list[str], group: str | None) -> "Data":
    drop, about = ([x for x in columns if (x == group) == is_group] for is_group in (True, False))
    return reading.load(file, drop=drop, about=tuple(about), keep_matrix=True)


def _with_own_columns(
    reading: ReadOptions, file: Any, own: str | None, wanted: list[str], group: str | None
) -> "Data":
    """The table with those columns set aside, which may turn out to be on another sheet."""
    from unseen.readers.sources.job import Several

    try:
        return _load(reading, file, wanted, group)
    except (ParameterError, Several) as error:
        missing = [name for name in wanted if repr(name) in error.args[0]]
        is_elsewhere = (reading.sheet and missing) or isinstance(error, Several)
        if not own or own == "-" or not is_elsewhere:
            raise
        message, grouped = error.args[0], getattr(error, "choices", ())
    try:
        data = reading.load(file, keep_matrix=True)
    except Several as error:
        known = {str(choice.options): choice for choice in grouped}
        error.choices = tuple(
            known.get(str(choice.options), Choice(choice.options)) for choice in error.choices
        )
        raise
    message += ". If it is on another sheet, pass --metadata-sheet"
    raise _offering(message, own, data, wanted[0], group)


def _offering(message: str, source: str, data: "Data", name: str, group: str | None) -> DataError:
    """A refusal with the sheets that have this column for these units."""
    from unseen.analysis.grouping import join, split
    from unseen.readers.metadata import read_metadata, sheets_of

    error = DataError(message)
    for sheet in sheets_of(source) if source != "-" else ():
        with contextlib.suppress(UnseenError), holding_warnings(drop=True):
            values = join(read_metadata(source, sheet), name, data)
            found = list(split(data, values) if group else dict.fromkeys(values.values()))
            counts = data.n_units, data.n_features, data.n_singletons
            gives = f"{len(found):,} {'groups' if group else 'values'}: {', '.join(found[:5])}"
            error.choices += (Choice({"metadata_sheet": sheet}, *counts, gives),)
    return error


def name_files(files: list[str]) -> dict[str, str]:
    """Each file by its shortest distinct name."""
    if len({expanded(file).resolve() for file in files}) < len(files):
        raise ParameterError("a file is given twice; give each group once")
    stems = [Path(file).name.split(".")[0] for file in files]
    return dict(zip(stems if len(set(stems)) == len(files) else files, files, strict=True))
