"""What VCF, BCF and PLINK share: samples, and genotypes as one feature for each ALT allele."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unseen.data import Data, Nouns
from unseen.errors import DataError
from unseen.readers.cohorts.tally import Tally
from unseen.readers.sources.job import Job, some
from unseen.readers.tables.layout import Layout

FIXED_COLUMNS = 9

_MANY_MISSING = 0.1
_PLACEHOLDERS = (b"*", b"<*>", b"<NON_REF>")


class Site(NamedTuple):
    chromosome: bytes
    position: int
    reference: bytes
    alternates: Sequence[bytes]

    def label(self, allele: int) -> str:
        parts = (self.chromosome, self.position, self.reference, self.alternates[allele - 1])
        return (b"%b:%d:%b:%b" % parts).decode(errors="replace")

    def __str__(self) -> str:
        return f"{self.chromosome.decode(errors='replace')[:60]}:{self.position}"


def samples_of(header_line: str) -> list[str]:
    """The samples that the #CHROM line names."""
    columns = header_line.rstrip("\t ").split("\t")
    if len(columns) < FIXED_COLUMNS - 1:
        raise DataError("the #CHROM line needs its columns separated by tabs")
    samples = [name.strip() for name in columns[FIXED_COLUMNS:]]
    if repeated := [name for name, count in Counter(samples).items() if count > 1]:
        raise DataError(f"sample names must differ, but {some(repeated)} is there twice")
    return samples


class Variants:
    """Counts the records of one file."""

    def __init__(self, samples: Sequence[str], job: Job, keeps_matrix: bool = True) -> None:
        self.tally = Tally(samples, job, keeps_matrix=keeps_matrix)
        self._job = job
        self._spans: dict[bytes, tuple[int, int]] = {}
        self._here: list[Site] = []
        self._n: Counter[str] = Counter()
        self.n_samples = len(samples)
        self.is_pass_only, self.workers = job.options.pass_only, job.options.workers

    @property
    def takes_bits(self) -> bool:
        """Whether records need no more than a bit for each sample."""
        return not self.tally.has_matrix and len(self.tally.units) == self.n_samples

    @property
    def last_position(self) -> int:
        return self._here[0].position if self._here else -2

    def blank(self) -> Variants:
        """A count for another thread to fill, once it `takes_bits`."""
        other = copy.copy(self)
        other.tally, other._n, other._spans = self.tally.blank(), Counter(), {}
        return other

    def admit_all(
        self,
        chromosome: bytes,
        positions: NDArray[Any],
        failed: int = 0,
        missing: int = 0,
        repeats: int = 0,
    ) -> None:
        """Take note of many records on one chromosome, whose bits go straight to the tally."""
        self._n.update(called=positions.size, failed=failed, missing=missing, repeats=repeats)
        ends = (int(positions.min()), int(positions.max()), *self._spans.get(chromosome, ()))
        self._spans[chromosome] = min(ends), max(ends)

    def count_missing(self, calls: int) -> None:
        self._n["missing"] += calls

    def merge(self, later: Variants) -> Variants:
        """Take in the count of a later part of the file."""
        self.tally.merge(later.tally)
        self._n.update(later._n)
        for name, span in later._spans.items():
            ends = (*span, *self._spans.get(name, ()))
            self._spans[name] = min(ends), max(ends)
        return self

    def admit(self, site: Site, *, passed: bool, has_genotypes: bool) -> bool:
        """Take note of each record, in the file's order, and say whether to count it."""
        if not passed:
            self._n["failed"] += 1
            if self._job.options.pass_only:
                return False
        if not has_genotypes:
            self._n["uncalled"] += 1
            return False
        self._n["called"] += 1
        low, high = self._spans.get(site.chromosome) or (site.position, site.position)
        if site.position >= high:
            self._spans[site.chromosome] = low, site.position
        elif site.position < low:
            self._spans[site.chromosome] = site.position, high
        if self._here and self._here[0].position == site.position:
            # Symbolic alleles at one position may differ in where they end.
            is_plain = site.alternates and not site.alternates[0].startswith(b"<")
            self._n["repeats"] += bool(is_plain) and site in self._here[-100:]
            self._here.append(site)
        else:
            self._here = [site]
        return True

    def add(self, sites: Sequence[Site], calls: NDArray[Any]) -> None:
        """`calls[record, sample]` holds the numbers of the alleles, negative where missing."""
        highest = calls.reshape(len(sites), -1).max(axis=1)
        sizes = np.array([len(site.alternates) for site in sites])
        # The specification's own examples call an allele where ALT is a dot.
        if (unnamed := (sizes == 0) & (highest > 0)).any():
            self._n["unnamed"] += int(unnamed.sum())
            calls, highest = (
                np.where(unnamed[:, None, None], np.minimum(calls, 0), calls),
                highest * ~unnamed,
            )
        wrong = np.flatnonzero(highest > sizes)
        if wrong.size:
            site = sites[wrong[0]]
            raise DataError(
                f"the record at {site} has a genotype with allele {highest[wrong[0]]}, "
                f"but only {len(site.alternates)} ALT alleles"
            )
        if calls.min() < 0:
            self._n["missing"] += int(np.count_nonzero(_in_any_copy(calls < 0)))
        self._add_allele(1, sites, calls)
        for allele in range(2, int(highest.max()) + 1):
            rows = np.flatnonzero(highest >= allele).tolist()
            self._add_allele(allele, [sites[i] for i in rows], calls[rows])

    def _add_allele(self, allele: int, sites: Sequence[Site], calls: NDArray[Any]) -> None:
        carried = _in_any_copy(calls == allele)
        for i, site in enumerate(sites):
            if site.alternates and site.alternates[allele - 1] in _PLACEHOLDERS:
                self._n["placeholders"] += bool(carried[i].any())
        self.tally.add(carried, lambda i: sites[i].label(allele))

    def result(self, kind: str) -> Data:
        job = self._job
        if self._n["uncalled"] and not self._n["called"]:
            raise DataError("no record has a GT field, so there are no genotypes to count")
        failed = "left out" if job.options.pass_only else "kept (see --pass-only)"
        for name, note in {
            "missing": "Missing calls, counted as absent",
            "failed": f"Records that failed a filter, {failed}",
            "uncalled": "Records without a GT field, left out",
            "unnamed": "Records that call an allele but have no ALT, left out",
            "placeholders": "Features that are the alleles *, <*> or <NON_REF>",
        }.items():
            job.counts[note + ": {}."] += self._n[name]
        share = self._n["missing"] / max(self._n["called"] * self.n_samples, 1)
        if share > _MANY_MISSING:
            job.warnings.append(
                f"{share:.0%} of the genotypes are missing and were counted as absent, which makes "
                "variants look rarer and the estimates too high. Unless missing means absent here, "
                "call the samples jointly or filter on missingness"
            )
        if self._n["repeats"]:
            job.warnings.append(
                f"{self._n['repeats']:,} records repeat an earlier variant and were counted again. "
                "Remove them with bcftools norm -d exact"
            )
        job.spans = {name.decode(errors="replace"): span for name, span in self._spans.items()}
        title = f"A {kind} file, with a feature for each ALT allele"
        return self.tally.result(Layout(title=title, nouns=Nouns("variants", "samples")))


def _in_any_copy(found: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """As `found.any(axis=2)`, which is slow over so short an axis."""
    ploidy = found.shape[2]
    if ploidy in (1, 2, 4, 8):
        return np.asarray(np.ascontiguousarray(found).view(f"u{ploidy}")[:, :, 0] != 0)
    return np.asarray(found.any(axis=2))
