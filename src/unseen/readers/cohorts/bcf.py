"""BCF 2, the binary form of VCF (section 6 of the VCF specification).

Only the alleles and the GT arrays are decoded, and those for many records at once.
"""

from __future__ import annotations

import itertools
import re
import struct
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from unseen.data import Data
from unseen.errors import DataError
from unseen.readers.cohorts.sites import Sites
from unseen.readers.cohorts.variants import Site, Variants, samples_of
from unseen.readers.sources import limits
from unseen.readers.sources.job import Job
from unseen.readers.sources.stream import Stream
from unseen.readers.sources.text import BLOCK_BYTES

_START = struct.Struct("<3sBBI")
_LENGTHS = struct.Struct("<II")
# CHROM, POS, then past rlen, QUAL and n_info to n_allele, and n_fmt above n_sample.
_FIXED = struct.Struct("<ii10xHI")
_TYPE_BYTES = {0: 0, 1: 1, 2: 2, 3: 4, 5: 4, 7: 1}
_INTEGERS = (1, 2, 3)
_DEFINITION = re.compile(rb"^##(FILTER|INFO|FORMAT|contig)=<(.*)>\s*$", re.MULTILINE)


def read(stream: Stream, job: Job) -> Data:
    _, major, _, size = _START.unpack(_exactly(stream, _START.size))
    if major != 2:
        raise DataError("this is not BCF version 2. Convert it with bcftools view")
    limits.check("bytes in the header", size, limits.LINE_BYTES)
    header = _exactly(stream, size).rstrip(b"\0")
    last_line = header.rstrip().rpartition(b"\n")[2]
    samples = samples_of(last_line.decode(errors="replace"))
    contigs, names = _dictionaries(header)
    if not samples or job.options.count_column:
        return _read_sites(stream, Sites(header, b"", job), contigs, names)
    gt = next((index for index, name in names.items() if name == b"GT"), None)
    variants = Variants(samples, job)
    number = 0
    for records in _records(stream):
        groups = defaultdict[tuple[int, int], list[tuple[Site, bytes]]](list)
        for shared, individual in records:
            number += 1
            try:
                site, passed, n_fields, _ = _site(shared, contigs, len(samples))
                found = _genotypes(individual, n_fields, gt, len(samples))
            except (LookupError, ValueError, struct.error):
                raise DataError(f"record {number:,} is damaged") from None
            if variants.admit(site, passed=passed, has_genotypes=bool(found)) and found:
                groups[found[:2]].append((site, found[2]))
        for (width, ploidy), group in groups.items():
            sites, arrays = zip(*group, strict=True)
            codes = np.frombuffer(b"".join(arrays), f"<i{width}")
            variants.add(sites, _alleles(codes).reshape(len(sites), len(samples), ploidy))
    return variants.result("BCF")


def _read_sites(
    stream: Stream, sites: Sites, contigs: dict[int, bytes], names: dict[int, bytes]
) -> Data:
    for number, (shared, _) in enumerate(itertools.chain.from_iterable(_records(stream)), 1):
        try:
            site, passed, _, at = _site(shared, contigs, None)
            info: dict[bytes, list[int | None]] = {}
            while at < len(shared):
                key, at = _integer(shared, at)
                kind, length, at = _typed(shared, at)
                if names[key] in sites.keys and kind in _INTEGERS:
                    values = np.frombuffer(shared, f"<i{_TYPE_BYTES[kind]}", length, at).tolist()
                    info[names[key]] = [value if value >= 0 else None for value in values]
                at += length * _TYPE_BYTES[kind]
            values = [info.get(key) or [None] for key in sites.keys]
            sites.add(site.chromosome, site.position, passed, values)
        except (LookupError, ValueError, struct.error):
            raise DataError(f"record {number:,} is damaged") from None
    return sites.result("BCF")


