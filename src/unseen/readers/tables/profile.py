"""The signs that a row or a column of numbers holds data, and the run of lines that they favour."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unseen.readers.sources.cells import Kind, is_present
from unseen.readers.sources.job import marked
from unseen.readers.tables import labels, words
from unseen.readers.tables.evidence import (
    AGAINST_THE_COMMONEST,
    BARE,
    CROSSING,
    INSIDE,
    LINE,
    PRIOR,
    SPARED,
    UNSURE_BORDER,
    UNSURE_LINE,
    weigh,
)
from unseen.readers.tables.lines import Lines
from unseen.readers.tables.sides import TEXT, Side
from unseen.readers.tables.words import OF_UNITS, Role

_UNJUDGED = 4.0
_FEW_LINES = 300  # In a table of the words in documents, many names mean something to us.
_REACH = 4  # How many other totals may stand between a total and what it adds up.
_OF_MARGINS = ("named_for", "adds_up", "counts_among", "named_like")
Mask = NDArray[np.bool_]


class Run(NamedTuple):
    """Which lines are data, which might be otherwise, and which add up others."""

    is_data: Mask
    is_unsure: Mask
    is_total: Mask


def run_of(side: Side, other: Side, across: Mask, *, as_: str, is_tools: bool) -> Run:
    """Weigh lines `as_` units, features or a first look, by their cells `across` the other side."""
    codes, are_units = side.codes[:, across[other.judged]], as_ == "units"
    judged, is_text = side.judged, side.aside_as(TEXT)
    if not judged.size:
        return Run(side.aside, side.aside, side.aside)
    signs = _signs(side, codes)
    is_total, is_bare = np.zeros((2, len(side.names)), bool)
    if as_ != "look" and signs["may_add_up"].any():
        is_total[~side.aside] = _adds_up(side.lines.across(across).only(~side.aside))
    signs["adds_up_others"] &= is_total[judged]
    sums = judged[signs["may_add_up"] & is_total[judged]]
    is_total[:] = False
    if is_tools:  # It can only have had margins added, and a gene may be called anything.
        is_added = side.lines.value[codes].max(axis=1, initial=0) > 1
        signs = {name: signs[name] * is_added * name.startswith(_OF_MARGINS) for name in LINE}
    scores = np.full(len(side.names), _UNJUDGED)
    scores[judged] = PRIOR + weigh({name: pair[are_units] for name, pair in LINE.items()}, **signs)
    is_total[judged] = (signs["adds_up_others"] + signs["named_for_a_total"]) > 0
    # Many a table is a bare matrix, whose outer lines are its commonest species.
    inner = np.flatnonzero(~side.aside & ~is_total | is_text)
    is_bare[[end for end in (*inner[:1], *inner[-1:]) if not side.roles[end]]] = not are_units
    is_bare[judged] &= signs["mentions_a_measure"] == 0
    against, gain = np.zeros((2, len(scores)))
    against[judged] = weigh(AGAINST_THE_COMMONEST, **signs)
    gain[judged] = BARE * signs["full_among_sparse"]
    is_bare &= ~side.aside
    is_spared = is_bare & (against == 0)
    is_open = (scores > INSIDE) & ~side.aside | is_spared
    costs = np.maximum(scores, np.where(is_total, -1, -CROSSING))
    costs = np.where(side.aside, -CROSSING * (is_text | side.aside_as("labels")), costs)
    lead = _lead(costs)
    costs += gain * (is_bare & is_open)
    deciding = _lead(np.where(is_spared, np.maximum(costs, SPARED), costs))
    is_data = (deciding > 0) & is_open
    # A line is only as surely in as it is without that gain, and as surely out as it is with it.
    lead = np.where(is_data, lead, np.maximum(lead, deciding))
    # Where the data border on metadata, the border may be a line further.
    borders = np.convolve(~is_data & ~is_total & (~side.aside | is_text), [1, 1, 1])[1:-1] > 0
    is_plain = np.ones(len(scores), bool)
    is_plain[judged] = [side.roles[i] is None for i in judged]
    is_like = np.bincount(judged, signs["named_like_the_others"], len(scores))
    is_unsure = (np.where(is_data, lead, -lead) < UNSURE_LINE) & (is_plain | is_data | (scores > 0))
    is_unsure |= borders & is_plain & (np.where(is_data, scores + is_like, -lead) < UNSURE_BORDER)
    is_unsure |= is_data & ~is_plain & (scores < -2) & (len(scores) < _FEW_LINES)
    is_unsure[sums] |= is_data[sums]  # A group of taxa may be listed above its members.
    is_lone = is_bare & ~is_data & (np.convolve(is_data, [1, 1, 1])[1:-1] > 0)
    is_unsure = is_unsure & is_open | is_lone & (against > -UNSURE_BORDER)
    return Run(is_data, is_unsure, is_total & ~is_open)


def _lead(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each line, the best sum of a run that holds it, less that of the best that does not."""
    sums = np.append(0, np.cumsum(scores))
    lowest, highest = np.minimum.accumulate(sums), np.maximum.accumulate(sums[::-1])[::-1]
    before = np.maximum.accumulate(sums - lowest)[:-1]
    after = np.maximum.accumulate((highest - sums)[::-1])[::-1][1:]
    return np.asarray(highest[1:] - lowest[:-1] - np.maximum(before, after))


