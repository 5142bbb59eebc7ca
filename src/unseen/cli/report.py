"""`unseen report`"""

from pathlib import Path
from typing import Annotated

from unseen.cli.each import Each, implying
from unseen.cli.fitting import FitOptions, More, Population, numbers
from unseen.cli.groups import GroupOptions
from unseen.cli.output import Output, say
from unseen.cli.ranks import RankOptions
from unseen.cli.reading import File, ReadOptions, data_json, option, refuse_overwrite, say_reading


def report(
    *,
    file: File = None,
    out: Annotated[Path, option("PATH", "The page to write.", "-o", "--output")],
    population: Population = None,
    more: More = None,
    groups: GroupOptions,
    each: Each = False,
    taxa: RankOptions,
    fitting: FitOptions,
    reading: ReadOptions,
    output: Output,
) -> None:
    """All of it, on one HTML page."""
    import unseen

    refuse_overwrite(out, groups.inputs(file, fitting.tree, taxa.taxonomy))
    sizes = numbers("--more", more)
    data, group = groups.load(implying(taxa.of(reading), each=each), file, fitting)
    unseen.write_report(
        fitting.fit_to_show(data),
        out,
        group=group,
        more=sizes,
        population=population,
        each=each,
        ranks=taxa.ranks,
        taxonomy=taxa.taxonomy,
        level=fitting.level,
        rng=fitting.seed,
    )
    if output.as_json:
        output.json({"data": data_json(data)})
        return
    say_reading(data)
    say(f"Wrote {out}.")