def _exactly(stream: Stream, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        if not (more := stream.read(min(size - len(data), BLOCK_BYTES))):
            raise DataError("the BCF file is cut short in its header")
        data += more
    return bytes(data)


def _dictionaries(header: bytes) -> tuple[dict[int, bytes], dict[int, bytes]]:
    """The contigs and the other names by their numbers, which are IDX or else their order."""
    contigs: dict[bytes, int] = {}
    names = {b"PASS": 0}
    for kind, body in _DEFINITION.findall(header):
        fields = dict(re.findall(rb'\b(\w+)=("(?:[^"\\]|\\.)*"|[^,]*)', body))
        known = contigs if kind == b"contig" else names
        index = fields.get(b"IDX", b"")[:9]
        known.setdefault(fields.get(b"ID", b""), int(index) if index.isdigit() else len(known))
    return {i: name for name, i in contigs.items()}, {i: name for name, i in names.items()}


def _records(stream: Stream) -> Iterator[list[tuple[bytes, bytes]]]:
    """The shared and the per-sample part of each record, a block at a time."""
    data, wanted = b"", BLOCK_BYTES
    while more := stream.read(wanted):
        data += more
        records, at, wanted = [], 0, BLOCK_BYTES
        while at + _LENGTHS.size <= len(data):
            shared, individual = _LENGTHS.unpack_from(data, at)
            middle = at + _LENGTHS.size + shared
            if middle + individual > len(data):
                limits.check("bytes in one record", shared + individual, limits.LINE_BYTES)
                wanted = max(wanted, middle + individual - len(data))
                break
            records.append((data[at + _LENGTHS.size : middle], data[middle : middle + individual]))
            at = middle + individual
        data = data[at:]
        yield records
    if data:
        raise DataError("the BCF file is cut short in its last record")


def _typed(data: bytes, at: int) -> tuple[int, int, int]:
    """The type and the length of the vector that is described at `at`, and where it starts."""
    length, kind = divmod(data[at], 16)
    if length < 15:
        return kind, length, at + 1
    return kind, *_integer(data, at + 1)


def _integer(data: bytes, at: int) -> tuple[int, int]:
    end = at + 1 + _TYPE_BYTES[data[at] & 15]
    return int.from_bytes(data[at + 1 : end], "little"), end


def _site(
    shared: bytes, contigs: dict[int, bytes], n_samples: int | None
) -> tuple[Site, bool, int, int]:
    """A record's site, whether it passed, its number of FORMAT fields, and where INFO starts."""
    contig, position, n_alleles, packed = _FIXED.unpack_from(shared)
    n_fields, declared = divmod(packed, 2**24)
    if n_fields and n_samples not in (declared, None):
        raise ValueError
    at, strings = _FIXED.size, []
    for _ in range(1 + n_alleles):  # The ID comes first.
        _, length, at = _typed(shared, at)
        strings.append(shared[at : at + length])
        at += length
    kind, length, at = _typed(shared, at)
    end = at + length * _TYPE_BYTES[kind]
    passed = not any(shared[at:end])
    return Site(contigs[contig], position + 1, strings[1], strings[2:]), passed, n_fields, end


def _genotypes(
    individual: bytes, n_fields: int, gt: int | None, n_samples: int
) -> tuple[int, int, bytes] | None:
    """The bytes in each integer of a record's GT, its ploidy, and the integers."""
    at = 0
    for _ in range(n_fields):
        key, at = _integer(individual, at)
        kind, length, at = _typed(individual, at)
        end = at + n_samples * length * _TYPE_BYTES[kind]
        if end > len(individual) or (key == gt and length and kind not in _INTEGERS):
            raise ValueError
        if key == gt and length:
            return _TYPE_BYTES[kind], length, individual[at:end]
        at = end
    return None


def _alleles(codes: np.ndarray) -> np.ndarray:
    """A copy is coded as `(allele + 1) << 1 | phased`, with 0 for a missing allele."""
    alleles: np.ndarray = (codes >> 1) - 1
    if codes.min() < 0:
        # The lowest integer is a missing value, and the next pads a call with fewer copies.
        alleles[codes == np.iinfo(codes.dtype).min + 1] = 0
    return alleles
