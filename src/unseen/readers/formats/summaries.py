"""Files that hold only counts: frequencies of features, or histograms of those frequencies."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence

from unseen.data import Abundance, Data, Nouns, Spectrum, changed
from unseen.data.context import DEFAULT_NOUNS
from unseen.data.overlap import with_names
from unseen.errors import DataError, ParameterError
from unseen.readers.formats.summary_layout import Summary, is_rising
from unseen.readers.sources.cells import whole_number
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job, counted, fold, short, some
from unseen.readers.sources.rows import Rows
from unseen.readers.tables.header import is_comment

_GRAPH_NOUNS = {"node": "nodes", "edge": "edges", "bp": "base pairs"}


def read(summary: Summary, format: str, job: Job) -> Data:
    takes = {"pangrowth": (), "incidence-freq": ("count_column",)}
    job.begin(format, *takes.get(format, ("count_column", "abundance")))
    values = summary.values(job)
    data = _counted(summary, values, job)
    if job.format in ("incidence-freq", "frequencies") and (labels := summary.labels(len(values))):
        first = job.format == "incidence-freq"  # Its first value is the number of units.
        return with_names(data, labels[first:], values[first:])
    return data


def _counted(summary: Summary, values: list[int], job: Job) -> Data:
    if job.options.abundance:
        return _abundance(summary, values, job)
    if job.format == "incidence-freq":
        return _incidence_freq(values, job)
    if job.format == "frequencies":
        layout = "A list with the number of units that each feature is in"
        return _spectrum(Counter(values), _needed_n_units(job), layout, job)
    frequencies = summary.frequencies() if job.format == "histogram" else None
    if frequencies is None:
        layout = "A histogram whose line r has the number of features in exactly r units"
        return _spectrum(dict(enumerate(values, 1)), len(values), layout, job)
    return _histogram(_by_frequency(frequencies, values), job)


def _abundance(summary: Summary, values: list[int], job: Job) -> Abundance:
    if job.options.n_units:
        raise ParameterError("individuals have no units to add to. Leave out --n-units")
    job.check_dropped(())
    counts: Mapping[int, int] = Counter(values)
    title = "The number of features with exactly r individuals."
    if job.format == "histogram":
        counts = _by_frequency(summary.frequencies() or range(1, len(values) + 1), values)
    elif (
        not job.options.format
        and len(values) % 2 == 0 < len(values) - 9
        and is_rising(values[::2])
        and values[1] > values[-1]
    ):
        counts = _by_frequency(values[::2], values[1::2])
        job.doubt(
            "took the numbers in pairs, as SpadeR does: r, and the features with r individuals. "
            "If each is the individuals of one feature, pass --format frequencies",
            {},
            {"format": "frequencies"},
        )
    else:
        title = "A list with the individuals of each feature."
    return changed(Abundance.from_frequencies(counts), reading=job.reading(title))


def _incidence_freq(values: Sequence[int], job: Job) -> Spectrum:
    n_units, *frequencies = values
    if not frequencies or not n_units:
        raise DataError(
            "an incidence_freq vector has the number of units and then a frequency for each feature"
        )
    if max(frequencies) > n_units:
        job.offer({"abundance": True}, {"format": "pangrowth"})
        raise DataError(
            f"as an incidence_freq vector its first number is the number of units, but "
            f"{max(frequencies):,} exceeds the {n_units:,} units, so these are probably "
            "abundances: pass --abundance. "
            "If each is the units that a feature is in, pass --format frequencies with --n-units; "
            "if number r counts the features in r units, pass --format pangrowth"
        )
    layout = f"An incidence_freq vector: {n_units:,} units, then the units that each feature is in"
    return _spectrum(Counter(frequencies), n_units, layout, job)


def _by_frequency(frequencies: Sequence[int], counts: Sequence[int]) -> dict[int, int]:
    if len(frequencies) != len(counts):
        raise DataError("the histogram needs a count for each frequency")
    histogram = dict(zip(frequencies, counts, strict=True))
    if len(histogram) < len(counts):
        repeated = next(r for r, times in Counter(frequencies).items() if times > 1)
        raise DataError(f"the histogram has the frequency {repeated:,} twice")
    return histogram


def _histogram(histogram: dict[int, int], job: Job) -> Spectrum:
    last = max(histogram)
    # A table that lists every r, and ends in a zero or in the peak of the core, ends at n.
    is_full = len(histogram.keys() - {0}) == last > 2
    if job.options.n_units or not is_full or 0 < histogram[last] <= histogram[last - 1]:
        last = _needed_n_units(job)
    else:
        job.doubt(
            f"took the last frequency, {last:,}, for the number of units. "
            "Pass --n-units to be sure, or --abundance if it counts individuals",
            {"n_units": last},
            {"abundance": True},
        )
    return _spectrum(histogram, last, "A table of the number of features in exactly r units", job)


def _needed_n_units(job: Job) -> int:
    if not job.options.n_units:
        job.offer({"abundance": True})
        raise DataError(
            "it does not say how many units were surveyed. Pass --n-units, or --abundance if it "
            "counts individuals"
        )
    return job.options.n_units


def is_panacus(rows: Rows) -> bool:
    return any(map(_starts_panacus, rows.head[:50]))


def _starts_panacus(row: Row) -> bool:
    return len(row.cells) > 1 and fold(row.cells[0]) == "panacus"


def read_panacus(source: Rows, job: Job) -> Spectrum:
    """Header rows give each column's analysis and what it counts; then comes a row for each r."""
    rows = [row for row in (*source.head, *source.rest()) if not is_comment(row.cells)]
    rows = list(itertools.dropwhile(lambda row: not _starts_panacus(row), rows))
    analyses, things = (
        ([fold(cell) for cell in row.cells] for row in rows[:2]) if len(rows) > 2 else ([], [])
    )
    places = {
        thing: j
        for j, (analysis, thing) in enumerate(zip(analyses, things, strict=False))
        if analysis == "hist"
    }
    if not places:
        raise DataError("it has no hist column. Run panacus hist, or histgrowth with -a")
    wanted = fold(job.options.count_column or "") or (
        next(iter(places)) if len(places) == 1 else ""
    )
    if wanted not in places:
        job.offer(*({"count_column": thing} for thing in places))
        raise DataError(f"it has histograms of {some(list(places))}. Pass --count-column with one")
    body = [row for row in rows[2:] if fold(row.cells[0]) not in ("coverage", "quorum")]
    histogram: dict[int, int] = {}
    for line, cells, _ in body:
        is_regular = len(cells) > places[wanted]
        r, count = (whole_number(cells[j]) if is_regular else None for j in (0, places[wanted]))
        if r is None or count is None or r != max(histogram, default=min(r, 1) - 1) + 1:
            raise DataError(
                f"{source.place} {line:,} ({short(' '.join(cells))}) is not the next frequency "
                "and its count"
            )
        histogram[r] = count
    nouns = Nouns(_GRAPH_NOUNS.get(wanted, "features"), "genomes")
    n_units = max(histogram, default=0)
    return _spectrum(histogram, n_units, f"A panacus histogram of {nouns.features}", job, nouns)


def _spectrum(
    counts: Mapping[int, int], n_units: int, layout: str, job: Job, nouns: Nouns = DEFAULT_NOUNS
) -> Spectrum:
    job.check_dropped(())
    total = job.options.n_units or n_units
    if total != n_units:
        raise ParameterError(f"--n-units is {total:,}, but the file says {n_units:,}")
    if counts.get(0):
        job.notes.append(f"Left out {counted(counts[0], 'feature')} in no unit.")
    return Spectrum(n_units=n_units, counts=counts, nouns=nouns, reading=job.reading(f"{layout}."))
