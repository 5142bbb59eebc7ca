"""The options that say which group each unit is in."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from unseen._files import expanded
from unseen.cli.reading import ReadOptions, option
from unseen.errors import ParameterError

if TYPE_CHECKING:
    from unseen.analysis.grouping import Groups
    from unseen.data import Data


@dataclass(frozen=True)
class GroupOptions:
    group: Annotated[str | None, option("COLUMN", "The column that holds the groups.")] = None
    metadata: Annotated[
        str | None, option("FILE", "A table with that column and the unit labels.")
    ] = None

    def inputs(self, files: Sequence[str] | None) -> list[str]:
        return [name for name in (*(files or ()), self.metadata) if name]

    def load(
        self, reading: ReadOptions, file: str | Sequence[str] | None
    ) -> tuple["Data", "Groups | None"]:
        if self.group is None:
            if self.metadata:
                raise ParameterError("--metadata needs --group, to name its column of groups")
            return reading.load(file), None
        if self.metadata is None:
            return reading.load(file, drop=[self.group], keep_matrix=True), self.group
        from unseen.analysis.grouping import join
        from unseen.readers import read_metadata

        data = reading.load(file, keep_matrix=True)
        return data, join(read_metadata(self.metadata), self.group, data)


def name_files(files: list[str]) -> dict[str, str]:
    """Each file by its shortest distinct name."""
    if len({expanded(file).resolve() for file in files}) < len(files):
        raise ParameterError("a file is given twice; give each group once")
    stems = [Path(file).name.split(".")[0] for file in files]
    return dict(zip(stems if len(set(stems)) == len(files) else files, files, strict=True))
