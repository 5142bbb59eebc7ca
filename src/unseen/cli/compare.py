"""`unseen compare`"""

from typing import Annotated

from unseen.cli.each import Each, implying, not_with_each
from unseen.cli.fitting import FitOptions, count
from unseen.cli.groups import GroupOptions, name_files
from unseen.cli.output import Output, tell
from unseen.cli.reading import Files, ReadOptions, data_json, option, say_reading
from unseen.errors import ParameterError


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

    Give one file and --group, or one file for each group. In a table of counts read as
    abundances, each sample is otherwise a group.
    """
    import unseen
    from unseen.report import answers, documents

    not_with_each(each, "each sample is then a group", group=groups.group)
    populations = _populations(population)
    if files and len(files) > 1:
        if groups != GroupOptions():
            raise ParameterError("with several files each file is a group; leave out --group")
        surveys = {
            name: implying(reading, each=each).load(file)
            for name, file in name_files(files).items()
        }
        sources, group = list(surveys.values()), None
    else:
        data, group = groups.load(implying(reading, each=each), files[0] if files else None)
        if group is None and not isinstance(data, unseen.Abundance):
            raise ParameterError("give --group COLUMN, or one file for each group")
        sources = [data]
    result = unseen.compare(
        surveys if len(sources) > 1 else sources[0],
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
    for source in sources:
        say_reading(source)
    tell(answers.compare(result))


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
