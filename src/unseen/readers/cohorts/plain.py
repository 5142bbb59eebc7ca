"""The usual records of a large VCF, a block at a time: one ALT allele, and four bytes a call.

Any other record is left to the reader that knows every form.
"""

from __future__ import annotations

import re

import numpy as np

from unseen._types import Array
from unseen.readers.cohorts.variants import Variants

# After its POS, a plain line gives its head and any FILTER that it failed, and its calls are
# skipped unread. Any other line comes whole.
_LINE = (
    rb"(?=@\t(\d{1,18})\t|)"
    rb"(?:(%b\t\d{1,18}\t@\t@\t[A-Za-z]++\t@\t(?:PASS|\.|(@))\t@\tGT\t)(?s:.{%d})\n|(.*\n))"
).replace(b"@", rb"[^\t\n]++")
_CACHED_BYTES = 2**18
_ALLELE_BITS = np.uint32(0x00010001)
_TAB, _DOT = ord("\t"), (ord(".") - ord("0")) % 256


def add(variants: Variants, block: bytes) -> tuple[Array, Array] | None:
    """Count the plain lines. Give each line's start and end, and the numbers of those left over.

    Nothing is counted, and the result is None, if the first line is not of this kind.
    """
    n, chromosome = variants.n_samples, bytes(block[: max(block.find(b"\t", 0, 200), 0)])
    pattern, end = re.compile(_LINE % (re.escape(chromosome), 4 * n - 1)), block.rfind(b"\n") + 1
    if chromosome.startswith(b"#") or b"\tGT\t" not in block[: block.find(b"\n") + 1]:
        return None
    places, heads, failures, others = zip(*pattern.findall(block, 0, end), strict=True)
    head, failed, other = (
        np.fromiter(map(len, texts), np.int64, len(heads)) for texts in (heads, failures, others)
    )
    sizes = np.where(other, other, head + 4 * n)
    spans = np.cumsum(sizes)[:, None] - np.stack([sizes, np.ones_like(sizes)], axis=1)
    positions = np.array([int(place or -1) for place in places])
    # Records at one position may repeat a variant, which the other reader looks for. So it gets
    # the last too, which the next block may repeat.
    steps = np.diff(positions, prepend=variants.last_position, append=positions[-1]) != 0
    is_plain = (other == 0) & steps[1:] & steps[:-1] & ((failed == 0) | (not variants.is_pass_only))
    rows = np.flatnonzero(is_plain)
    if not rows.size:
        return None
    bits, missing = _carriers(block, (spans[:, 0] + head)[rows], n)
    is_plain[rows[missing < 0]] = False
    left = np.flatnonzero(~is_plain)
    # Short lines may add up to the length of a plain one.
    if any(block.find(b"\n", *span) >= 0 for span in spans[left].tolist()):
        return None
    if (kept := missing >= 0).any():
        frequencies, rows = np.bitwise_count(bits).sum(axis=1, dtype=np.int64), rows[kept]
        is_rare = (frequencies == 1) | (frequencies == n - 1)
        variants.tally.add_frequencies(frequencies[kept], bits[kept & is_rare])
        variants.admit_all(
            chromosome, positions[rows], int((failed[rows] > 0).sum()), int(missing[kept].sum())
        )
    return spans, left


def _carriers(block: bytes, cuts: Array, n: int) -> tuple[Array, Array]:
    """A bit for each sample that carries the allele; each row's missing calls, or -1 if it is odd.

    A call is one word. Those of 0 and 1 differ from the usual one in two bits, and the few others
    are read one by one.
    """
    usual = np.frombuffer(b"0|0\t" if b"|" in block[cuts[0] : cuts[0] + 40] else b"0/0\t", "<u4")[0]
    lines = np.ndarray((len(block) - 4 * n + 1, 4 * n), np.uint8, block, strides=(1, 1))
    carried, odd = np.zeros((cuts.size, -(-n // 64) * 64), bool), []
    for at in range(0, cuts.size, step := max(_CACHED_BYTES // (4 * n), 1)):
        text = lines[cuts[at : at + step]]
        text[:, -1] = _TAB
        words = text.view("<u4")
        np.not_equal(words, usual, out=carried[at : at + step, :n])
        words |= _ALLELE_BITS
        odd.append(np.flatnonzero(words != usual | _ALLELE_BITS) + at * n)
    row, sample = np.divmod(np.concatenate(odd), n)
    missing = np.zeros(cuts.size, np.int64)
    if row.size:
        text = np.frombuffer(block, np.uint8)[(cuts[row] + 4 * sample)[:, None] + np.arange(4)]
        text[sample == n - 1, 3] = _TAB
        first, second = (text[:, i] - np.uint8(ord("0")) for i in (0, 2))
        is_call = (text[:, 3] == _TAB) & ((text[:, 1] == ord("|")) | (text[:, 1] == ord("/")))
        is_call &= ((first < 2) | (first == _DOT)) & ((second < 2) | (second == _DOT))
        carried[row, sample] = (first == 1) | (second == 1)
        missing = np.bincount(row[(first == _DOT) | (second == _DOT)], minlength=cuts.size)
        missing[row[~is_call]] = -1
    return np.packbits(carried, axis=1, bitorder="little").view("<u8"), missing
