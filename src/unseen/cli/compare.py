"""`unseen compare`"""

from typing import TYPE_CHECKING, Annotated

from unseen.cli.each import Each, implying, not_with_each
from unseen.cli.fitting import FitOptions, count
from unseen.cli.groups import GroupOptions, name_files
from unseen.cli.output import Output, tell
from unseen.cli.reading import Files, ReadOptions, data_json, option, reading_text, say_reading
from unseen.errors import ParameterError

if TYPE_CHECKING:
    from unseen.analysis.grouping import Groups
    from unseen.data import Data


def compare(
    *,
    files: Files = None,
    groups: GroupOptions,
    effort: Annotated[int | None, option("N", "Compare at this many units each.")] = None,
    coverage: Annotated[float | None, option("P", "Compare at this sample coverage.")] = None,
    more: Annotated[int | None, option("M", "Further units to split among the groups.")] = None,
    population: Annotated[
        str | None, option("N|A=N,B=N", "The units that exist in every group, or in each.")
    ] = None,
    each: Each = False,
    fitting: FitOptions,
    reading: ReadOptions,
    output: Output,
) -> None:
    """Which habitat, cohort or treatment is richer?

    Give one file and --group, one file for each group, or a file with a column or sheet for each.
    With --abundance and no --group, each sample of a table is a group.
    """
    import unseen
    from unseen.report import answers, documents

    not_with_each(each, "each sample is then a group", group=groups.group)
    populations = _populations(population)
    data, group = _load(implying(reading, each=each), groups, files or [])
    sources = list(data.values()) if isinstance(data, dict) else [data]
    result = unseen.compare(
        data,
        group=group,
        effort=effort,
        coverage=coverage,
        more=more,
        population=populations,
        level=fitting.level,
        **fitting.keywords(),
    )
    if output.as_json:
        read = [data_json(source) for source in sources]
        output.json({"data": read[0], "files": read, **documents.compare(result)})
        return
    for source in {reading_text(source): source for source in sources}.values():
        say_reading(source)
    tell(answers.compare(result))


def _load(
    reading: ReadOptions, groups: GroupOptions, files: list[str]
) -> tuple["Data | dict[str, Data]", "Groups | None"]:
    from unseen.readers.sources.job import Several

    if len(files) > 1:
        if groups != GroupOptions():
            raise ParameterError("with several files each file is a group; leave out --group")
        return {name: reading.load(file) for name, file in name_files(files).items()}, None
    if groups != GroupOptions():
        return groups.load(reading, files)
    if reading.abundance:
        try:
            return reading.load(files), None
        except Several:
            if files == ["-"]:  # It cannot be read again.
                raise
    if files and (surveys := reading.load_groups(files[0])):
        return surveys, None
    raise ParameterError("give --group COLUMN, or one file for each group")


def _populations(text: str | None) -> int | dict[str, int] | None:
    if text is None:
        return None
    try:
        if "=" not in text:
            return count(text)
        pairs = (part.rsplit("=", 1) for part in text.split(","))
        return {name.strip(): count(size) for name, size in pairs}
    except ValueError:
        raise ParameterError(
            "--population takes one whole number, or one for each group as in "
            f"forest=1500,meadow=800; got {text!r}"
        ) from None
