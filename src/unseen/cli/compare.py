"""`unseen compare`"""

from typing import Annotated

from unseen.cli.assemblages import by_group, load_assemblages
from unseen.cli.each import Each, implying, not_with_each
from unseen.cli.fitting import FitOptions
from unseen.cli.groups import GroupOptions
from unseen.cli.output import Output, tell
from unseen.cli.reading import Files, ReadOptions, option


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
    not_with_each(each, "one sample has no ground to move on from", ground=fitting.ground)
    populations = by_group("--population", population)
    given = load_assemblages(files, groups, implying(reading, each=each), fitting)
    result = unseen.compare(
        given.data,
        group=given.group,
        effort=effort,
        coverage=coverage,
        more=more,
        population=populations,
        level=fitting.level,
        **fitting.keywords(),
    )
    if output.as_json:
        output.json(given.json() | documents.compare(result))
        return
    given.say_reading()
    tell(answers.compare(result))
