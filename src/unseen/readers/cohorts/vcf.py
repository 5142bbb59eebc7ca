"""VCF, streamed a block of records at a time."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from unseen.data import Data
from unseen.errors import DataError
from unseen.readers.cohorts import genotypes, plain
from unseen.readers.cohorts.sites import Sites
from unseen.readers.cohorts.variants import FIXED_COLUMNS, Site, Variants, samples_of
from unseen.readers.sources.job import Job
from unseen.readers.sources.text import Text, line_spans

_PASSED = (b"PASS", b".")
_BLOCK_BYTES = 2**22
# CHROM, POS, REF, ALT, FILTER and FORMAT.
_RECORD = re.compile(rb"(@)\t(\d{1,18})\t@\t(@)\t(@)\t@\t(@)\t@\t(@)\t".replace(b"@", rb"[^\t]*+"))


def read(text: Text, job: Job) -> Data:
    header, samples, lines_done = _header(text)
    start: Callable[[bool], Any] = functools.partial(Variants, samples, job)
    add: Callable[..., int] = _add_block
    if of_sites := not samples or bool(job.options.count_column):
        text.put_back(first := next(text.blocks(), b""))
        start = functools.partial(_sites, header, first.partition(b"\n")[0], job)
        add = Sites.add_lines
    counted = start(True)
    if text.stream.bgzf and (of_sites or not job.options.keep_matrix):
        from unseen.readers.cohorts import parts

        path, progress = text.stream.bgzf
        counts = parts.count(path, lines_done, start, add, job.options.workers, progress)
        if counts and (of_sites or not counts[0].tally.has_matrix):
            counted, lines_done = functools.reduce(type(counted).merge, counts), -1
    for block in text.blocks(_BLOCK_BYTES) if lines_done >= 0 else ():
        lines_done = add(counted, block, lines_done)
    result: Data = counted.result("VCF")
    return result


def _sites(header: bytes, first_record: bytes, job: Job, is_first: bool) -> Sites:
    return Sites(header, first_record, job)


def _header(text: Text) -> tuple[bytes, list[str], int]:
    """Its text, the samples, and the number of lines up to the first record."""
    lines_done, header = 0, b""
    for block in text.blocks():
        found = re.search(rb"^(?!##).*\S.*\n", block, re.MULTILINE)
        lines_done += block.count(b"\n", 0, found.end() if found else None)
        header += block[: found.end() if found else None]
        if found and not found[0].upper().startswith(b"#CHROM"):
            raise DataError(f"line {lines_done:,} should be the #CHROM line that names the samples")
        if found:
            text.put_back(block[found.end() :])
            return header, samples_of(found[0][:-1].decode()), lines_done
    raise DataError("the VCF ends before its #CHROM line, so it is cut short")


def _add_block(variants: Variants, block: bytes, number: int = 0) -> int:
    """Count the records that follow line `number`, and give the number of the last line."""
    sites, records, numbers = [], [], []
    view = memoryview(block)
    if not (found := plain.add(variants, block) if variants.takes_bits else None):
        spans = np.array(list(line_spans(block)), np.int64).reshape(-1, 2)
        found = spans, np.arange(len(spans))
    (spans, left), first = found, number + 1
    for number, (start, end) in zip((first + left).tolist(), spans[left].tolist(), strict=True):
        if not (record := _RECORD.match(block, start, end)):
            if not block[start:end].strip():
                continue
            raise DataError(_complaint(bytes(block[start:end]).split(b"\t", FIXED_COLUMNS), number))
        chromosome, position, reference, alternates, status, keys = record.groups()
        calls: bytes | memoryview = view[record.end() : end]
        alleles = () if alternates == b"." else alternates.split(b",")
        site = Site(chromosome, int(position), reference, alleles)
        is_first = keys == b"GT" or keys.startswith(b"GT:")
        has_genotypes = is_first or b"GT" in keys.split(b":")
        if variants.admit(site, passed=status in _PASSED, has_genotypes=has_genotypes):
            sites.append(site)
            if not is_first or block[end - 1] <= ord(" "):
                calls = bytes(calls).rstrip() if is_first else _only_genotypes(keys, bytes(calls))
            records.append(calls)
            numbers.append(number)
    try:
        for rows, parsed in genotypes.parse(records, variants.n_samples) if records else ():
            variants.add([sites[i] for i in rows], parsed)
    except genotypes.BadRecord as bad:
        raise DataError(f"line {numbers[bad.row]:,} ({sites[bad.row]}) {bad.problem}") from None
    return first + len(spans) - 1


def _complaint(fields: list[bytes], number: int) -> str:
    if fields[0].startswith(b"#"):
        return f"line {number:,} is a second header. Give the files one by one, not joined"
    if len(fields) <= FIXED_COLUMNS:
        return f"line {number:,} ends before its samples. The file may be cut short"
    return f"line {number:,} has no whole number for its POS"


def _only_genotypes(keys: bytes, calls: bytes) -> bytes:
    """The specification has GT first, but some programs put it later."""
    place = keys.split(b":").index(b"GT")
    samples = (sample.split(b":") for sample in calls.rstrip().split(b"\t"))
    return b"\t".join(fields[place] if place < len(fields) else b"." for fields in samples)
