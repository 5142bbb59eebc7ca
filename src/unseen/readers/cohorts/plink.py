"""PLINK's .bed and .pgen, with the files beside them that name their variants and samples.

A .bed has two bits a sample, lowest first: 00 for two copies of the first allele, 10 for one, 11
for none, and 01 for a missing call.
"""

from __future__ import annotations

import contextlib
import itertools
import os
from collections import Counter, deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from unseen._types import Array
from unseen.data import Data
from unseen.errors import DataError, import_extra
from unseen.readers.cohorts.variants import Site, Variants
from unseen.readers.sources.job import Job, some
from unseen.readers.sources.stream import Stream, damage, decompressed, opened

_BED = b"\x6c\x1b\x01"
_CACHED_BYTES, _TASK_BYTES, _BLOCK_CALLS = 2**19, 2**25, 2**22
_LOW_BITS = np.uint64(0x5555555555555555)
_ALLELES = np.array([[1, 1], [-1, -1], [0, 1], [0, 0]], np.int8)
_OF_BYTES = _ALLELES[np.arange(256)[:, None] >> np.arange(0, 8, 2) & 3].ravel().view(np.uint64)
_BIM = [b"CHROM", b"ID", b"CM", b"POS", b"ALT", b"REF"]
_NO_ALLELE = (b".", b"0")


class _Listed(NamedTuple):
    """Some lines of a .bim or a .pvar, by column."""

    chromosomes: list[bytes]
    positions: list[int]
    references: list[bytes]
    alternates: list[bytes]
    states: list[bytes]

    def site(self, i: int) -> Site:
        alternates = () if self.alternates[i] in _NO_ALLELE else self.alternates[i].split(b",")
        return Site(self.chromosomes[i], self.positions[i], self.references[i], alternates)


def read(stream: Stream, job: Job) -> Data:
    if not (path := stream.path):
        raise DataError("PLINK's files must be read from a folder, where they lie side by side")
    if stream.start[2] == 0:
        raise DataError("this .bed is in the order of PLINK 0.99. Convert it with plink --make-bed")
    is_bed = stream.start.startswith(_BED)
    listing = _beside(path, *((".bim", ".pvar") if is_bed else (".pvar", ".bim")))
    variants = Variants(
        _samples(_beside(path, *((".fam", ".psam") if is_bed else (".psam", ".fam")))), job
    )
    (_add_bed if is_bed else _add_pgen)(variants, path, listing, stream)
    if ".bim" in listing.suffixes:
        job.notes.append(
            "Counted the first allele of the .bim (A1). That is ALT from PLINK 2, and the minor "
            "allele from PLINK 1.9 unless it was told to keep the order."
        )
    return variants.result("PLINK")


def _beside(path: Path, *suffixes: str) -> Path:
    names = [path.with_suffix(end + packed) for end in suffixes for packed in ("", ".zst", ".gz")]
    if found := next((name for name in names if name.is_file()), None):
        return found
    raise DataError(f"{names[0].name} is missing. Put it in the same folder")


def _lines(path: Path) -> Iterator[bytes]:
    """Whole lines, many at a time."""
    with opened(path) as stream:
        text, rest = decompressed(stream) or stream, b""
        while more := text.read(2**19):
            whole, _, rest = (rest + more).rpartition(b"\n")
            yield whole
        yield rest


def _samples(path: Path) -> list[str]:
    lines = b"\n".join(_lines(path)).decode(errors="replace").splitlines()
    rows = [line.split() for line in lines if line.strip() and not line.startswith("##")]
    header = rows.pop(0) if rows and rows[0][0].startswith("#") else ["#FID", "IID"]
    own = 0 if header[0] == "#IID" else 1
    if any(len(row) <= own for row in rows):
        raise DataError(f"{path.name} has a line without a sample's name. It may be cut short")
    names = [row[own] for row in rows]
    if len(set(names)) < len(names):
        names = ["_".join(row[: own + 1]) for row in rows]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise DataError(f"sample names must differ, but {some(repeated)} is in {path.name} twice")
    return names


def _variants(path: Path) -> Iterator[_Listed]:
    header = _BIM
    for text in _lines(path):
        while text.startswith(b"#"):
            line, _, text = text.partition(b"\n")
            header = header if line.startswith(b"##") else line[1:].split()
        if not (cells := text.split()):
            continue
        if len(cells) % len(header):  # INFO may hold spaces.
            cells = [cell for line in text.splitlines() if line for cell in line.split(b"\t")]
        columns = {name: cells[j :: len(header)] for j, name in enumerate(header)}
        try:
            chromosomes, places, references, alternates = map(
                columns.__getitem__, (b"CHROM", b"POS", b"REF", b"ALT")
            )
            if len(cells) % len(header):
                raise ValueError
            states = columns.get(b"FILTER", [b"."] * len(places))
            yield _Listed(chromosomes, list(map(int, places)), references, alternates, states)
        except (KeyError, ValueError):
            raise DataError(f"{path.name} has a line that is cut short or is no variant") from None


def _add_calls(variants: Variants, listed: _Listed, rows: range, calls: Array) -> None:
    sites = {i: listed.site(i) for i in rows}
    passed = (listed.states[i] in (b"PASS", b".") for i in rows)
    kept = [
        i
        for i, ok in zip(rows, passed, strict=True)
        if variants.admit(sites[i], passed=ok, has_genotypes=True)
    ]
    if kept:
        variants.add([sites[i] for i in kept], calls[np.subtract(kept, rows.start)])


