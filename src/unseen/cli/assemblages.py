"""The groups of a command that sets several side by side: from a column, files, or one summary."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from unseen.cli.fitting import FitOptions, count
from unseen.cli.groups import GroupOptions, name_files
from unseen.cli.output import say
from unseen.cli.reading import ReadOptions, data_json, reading_text
from unseen.errors import ParameterError

if TYPE_CHECKING:
    from unseen.analysis.grouping import Groups
    from unseen.data import Data


@dataclass(frozen=True)
class Assemblages:
    """The `data` and `group` that `unseen.compare` and `unseen.overlap` take."""

    data: "Data | dict[str, Data]"
    group: "Groups | None" = None

    def json(self) -> dict[str, Any]:
        read = [data_json(source) for source in self._sources()]
        return {"data": read[0], "files": read}

    def say_reading(self) -> None:
        """Each reading once. Those that differ within one file carry their groups' names."""
        groups = self.data if isinstance(self.data, dict) else {"": self.data}
        texts = [reading_text(data) for data in groups.values()]
        files = {data.reading.source for data in groups.values() if data.reading}
        if len(files) == 1 and len(set(texts)) > 1:
            texts = [f"Group {name} of {text}" for name, text in zip(groups, texts, strict=True)]
        for text in dict.fromkeys(texts):
            say(text)
            say()

    def _sources(self) -> list["Data"]:
        return list(self.data.values()) if isinstance(self.data, dict) else [self.data]


def load_assemblages(
    files: list[str] | None,
    groups: GroupOptions,
    reading: ReadOptions,
    fitting: FitOptions | None = None,
    **more: Any,
) -> Assemblages:
    """`more` goes to the reader of each of several files."""
    from unseen.readers.sources.job import Several

    if files and len(files) > 1:
        if groups.group or (groups != GroupOptions() and not (fitting and fitting.columns())):
            raise ParameterError("with several files each file is a group; leave out --group")
        reading = replace(reading, **more)
        named = name_files(files).items()
        return Assemblages({name: groups.load(reading, file, fitting)[0] for name, file in named})
    if groups != GroupOptions():
        return Assemblages(*groups.load(reading, files, fitting))
    if fitting and fitting.columns():
        reading = replace(reading, drop=",".join(filter(None, (reading.drop, fitting.ground))))
    if reading.abundance:
        try:
            return Assemblages(reading.load(files))
        except Several:
            if files == ["-"]:  # It cannot be read again.
                raise
    if files and (surveys := reading.load_groups(files[0])):
        return Assemblages(surveys)
    raise ParameterError("give --group COLUMN, or one file for each group")


def by_group(flag: str, text: str | None) -> int | dict[str, int] | None:
    """An option that takes one whole number, or one for each group by name."""
    if text is None:
        return None
    try:
        if "=" not in text:
            return count(text)
        pairs = (part.rsplit("=", 1) for part in text.split(","))
        return {name.strip(): count(size) for name, size in pairs}
    except ValueError:
        raise ParameterError(
            f"{flag} takes one whole number, or one for each group as in "
            f"forest=1500,meadow=800; got {text!r}"
        ) from None
