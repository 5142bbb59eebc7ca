"""A VCF without genotypes, such as gnomAD's, whose INFO counts each allele and its homozygotes."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence

from unseen.data import Nouns, Spectrum
from unseen.errors import DataError, ParameterError
from unseen.readers.sources.job import Job, some

# A site counts if it was called in this share of the samples.
CALLED = 0.9

_NOT_AUTOSOMES = re.compile(
    rb"(?i)(chr)?([XYWZ]|XY|MT?|PAR[12])|NC_0000(23|24)\.\d+|NC_012920\.\d+"
)
_ALLELE_COUNT = re.compile(r"(?<![A-Za-z])AC(?![A-Za-z]|_(Hom|Het|Hemi))")
_DEFINED = re.compile(rb"##INFO=<ID=([^,>]+)")
_STEPS = 2000  # Of AN for each factor of e, so that memory does not follow the sites.
_MANY_LEFT_OUT = 0.1


class Sites:
    """Counts the records of one file.

    Attributes:
        keys: Those of the alleles, the calls and, if the file has it, the homozygotes.
    """

    def __init__(self, header: bytes, first_record: bytes, job: Job) -> None:
        info = b"".join(first_record.split(b"\t")[7:8]).strip()
        known = [*_DEFINED.findall(header), *(item.partition(b"=")[0] for item in info.split(b";"))]
        self.keys = _keys([key.decode(errors="replace") for key in known], job)
        self._job, self._per_homozygote = job, 1 + (b"AC_Hom" in self.keys[-1])
        self._counts: Counter[tuple[int, int]] = Counter()
        self._n: Counter[str] = Counter()
        self._spans: dict[bytes, tuple[int, int]] = {}
        self._left_out: dict[bytes, bool] = {}
        self._most = self._most_elsewhere = 0

    def add_lines(self, block: bytes, number: int = 0) -> int:
        """Count the records that follow line `number`, and give the number of the last line."""
        marks = [b";%b=" % key for key in self.keys]
        for number, line in enumerate(bytes(block).split(b"\n")[:-1], number + 1):  # noqa: B020
            fields = line.split(b"\t", 8)
            try:
                info = b";%b;" % fields[7].rstrip()
                starts = [(info.find(mark), len(mark)) for mark in marks]
                texts = [
                    info[a + k : info.find(b";", a + k)] if a >= 0 else b"." for a, k in starts
                ]
                values = [[None if x == b"." else int(x) for x in t.split(b",")] for t in texts]
                self.add(fields[0], int(fields[1]), fields[6] in (b"PASS", b"."), values)
            except (IndexError, ValueError) as error:
                if line.strip():
                    fault = (
                        error if isinstance(error, DataError) else "is cut short or is no record"
                    )
                    raise DataError(f"line {number:,} {fault}") from None
        return number

    def add(
        self, chromosome: bytes, position: int, passed: bool, values: Sequence[Sequence[int | None]]
    ) -> None:
        """`values` has a list for each of the keys, with None for what is missing."""
        self._n["failed"] += not passed
        if not passed and self._job.options.pass_only:
            return
        alleles, (called, *_), *homozygotes = values
        if chromosome not in self._left_out:
            self._left_out[chromosome] = bool(_NOT_AUTOSOMES.fullmatch(chromosome))
        if self._left_out[chromosome]:
            self._n["sex"] += sum(map(bool, alleles))
            self._most_elsewhere = max(self._most_elsewhere, called or 0)
            return
        low, high = self._spans.get(chromosome) or (position, position)
        self._spans[chromosome] = min(low, position), max(high, position)
        self._most = max(self._most, called or 0)
        for i, count in enumerate(alleles):
            twice = 0
            if homozygotes and count and count > 1:
                twice = homozygotes[0][i] if i < len(homozygotes[0]) else None  # type: ignore[assignment]
            if count is None or (count and (called is None or twice is None)):
                self._n["uncounted"] += 1
            elif count:
                pairs = twice // self._per_homozygote
                if not 0 <= 2 * pairs <= count <= (called or 0):
                    raise DataError("has counts that contradict each other")
                self._counts[_step(called or 0), count - pairs] += 1

    def merge(self, later: Sites) -> Sites:
        """Take in the count of a later part of the file."""
        self._counts.update(later._counts)
        self._n.update(later._n)
        self._most = max(self._most, later._most)
        self._most_elsewhere = max(self._most_elsewhere, later._most_elsewhere)
        for name, span in later._spans.items():
            ends = (*span, *self._spans.get(name, ()))
            self._spans[name] = min(ends), max(ends)
        return self

    def result(self, kind: str) -> Spectrum:
        job, keys, copies = self._job, [key.decode() for key in self.keys], len(self.keys) - 1
        nouns = Nouns("variants", "samples" if copies == 2 else "chromosomes")
        if not (called := -(-(self._most or self._most_elsewhere) // copies)):
            raise DataError(f"no record has a value of {keys[1]}, so the cohort's size is unknown")
        if (n := job.options.n_units or called) < called:
            raise ParameterError(
                f"--n-units is {n:,}, but {keys[1]} shows {called:,} {nouns.units}"
            )
        counts: Counter[int] = Counter()
        for (step, r), variants in self._counts.items():
            counts[r * (step >= _step(CALLED * copies * called))] += variants
        if max(counts, default=0) > n:
            raise DataError(
                f"a variant has more carriers than {keys[1]} has pairs, so the samples are not "
                "diploid. Give their number with --n-units"
            )
        self._tell(counts.pop(0, 0), counts.total(), nouns.units)
        job.spans = {name.decode(errors="replace"): span for name, span in self._spans.items()}
        job.is_sized_by_calls = not job.options.n_units
        summary = f"A {kind} file of sites, with a feature for each ALT allele. " + (
            f"Units are samples, and the carriers were counted from {keys[0]} and {keys[2]}."
            if copies == 2
            else f"It does not count the homozygotes, so the units are chromosomes ({keys[0]})."
        )
        return Spectrum(n_units=n, counts=counts, nouns=nouns, reading=job.reading(summary))

    def _tell(self, thin: int, kept: int, units: str) -> None:
        job = self._job
        failed = "left out" if job.options.pass_only else "kept (see --pass-only)"
        for note, count in {
            f"Variants called in under {CALLED:.0%} of the {units}, left out": thin,
            "Variants on the sex chromosomes or the mitochondrion, left out": self._n["sex"],
            "Variants that lack a count, left out": self._n["uncounted"],
            f"Records that failed a filter, {failed}": self._n["failed"],
        }.items():
            job.counts[note + ": {}."] += count
        if (lost := thin + self._n["uncounted"]) > _MANY_LEFT_OUT * (lost + kept):
            job.warnings.append(
                f"{lost / (lost + kept):.0%} of the variants were left out, as too few {units} "
                "were called there. The totals are of the well-called sites only"
            )
        if self._n["sex"] and not kept:
            job.warnings.append("no autosome has a variant, and only the autosomes are counted")


def _step(called: float) -> int:
    return math.floor(_STEPS * math.log(max(called, 1)) + 1e-9)


def _keys(known: Sequence[str], job: Job) -> list[bytes]:
    """A population's counts are named alike, as AC_afr, AN_afr and nhomalt_afr are."""
    counts = [key for key in dict.fromkeys(known) if _ALLELE_COUNT.search(key)]
    if not counts:
        raise DataError(
            "there are no samples in it, and no AC in its INFO, so there is nothing to count"
        )
    wanted = job.options.count_column or "AC"
    wanted = next((key for key in counts if key.casefold() == wanted.casefold()), wanted)
    called, *homozygotes = (_ALLELE_COUNT.sub(x, wanted, 1) for x in ("AN", "nhomalt", "AC_Hom"))
    if wanted not in counts:
        job.offer(*({"count_column": key} for key in counts[:5]))
        raise DataError(
            f"its INFO has no {wanted}. Pass --count-column with one of {some(counts, 20)}"
        )
    if called not in known:
        raise DataError(f"its INFO has {wanted} but no {called}. Add it with bcftools +fill-tags")
    return [key.encode() for key in (wanted, called, *[x for x in homozygotes if x in known][:1])]