def _add_bed(variants: Variants, path: Path, listing: Path, stream: Stream) -> None:
    """Once no matrix is kept, other threads count the bits while this one reads the names."""
    n, size, done = variants.n_samples, path.stat().st_size, 0
    width, step = -(-n // 4), max(_BLOCK_CALLS // n, 1)
    threads = variants.workers or os.cpu_count() or 1
    waiting: deque[Future[Variants]] = deque()
    with ThreadPoolExecutor(threads) as pool, path.open("rb") as file:
        for listed in _variants(listing):
            count, at = len(listed.positions), 0
            if len(_BED) + (done + count) * width > size:
                raise _mismatch(listing)
            is_plain = _is_plain(listed)
            while at < count and not (is_plain and variants.takes_bits):
                rows = range(at, at := min(at + step, count))
                file.seek(len(_BED) + (done + rows.start) * width)
                packed = np.frombuffer(file.read(len(rows) * width), np.uint8)
                calls = _OF_BYTES[packed].view(np.int8).reshape(len(rows), -1, 2)
                _add_calls(variants, listed, rows, calls[:, :n])
            if at < count:
                _admit_all(variants, listed, at)
            for start in range(at, count, most := max(_TASK_BYTES // width, 1)):
                task = variants.blank(), path, done + start, min(most, count - start)
                waiting.append(pool.submit(_bits, *task))
                while len(waiting) > 2 * threads:
                    variants.merge(waiting.popleft().result())
            done += count
            stream.tell_of(done * width, size)
        for future in waiting:
            variants.merge(future.result())
    if len(_BED) + done * width != size:
        raise _mismatch(listing)


def _is_plain(listed: _Listed) -> bool:
    """Whether every variant passed, and has one ALT allele that is not a placeholder."""
    alleles = b"".join(set(listed.alternates))
    return not any(mark in alleles for mark in (b",", b"*", b"<NON")) and set(listed.states) <= {
        b"PASS",
        b".",
    }


def _admit_all(variants: Variants, listed: _Listed, start: int) -> None:
    positions = np.array(listed.positions)
    for _, run in itertools.groupby(listed.chromosomes[start:]):
        end = start + len(list(run))
        twice = np.flatnonzero(np.diff(positions[start:end]) == 0) + start
        repeats = sum(listed.site(i) == listed.site(i + 1) for i in twice.tolist())
        variants.admit_all(listed.chromosomes[start], positions[start:end], repeats=repeats)
        start = end


def _bits(part: Variants, path: Path, first: int, count: int) -> Variants:
    """The low bit of a call is 0 for a carrier. Blocks stay in the processor's cache."""
    n, width = part.n_samples, -(-part.n_samples // 4)
    step, size = max(_CACHED_BYTES // width, 1), -(-width // 8)
    raw, (words, low) = np.empty((step, width), np.uint8), np.empty((2, step, size), "<u8")
    ones, spare = np.empty((step, size), np.uint8), np.uint64(2**64 - 4 ** (n - 32 * size + 32))
    frequencies, rare, absent = np.empty(count, np.int64), [], 0
    with path.open("rb", buffering=0) as file:
        file.seek(len(_BED) + first * width)
        for at in range(0, count, step):
            raw, words, low, ones = (array[: count - at] for array in (raw, words, low, ones))
            if file.readinto(raw.data) != raw.size:
                raise DataError("the .bed changed while it was read")
            words.view(np.uint8)[:, :width] = raw
            words[:, -1] |= spare  # Places past the last sample read as no copy.
            np.bitwise_count(np.bitwise_and(words, _LOW_BITS, out=low), out=ones)
            found = frequencies[at : at + step] = 32 * size - ones.sum(axis=1, dtype=np.uint32)
            rare.append(low[(found == 1) | (found == n - 1)])
            words >>= np.uint64(1)
            words &= low
            absent += int(np.bitwise_count(words, out=ones).sum(dtype=np.uint32))
    part.tally.add_frequencies(frequencies, np.concatenate(rare) ^ _LOW_BITS, stride=2)
    part.count_missing(32 * size * count - int(frequencies.sum()) - absent)
    return part


def _mismatch(listing: Path) -> DataError:
    return DataError(
        f"its size does not fit the variants of {listing.name} and the samples beside it. One of "
        "them is cut short, or of another data set. Copy them again"
    )


def _add_pgen(variants: Variants, path: Path, listing: Path, stream: Stream) -> None:
    pgenlib = import_extra("pgenlib", extra="pgen", purpose="reading a .pgen")
    n, done = variants.n_samples, 0
    step = max(_BLOCK_CALLS // n, 1)
    alleles = [2 + np.char.count(listed.alternates, b",") for listed in _variants(listing)]
    offsets = np.cumsum(np.concatenate([[0], *alleles])).astype(np.uintp)
    total = offsets.size - 1
    wrong = f"it is cut short, or does not fit {listing.name} and the samples beside it"
    with (
        damage(wrong),
        contextlib.closing(
            pgenlib.PgenReader(os.fsencode(path), n, total, allele_idx_offsets=offsets)
        ) as reader,
    ):
        for listed in _variants(listing):
            for at in range(0, len(listed.positions), step):
                rows = range(at, min(at + step, len(listed.positions)))
                calls = np.empty((len(rows), 2 * n), np.int32)
                reader.read_alleles_range(done, done := done + len(rows), calls)
                _add_calls(variants, listed, rows, calls.reshape(len(rows), n, 2))
                stream.tell_of(done, total)
