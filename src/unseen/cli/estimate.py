"""`unseen estimate`"""

from typing import Any

from unseen._table import as_text
from unseen.cli.core import CoreOptions
from unseen.cli.each import Depth, EachOptions, not_with_each, only_with_each
from unseen.cli.fitting import FitOptions, More, Population, numbers
from unseen.cli.groups import Described
from unseen.cli.output import Details, Output, offer, tell
from unseen.cli.ranks import RankOptions
from unseen.cli.reading import File, ReadOptions, data_json, reading_text, say_reading

_MOST_LINES, _LEAST_OF_READING = 18, 3


def estimate(
    *,
    file: File = None,
    population: Population = None,
    more: More = None,
    cores: CoreOptions,
    taxa: RankOptions,
    samples: EachOptions,
    depth: Depth = None,
    fitting: FitOptions,
    about: Described,
    reading: ReadOptions,
    details: Details = False,
    output: Output,
) -> None:
    """How many are there, and what would more sampling find?"""
    from unseen.analysis import each
    from unseen.analysis.ranks import rank_rows
    from unseen.report import answers, core, documents

    only_with_each(samples.each, depth=depth)
    not_with_each(samples.each, "set the common --depth", more=more, population=population)
    not_with_each(
        samples.each,
        "it is of all the samples together",
        core=cores.asked() or None,
        ranks=taxa.asked() or None,
    )
    cores.refuse_with(fitting.ground, fitting.tree)
    sizes, level, data = (
        numbers("--more", more),
        fitting.level,
        samples.load(taxa.of(reading), file, about, fitting),
    )
    if samples.each:
        samples.answer(
            data,
            lambda progress: each.estimates(data, depth, level, fitting.keywords(), progress),
            lambda rows: answers.each(data, rows, level, details),
            output,
            level=level,
        )
        return
    posterior = fitting.fit_to_show(data)
    asked: dict[str, Any] = {"level": level, "more": sizes, "population": population}
    of_core: dict[str, Any] = asked | ({"share": cores.core_share} if cores.core_share else {})
    ranks = rank_rows(posterior, taxa.taxonomy, population, level) if taxa.asked() else None
    if output.as_json:
        document = {"data": data_json(data), **documents.estimate(posterior, **asked)}
        if cores.asked():
            document["core"] = core.document(posterior, **of_core)
        output.json(document | ({"ranks": ranks} if ranks else {}))
        return
    blocks = answers.estimate(posterior, **asked, details=details)
    if cores.asked():
        blocks += ["", *core.answer(posterior, **of_core, details=details or bool(sizes))]
    if ranks:
        blocks += answers.ranks(data, ranks, level)
    room = max(_MOST_LINES - 1 - len(as_text(blocks).splitlines()), _LEAST_OF_READING)
    is_plain = not (details or sizes or ranks)
    say_reading(data, room if is_plain else None)
    if not is_plain or len(as_text([reading_text(data)]).splitlines()) < room:
        blocks += offer(details, "other efforts, and the model")
    tell(blocks)
