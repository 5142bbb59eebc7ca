"""The options that say which group each unit is in."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from unseen._choices import Choice
from unseen._files import expanded
from unseen.cli.reading import ReadOptions, option
from unseen.errors import DataError, ParameterError, UnseenError, holding_warnings

if TYPE_CHECKING:
    from unseen.analysis.grouping import Groups
    from unseen.data import Data


@dataclass(frozen=True)
class GroupOptions:
    group: Annotated[str | None, option("COLUMN", "The column that holds the groups.")] = None
    metadata: Annotated[
        str | None, option("FILE", "A table with that column and the unit labels.")
    ] = None
    metadata_sheet: Annotated[
        str | None, option("NAME", "The sheet with that table, in --metadata or else in FILE.")
    ] = None

    def inputs(self, files: Sequence[str] | None) -> list[str]:
        return [name for name in (*(files or ()), self.metadata) if name]

    def load(
        self, reading: ReadOptions, file: str | Sequence[str] | None
    ) -> tuple["Data", "Groups | None"]:
        if self.group is None:
            if self.metadata or self.metadata_sheet:
                given = "--metadata" if self.metadata else "--metadata-sheet"
                raise ParameterError(f"{given} needs --group, to name its column of groups")
            return reading.load(file), None
        own = file if isinstance(file, str) else next(iter(file or ()), None)
        if not (source := self.metadata or (self.metadata_sheet and own)):
            return self._with_own_groups(reading, file, own), self.group
        from unseen.analysis.grouping import join
        from unseen.readers import read_metadata
        from unseen.readers.sources.job import Several

        data = reading.load(file, keep_matrix=True)
        try:
            return data, join(read_metadata(source, self.metadata_sheet), self.group, data)
        except Several as error:
            raise self._offering(error.args[0], source, data) from None

    def _with_own_groups(self, reading: ReadOptions, file: Any, own: str | None) -> "Data":
        """The table with its column of groups, which may turn out to be on another sheet."""
        from unseen.readers.sources.job import Several

        try:
            return reading.load(file, drop=[self.group], keep_matrix=True)
        except (ParameterError, Several) as error:
            is_missing = reading.sheet and repr(self.group) in error.args[0]
            if not own or own == "-" or not (is_missing or isinstance(error, Several)):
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
        raise self._offering(message, own, data)

    def _offering(self, message: str, source: str, data: "Data") -> DataError:
        """A refusal with the sheets that put these units in groups."""
        from unseen.analysis.grouping import join, split
        from unseen.readers.metadata import read_metadata, sheets_of

        error = DataError(message)
        for sheet in sheets_of(source) if source != "-" else ():
            with contextlib.suppress(UnseenError), holding_warnings(drop=True):
                groups = split(data, join(read_metadata(source, sheet), self.group or "", data))
                counts = data.n_units, data.n_features, data.n_singletons
                gives = f"{len(groups):,} groups: {', '.join(list(groups)[:5])}"
                error.choices += (Choice({"metadata_sheet": sheet}, *counts, gives),)
        return error


def name_files(files: list[str]) -> dict[str, str]:
    """Each file by its shortest distinct name."""
    if len({expanded(file).resolve() for file in files}) < len(files):
        raise ParameterError("a file is given twice; give each group once")
    stems = [Path(file).name.split(".")[0] for file in files]
    return dict(zip(stems if len(set(stems)) == len(files) else files, files, strict=True))
