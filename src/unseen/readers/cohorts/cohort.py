"""Many files over the same units, counted in parallel and added up."""

from __future__ import annotations

import contextlib
import itertools
import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from unseen._files import expanded
from unseen.data import Spectrum
from unseen.errors import DataError, ParameterError
from unseen.readers.cohorts.shards import Reader, Shard, count_all
from unseen.readers.cohorts.sites import CALLED
from unseen.readers.sources.job import Job, Options, Progress, some
from unseen.readers.sources.stream import Location


def read_cohort(
    locations: Sequence[Location],
    read: Reader,
    options: Options,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Spectrum:
    """The sum of the files' spectra. Any failure is an error, so the sum is never partial."""
    if options.keep_matrix:
        raise ParameterError(
            "several files add up to a spectrum only, with no table to keep or to split into "
            "groups. Give one file"
        )
    paths = _paths(locations, must_exist=not scheduler)
    cohort = _Sum(paths)
    with contextlib.closing(count_all(paths, read, workers, scheduler)) as shards:
        for done in range(len(paths)):
            if progress:
                progress(done, len(paths))
            cohort.add(*next(shards))
    if progress:
        progress(len(paths), len(paths))
    return cohort.result(options)


def _paths(locations: Sequence[Location], *, must_exist: bool) -> list[Path]:
    """Absolute paths, since workers have other working folders. A cluster's may not exist here."""
    paths: dict[object, Path] = {}
    for location in locations:
        if not isinstance(location, str | os.PathLike) or location == "-":
            raise ParameterError("the files of a cohort must be paths, not streams")
        path = expanded(location).absolute()
        try:
            status = path.stat()
            identity: object = (status.st_dev, status.st_ino or path.resolve())
        except (OSError, ValueError) as error:
            if must_exist:
                raise DataError(
                    f"cannot open {location}: {getattr(error, 'strerror', error)}"
                ) from None
            identity = os.path.normpath(path)
        if identity in paths:
            raise DataError(f"{location} is given twice, which would count its features twice")
        paths[identity] = path
    return list(paths.values())


class _Sum:
    """Adds spectra as they come, to a result that does not depend on their order."""

    def __init__(self, paths: Sequence[Path]) -> None:
        is_clear = len({path.name for path in paths}) == len(paths)
        self._names = [path.name if is_clear else str(path) for path in paths]
        self._total: Spectrum | None = None
        self._first: Spectrum | None = None
        self._jobs: dict[int, Job] = {}
        self._owners: dict[object, int] = {}

    def add(self, index: int, shard: Shard) -> None:
        spectrum = shard.spectrum
        if self._total and all(job.is_sized_by_calls for job in (shard.job, *self._jobs.values())):
            self._total, spectrum = _as_large(self._total, spectrum)
        if self._total:
            self._check_units(self._total, spectrum, index)
        for mark in shard.marks:
            if (owner := self._owners.setdefault(mark, index)) != index:
                one, other = (self._names[i] for i in sorted((owner, index)))
                shared = f"the feature {mark!r}" if isinstance(mark, str) else "the same data"
                raise DataError(
                    f"{one} and {other} both hold {shared}. Files add up only if they have "
                    "different features over the same units"
                )
        try:
            self._total = self._total + spectrum if self._total else spectrum
        except DataError as error:
            raise DataError(f"{self._names[index]}: {error.args[0]}") from None
        self._jobs[index] = shard.job
        if index == 0:
            self._first = spectrum

    def _check_units(self, ours: Spectrum, theirs: Spectrum, index: int) -> None:
        name, other = self._names[index], self._names[min(self._jobs)]
        if ours.unit_labels and theirs.unit_labels and ours.unit_labels != theirs.unit_labels:
            missing = sorted(set(ours.unit_labels) - set(theirs.unit_labels))
            extra = sorted(set(theirs.unit_labels) - set(ours.unit_labels))
            parts = [f"only {n} has {some(x)}" for n, x in ((name, extra), (other, missing)) if x]
            if parts:
                raise DataError(f"{name} and {other} have different samples: {'; '.join(parts)}")

    def result(self, options: Options) -> Spectrum:
        first, total = self._first, self._total
        assert first and total and first.reading
        # Adding to an empty spectrum puts the units in the order of the first file.
        zeros = None if first.singletons_per_unit is None else 0 * first.singletons_per_unit
        absences = (
            None if first.sole_absences_per_unit is None else 0 * first.sole_absences_per_unit
        )
        total = (
            replace(
                first,
                n_units=total.n_units,
                counts={},
                singletons_per_unit=zeros,
                sole_absences_per_unit=absences,
            )
            + total
        )
        jobs = [self._jobs[index] for index in range(len(self._names))]
        job = Job(options, some(self._names, 2), format=first.reading.format)
        job.notes = [note for part in jobs for note in part.notes if "--keep-matrix" not in note]
        job.counts = Counter()
        doubts = defaultdict(list)
        for name, part in zip(self._names, jobs, strict=True):
            job.counts.update(part.counts)
            for warning in part.warnings:
                doubts[warning].append(name)
        job.warnings = [f"{some(names)}: {warning}" for warning, names in doubts.items()]
        job.warnings += _overlaps(self._names, jobs)
        summary = f"The sum of {len(jobs):,} files. The first: {first.reading.summary}"
        return replace(total, reading=job.reading(summary))


def _as_large(*spectra: Spectrum) -> list[Spectrum]:
    """Files of sites that differ only by their missing calls have the units of the largest."""
    sizes = [each.n_units for each in spectra if each.counts]
    if not sizes or min(sizes) >= CALLED * max(sizes):
        n = max(sizes or [each.n_units for each in spectra])
        return [replace(each, n_units=n) for each in spectra]
    return list(spectra)


def _overlaps(names: Sequence[str], jobs: Sequence[Job]) -> list[str]:
    """A warning if the regions of two variant files overlap."""
    regions = sorted(
        (chromosome.removeprefix("chr"), *span, name)
        for name, job in zip(names, jobs, strict=True)
        for chromosome, span in job.spans.items()
    )
    for (chromosome, _, end, name), (next_one, start, _, other) in itertools.pairwise(regions):
        if chromosome == next_one and start <= end and name != other:
            return [
                f"{name} and {other} overlap from {chromosome}:{start}. "
                "A variant that is in both is counted twice"
            ]
    return []
