"""`unseen compare`"""

from typing import Annotated

from unseen.cli.fitting import FitOptions
from unseen.cli.groups import GroupOptions, name_files
from unseen.cli.output import Output, say, show
from unseen.cli.reading import Files, ReadOptions, data_json, option, say_reading

TABLES = ("groups", "equal_effort", "equal_coverage", "differences", "shared", "allocation")


def compare(
    *,
    files: Files = None,
    groups: GroupOptions,
    effort: Annotated[int | None, option("N", "Compare at this many units each.")] = None,
    coverage: Annotated[float | None, option("P", "Compare at this sample coverage.")] = None,
    more: Annotated[int | None, option("M", "Further units to split among the groups.")] = None,
    fitting: FitOptions,
    reading: ReadOptions,
    output: Output,
) -> None:
    """Which habitat, cohort or treatment is richer?

    Give one file and --group, or one file for each group.
    """
    import unseen
    from unseen.report import tables

    if files and len(files) > 1:
        if groups != GroupOptions():
            raise unseen.ParameterError(
                "with several files each file is a group; leave out --group"
            )
        surveys = {name: reading.load(file) for name, file in name_files(files).items()}
        sources, group = list(surveys.values()), None
    elif groups.group is None:
        raise unseen.ParameterError("give --group COLUMN, or one file for each group")
    else:
        data, group = groups.load(reading, files[0] if files else None)
        sources = [data]
    result = unseen.compare(
        surveys if group is None else sources[0],
        group=group,
        effort=effort,
        coverage=coverage,
        more=more,
        level=fitting.level,
        **fitting.keywords(),
    )
    if output.as_json:
        output.json(
            {
                "data": data_json(sources[0]),
                "files": [data_json(source) for source in sources],
                "level": result.level,
                "summary": result.summary,
                **{name: tables.records(getattr(result, name)) for name in TABLES},
                "not_fitted": result.not_fitted,
            }
        )
        return
    for source in sources:
        say_reading(source)
    say(result.summary)
    for each in tables.comparison(result):
        show(each)
