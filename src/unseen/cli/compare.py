"""`unseen compare`"""

from pathlib import Path
from typing import Annotated, Any

from unseen.cli import pictures
from unseen.cli.assemblages import Assemblages, by_group, load_assemblages
from unseen.cli.each import Each, implying, not_with_each
from unseen.cli.fitting import FitOptions, count_option
from unseen.cli.groups import GroupOptions
from unseen.cli.output import Details, Output, offer, progress_bar, tell
from unseen.cli.reading import Files, ReadOptions, option, refuse_overwrite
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
    depth: Annotated[int | None, count_option("With --each and --group, the common depth.")] = None,
    order: Annotated[
        float | None, option("Q", "With those, the Hill number to compare; 0 is richness.")
    ] = None,
    out: Annotated[
        Path | None,
        option("PATH", "With those, the samples as .csv, .png, .svg or .pdf.", "-o", "--output"),
    ] = None,
    fitting: FitOptions,
    reading: ReadOptions,
    details: Details = False,
    output: Output,
) -> None:
    """Which habitat, cohort or treatment is richer?

    Give one file and --group, one file for each group, or a file with a column or sheet for each.
    With --abundance and no --group, each sample of a table is a group. With --each and --group,
    the samples are the replicates of a test.
    """
    import unseen
    from unseen.report import answers, documents

    not_with_each(each, "one sample has no ground to move on from", ground=fitting.ground)
    if each and groups.group:
        not_with_each(each, "set the common --depth", more=more, population=population)
        if None not in (depth, effort):
            raise ParameterError("--depth and --effort are one thing here; give one")
        pictures.require_table_or_picture(out)
        refuse_overwrite(out, groups.inputs(files, fitting.tree))
        given = load_assemblages(files, groups, implying(reading, each=each), fitting)
        asked = {"depth": effort if depth is None else depth, "coverage": coverage}
        _samples(
            given,
            asked | {"order": order or 0} | fitting.keywords(),
            fitting.level,
            out,
            details,
            output,
        )
        return
    if (depth, order, out) != (None, None, None):
        raise ParameterError("--depth, --order and --output go with --each and --group; give both")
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
    wanted = {"equal-coverage": coverage, "allocation": more, "groups": population}
    shown = None if details else [name for name, value in wanted.items() if value is not None]
    tell(
        [
            *answers.compare(result, shown),
            *offer(details, "each pair, equal coverage and the totals"),
        ]
    )


def _samples(
    given: Assemblages,
    asked: dict[str, Any],
    level: float,
    out: Path | None,
    details: bool,
    output: Output,
) -> None:
    import unseen
    from unseen._files import write_whole
    from unseen._table import records, records_csv
    from unseen.report import treatments

    with progress_bar("Samples") as progress:
        result = unseen.compare_each(
            given.data, group=given.group, level=level, progress=progress, **asked
        )
    if out and pictures.is_picture(out):
        pictures.save(out, unseen.plots.samples, result)
    elif out:
        write_whole(out, records_csv(records(result.samples)))
    if output.as_json:
        output.json(given.json() | treatments.document(result))
        return
    given.say_reading()
    tell([*treatments.answer(result, details=details), *[f"Wrote {out}."] * bool(out)])
