"""The one-page report."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from unseen._files import write_whole
from unseen._validate import Seed
from unseen.analysis.grouping import Groups
from unseen.analysis.result import as_posterior
from unseen.data import Data
from unseen.errors import warn
from unseen.inference import Posterior
from unseen.report import markup, methods

if TYPE_CHECKING:
    from unseen.report.sections import Question, Section

_MOST_BYTES = 1_000_000
# The rows that a table shows and those that it carries as CSV, from generous to sparing.
_ROOM = ((500, 5000), (100, 5000), (100, 1000), (40, 200), (20, 20))


def write_report(
    posterior: Posterior | Data,
    path: str | os.PathLike[str],
    *,
    group: Groups | None = None,
    more: Iterable[int] | None = None,
    population: int | None = None,
    each: bool = False,
    ranks: bool = False,
    taxonomy: Any = None,
    level: float = 0.95,
    rng: Seed = 0,
) -> None:
    """Write the whole analysis as one HTML page that needs no network.

    Args:
        posterior: A fit; or data, for the default fit.
        path: The file to write.
        group: Adds a comparison of groups, given as to `unseen.compare`.
        more: The numbers of further units to predict for.
        population: The units that exist in all, the surveyed ones among them.
        each: Adds `unseen.estimate_each` for a table of counts.
        ranks: Adds `unseen.estimate_ranks`, as does its `taxonomy`.
        taxonomy: See `ranks`.
        level: The probability of the intervals.
        rng: A seed or a NumPy generator, for the hold-out splits and the bootstrap.

    Examples:
        >>> unseen.write_report(unseen.example("bci"), "report.html")
    """
    from unseen.report import sections

    fitted = as_posterior(posterior)
    asked = sections.Question(
        posterior=fitted,
        level=level,
        more=None if more is None else list(more),
        population=population,
        # Several sections split the data, so an iterator must outlast the first.
        group=list(group) if isinstance(group, Iterator) else group,
        each=each,
        ranks=ranks or taxonomy is not None,
        taxonomy=taxonomy,
        rng=rng,
    )
    built = {name: sections.build(name, asked) for name in sections.names(asked)}
    given = {*fitted.warnings, *(fitted.data.reading.warnings if fitted.data.reading else ())}
    for message in dict.fromkeys(text for section in built.values() for text in section.warnings):
        if message not in given:
            warn(message)
    write_whole(path, page(asked, built))


def page(asked: Question, built: Mapping[str, Section]) -> str:
    """Long tables are cut, as little as keeps the page small enough to send."""
    from unseen.report.sections import SECTIONS

    shown, said = {}, set[str]()
    for name, section in built.items():
        shown[name] = replace(section, warnings=[w for w in section.warnings if w not in said])
        said.update(section.warnings)
    content = {
        "sections": shown,
        "kinds": SECTIONS,
        "reading": asked.posterior.data.reading,
        "nouns": asked.posterior.spectrum.nouns,
        "methods": methods_of(asked, built),
        "references": methods.references(asked.posterior, asked.population),
        "version": asked.posterior.version,
    }
    for rows, saved in _ROOM:
        surroundings = markup.environment(most_rows=rows, most_saved=saved)
        text = surroundings.get_template("page.html").render(content)
        if len(text.encode()) < _MOST_BYTES:
            break
    return text


def methods_of(asked: Question, built: Mapping[str, Section]) -> str:
    paragraph = methods.paragraph(
        asked.posterior,
        level=asked.level,
        population=asked.population,
        seed=asked.rng,
        grouped=asked.is_grouped,
    )
    return " ".join([paragraph, *(part.method for part in built.values() if part.method)])