def _signs(side: Side, codes: NDArray[Any]) -> dict[str, Any]:
    """The `core` is the lines that are most surely data, which the others are compared with."""
    codes = codes if codes.shape[1] else np.zeros((len(codes), 1), int)
    kinds, values, size = side.lines.kind[codes], side.lines.value[codes], codes.shape[1]
    names, roles = [side.names[i] for i in side.judged], [side.roles[i] for i in side.judged]
    filled, gaps = np.mean(values != 0, axis=1), np.mean(kinds <= Kind.MISSING, axis=1)
    distinct = 1 + np.count_nonzero(np.diff(np.sort(values, axis=1), axis=1), axis=1)
    changes = 1 + np.count_nonzero(np.diff(values, axis=1), axis=1)
    least, most, mean, spread = (f(values, axis=1) for f in (np.min, np.max, np.mean, np.std))
    fractions = np.mean(values % 1 != 0, axis=1)
    is_binary, is_full = (least >= 0) & (most <= 1) & (fractions == 0), filled >= 0.9
    is_plain, is_open = np.array([role is None for role in roles], bool), ~side.aside[side.judged]
    numbers = is_open & is_plain
    cores = (numbers & (filled < 0.8), numbers)
    core = next((lines for lines in cores if np.count_nonzero(filled[lines]) >= 3), is_open)
    seen = core & (filled > 0)

    def usually(flags: Mask, share: float) -> bool:
        return bool(size > 3 and seen.sum() > 1 and flags[seen].mean() >= share)

    def likeness(sorts: Sequence[Any]) -> tuple[Mask, float, Any]:
        usual, share = labels.usual(marked(sorts, core) * side.has_names)
        return np.array([sort == usual for sort in sorts], bool), share, usual

    stems = [name.partition("|")[0] for name in names]  # What follows a bar is a share of it.
    named, named_share, usual = likeness(list(map(labels.pattern, stems)))
    spelt, spelt_share, _ = likeness(list(map(labels.spelling, stems)))
    as_long, long_share, length = likeness(list(map(len, stems)))
    spelt &= as_long | (long_share < 0.8)
    is_code = spelt & (long_share >= 0.8) & (length in (3, 4))
    mentions = np.array(list(map(words.hints, names)), bool) & is_plain & ~named
    is_taxon = np.array(list(map(labels.could_be_taxon, names)), bool) & ~mentions
    is_of_lineages = labels.judge(stems).kind == "lineages"
    is_sparse = usually(~is_full, 0.5) and np.median(filled[seen]) ** (0.8 * size) < 0.01
    is_even, is_wide = spread < 0.55 * np.abs(mean), spread > 0.9 * np.abs(mean)
    top = np.quantile(most[seen], 0.8) if seen.any() else 0
    steps_above = np.sum(np.median(values, axis=1)[:, None] > [2 * top, 100 * top], axis=1)
    reach = np.sort(most[is_open])[-2:][:1].sum() * (1 if usual else 10)  # Of the next largest.
    steps_out = np.sum([least > reach, least > 30 * reach, (least > 5) & (10 * spread < mean)], 0)
    follows = np.array([*(a.lower() <= b.lower() for a, b in itertools.pairwise(names)), True])
    is_total = np.array([role == Role.TOTAL for role in roles], bool)
    is_marks = usually(is_binary, 0.9) or np.sum(~is_binary[numbers]) == 1 < numbers.sum() / 9
    is_scale = 1 < top < 10 and seen.sum() > 7 and usually(most <= top, 0.97)
    # The counts of rare species look like marks or a scale, but those of their commoner kin do not.
    kin = numbers & (named | spelt & (long_share >= 0.8))
    is_marks &= 10 * np.sum(kin & ~is_binary) <= kin.sum()
    is_scale &= not np.any(numbers & (most > top) & (most <= 2 * top) & (kin | spelt))
    is_whole = usually(fractions == 0, 0.85)
    is_answer = np.isin(kinds, (Kind.YES, Kind.NO)).any(axis=1) & is_binary & (size > 2)
    is_of_units = np.array([role in OF_UNITS for role in roles], bool)
    is_gene = is_binary & np.array([role in (Role.COORDINATE, Role.FEATURE) for role in roles])
    is_first = (side.judged == 0) & (side.word == "column") & (size > 4)
    above, repeats = np.cumsum(numbers), Counter(filter(None, names))
    times, letters = np.array([(repeats[name], len(name)) for name in names]).T
    is_outer = np.minimum(above, above[-1] - above) <= 3
    # A few small counts add up by chance, the more so among many lines.
    may_add = (distinct + (size > 7) > 3) & (is_outer | (distinct > 4) & (filled * size > 7))
    # A clade is the sum of its members, and is for the choice of a rank to deal with.
    is_clade = [
        "__" in name or ";" in name or "".join(side.names[i + 1 : i + 2]).startswith(f"{name}|")
        for i, name in zip(side.judged, names, strict=True)
    ]
    may_add &= ~np.array(is_clade, bool) & (filled > min(1.5 * np.median(filled), 0.7))
    return {
        "named_for_units": is_of_units & ~is_gene,
        "named_for_a_total": is_total,
        "named_for_annotation": ~is_plain & ~is_of_units & ~is_total & ~is_gene,
        "mentions_a_measure": mentions & (2 * mentions[core].sum() <= core.sum()),
        "named_near_an_end": is_of_units & is_outer & (letters > 3),
        "numbered": np.array([bool(re.search(r"\d", name)) for name in names], bool),
        "repeats_after_totals": (times > 1) & np.roll(is_total, 1) & ~named,
        "unnamed": letters == 0,
        "could_be_a_taxon": is_taxon & ~is_of_units & ~is_total,
        "no_taxon_among_taxa": ~is_taxon & (usual == "taxon"),
        "no_taxon_among_lineages": ~is_taxon & is_full & is_of_lineages,
        "named_like_the_others": named * is_plain * named_share,
        "named_unlike_the_others": ~(named | is_taxon & (usual == "taxon")) * named_share,
        "spelt_like_the_others": spelt * is_plain * spelt_share,
        "spelt_unlike_the_others": ~spelt * spelt_share,
        "a_code_among_codes": is_code & ~is_plain & ~is_even & (least == 0) & (fractions == 0),
        "out_of_order": ~follows & (seen.sum() > 7) & usually(follows, 0.85),
        "varies_as_counts_do": (filled <= 0.75) | (~is_even & (least <= 5) & (fractions == 0)),
        "marks_among_marks": is_binary & is_plain & is_marks,
        "counts_among_marks": (most > 1) & (distinct + is_full > 3) & is_marks,
        "full_among_sparse": is_full & is_sparse,
        "even_among_uneven": is_even & usually(is_wide, 0.6) & (filled > 0.75) & (size > 7),
        "follows_the_design": (3 * changes <= size) & (filled > 0.45) & (most > 1) & is_sparse,
        "numbers_the_others": is_first & (distinct == size) & ~is_wide,
        "far_above_the_others": steps_above * (is_even & is_sparse),
        "out_of_reach": steps_out * (is_outer & ~named & (size > 3)),
        "beyond_their_scale": (most > 2 * top) & (distinct > 3) & is_scale & ~named,
        "fractions_among_counts": (2 * fractions > filled) & (distinct > 3) & is_whole,
        "gaps_among_zeros": (gaps > 0.15) & (filled > 0) & usually(gaps == 0, 0.75),
        "answers_among_numbers": is_answer & (2 * is_answer[numbers].sum() < numbers.sum()),
        "negative": (np.mean(values < 0, axis=1) > 0.1) & (distinct > 3),
        "adds_up_others": may_add & (is_outer | mentions | ~is_plain | (letters == 0)),
        "may_add_up": may_add,
    }


def _adds_up(lines: Lines) -> Mask:
    """The lines that are the sum of some adjacent others, or the number of their presences.

    With an irrational weight for each place, one number stands for a whole line, and the sum of
    any run of lines is the difference of two running totals.
    """
    places = 1.5 + np.sin(np.arange(1, lines.length + 1)) / 2
    marks = lines.total(is_present(lines.kind), places)
    sums = lines.total(np.abs(lines.value), places)
    found = np.zeros(len(lines), bool)
    for order in (slice(None), slice(None, None, -1)):
        own, spread = sums[order], np.append(0, np.cumsum(marks[order]))
        for running in (np.append(0, np.cumsum(own)), spread):
            slack = 1e-13 * running[-1] + 1e-11 * own
            for gap in range(1, _REACH + 1):
                start = np.minimum(np.arange(len(lines)) + gap, len(lines))
                end = np.minimum(np.searchsorted(running, running[start] + own - slack), len(lines))
                # A copy of one line is no sum: several places must be filled more than once.
                overlaps = spread[end] - spread[start] - marks[order] > 5
                found[order] |= overlaps & (np.abs(running[end] - running[start] - own) <= slack)
    return found
