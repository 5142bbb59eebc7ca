"""Weighing the readings of a table with one record a row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from unseen.errors import DataError
from unseen.readers.sources.cells import Kind, is_invalid, is_present, meanings
from unseen.readers.sources.job import Job, Proposal, counted, some
from unseen.readers.tables import long, words
from unseen.readers.tables.evidence import (
    ASK,
    COUNT,
    DIVIDED,
    ENOUGH_FOR_A_COUNT,
    FEW_ROWS,
    WARN,
    weigh,
)
from unseen.readers.tables.fields import Columns, Fields, Pair
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.records import Records
from unseen.readers.tables.words import INDIVIDUALS, Role

_STATUS_WORDS = {"present", "absent", "presence", "absence"}
# Below these scores, even the best column is not taken for the unit, or for the feature.
_IMPLAUSIBLE, _NO_FEATURE = -3.6, -5.0


def detect(head: Fields, job: Job) -> tuple[Layout, Records]:
    """The head shows what each column could be, and the whole of those columns settles it."""
    table, given, likely = head.table, head.given, head.pairs
    units = [pair.unit for pair in likely if pair.score > likely[0].score - 2 * WARN]
    wanted = {*given.label_columns, *given.count_columns}
    wanted.update(*units, *(pair.feature for pair in likely[: len(units)]))
    for j in head.free:
        is_telling = table.roles[j] in (Role.UNIT, Role.FEATURE, Role.COUNT)
        is_telling |= head.field(j).axis.weight < 0 and table.roles[j] != Role.TAXONOMY
        is_telling |= table.keys[j] in words.GENUS
        is_telling |= not given.count_columns and _may_count(head, j)
        is_telling |= not given.unit_columns and head.may_divide(j, next(iter(units), ()) or (0,))
        wanted.update([j] * is_telling)
    records = long.load(table, given, wanted, [unit[0] for unit in units[:3] if unit], job)
    fields = Fields(table, given, records, head)
    unit, feature = _decided(fields, fields.pairs, job)
    layout = replace(given, units_in="records", unit_columns=unit, feature_columns=feature)
    counts = given.count_columns or _count_columns(fields, layout, job)
    return replace(layout, count_columns=counts), records


def _decided(fields: Fields, found: list[Pair], job: Job) -> tuple[Columns, Columns]:
    roles = fields.table.roles
    scores = {feature: score for score, feature in fields.features}
    if not found or scores[found[0].feature] < _NO_FEATURE:
        raise _question(fields, feature=[])
    best = found[0]
    is_named = Role.UNIT in (roles[j] for j in best.unit)
    features = list(dict.fromkeys(pair.feature for pair in found if pair.score > best.score - ASK))
    least = best.score - (ASK if is_named else DIVIDED - 0.01)
    close = [p for p in found if p.score > least and best.feature in p[1:] and p.unit]
    # Coordinates are offered, but they raise no question where one column may name the unit.
    if not is_named and len(single := [pair for pair in close if not pair.unit[1:]]) == 1:
        close, best = single, single[0]
    units = list(dict.fromkeys(pair.unit for pair in close))
    if best.score - fields.features[0].score < _IMPLAUSIBLE and not is_named:
        units = []
    if job.options.abundance and not fields.given.unit_columns:
        # The individuals are pooled, so they need no unit.
        best = best if is_named and len(units) == 1 else best._replace(unit=())
        units, found = [best.unit], [pair._replace(unit=best.unit) for pair in found]
    things = {"unit": units, "feature": features}
    if unsettled := {thing: some for thing, some in things.items() if len(some) != 1}:
        job.offer(*_offers(fields, found, job))
        raise _question(fields, **unsettled)
    _doubt(fields, best, found, job)
    _tell_of_passed(fields, Role.UNIT, best.unit, job)
    _tell_of_passed(fields, Role.FEATURE, best.feature, job)
    return best.unit, best.feature


def _tell_of_passed(fields: Fields, role: Role, taken: Columns, job: Job) -> None:
    """A column with a familiar name lost. That is only a note if the winner's name fits too."""
    table, thing = fields.table, role.name.lower()
    passed = [j for j in fields.free if table.roles[j] == role and fields.field(j).size]
    if passed and taken and set(taken) <= set(fields.free) - set(passed):
        size = counted(fields.field(passed[0]).size, "value")
        said = f"{table.title(passed[0])} has {size} and makes no sense as the {thing}"
        said += f", so {table.title(*taken)} was taken."
        if words.mentions(table.title(*taken), role):
            job.notes.append(said)
        else:
            job.warnings.append(f"{said} Pass --{thing}-column to confirm or change this")


def _offers(fields: Fields, found: list[Pair], job: Job) -> list[Proposal]:
    """The likely readings, with that as individuals where no column is clearly a unit."""
    offers = [
        (pair.score, fields.options(pair))
        for pair in found
        if pair.score > found[0].score - 2 * WARN and (pair.unit or job.options.abundance)
    ]
    if not job.options.abundance and not fields.given.unit_columns:
        score, feature = fields.features[0]
        pooled = {"abundance": True, "feature_column": fields.table.option(*feature)}
        counts = _numbers(fields, feature)[:1] * (Role.COUNT not in fields.table.roles)
        options = [pooled | {"count_column": fields.table.option(j)[0]} for j in counts]
        offers += [(score + 1.2, one) for one in [*options, pooled]]
    return [one for _, one in sorted(offers, key=lambda offer: -offer[0])[:10]]


def _doubt(fields: Fields, best: Pair, found: list[Pair], job: Job) -> None:
    rivals = [p for p in found if p.score > best.score - WARN and p.unit and p[1:] != best[1:]]
    if not rivals or not best.unit:
        return
    title, rival = fields.table.title, rivals[0]
    if rival.feature == best.feature and set(best.unit) < set(rival.unit):
        others = title(*(j for j in rival.unit if j not in best.unit))
        text = (
            f"records with the same {title(*best.unit)} but a different {others} were pooled into "
            f'one unit. Pass --unit-column "{",".join(fields.table.option(*rival.unit))}" to keep '
            "them apart"
        )
    else:
        thing = "unit" if rival.feature == best.feature else "feature"
        taken, other = (title(*getattr(pair, thing)) for pair in (best, rival))
        text = f"took {taken} for the {thing}, but it may be {other}. If so, pass --{thing}-column"
    job.doubt(text, *(fields.options(pair) for pair in (best, *rivals[:3])))


def _question(fields: Fields, **unsettled: list[Columns]) -> DataError:
    table, parts = fields.table, []
    for thing, candidates in unsettled.items():
        singles = [columns for columns in candidates if len(columns) == 1]
        names = " or ".join(
            table.title(*one) for one in sorted((singles if singles[1:] else candidates)[:3])
        )
        what = f"the {thing} could be {names}" if names else f"no column is clearly the {thing}"
        parts.append(f"{what}; pass --{thing}-column")
        parts[-1] += ", or --abundance to count individuals" * (thing == "unit" and not names)
    advice = "" if table.has_header else ". There is no header, so columns go by position"
    return DataError(f"it has one record a row, but {', and '.join(parts)}{advice}")


def _is_status(texts: Sequence[str]) -> bool:
    return any(texts) and {text.lower() for text in texts[:10] if text} <= _STATUS_WORDS


def _may_count(fields: Fields, index: int) -> bool:
    role, key = fields.table.roles[index], fields.table.keys[index]
    # R calls a lone vector x, which is no coordinate.
    is_open = role is None or bool(INDIVIDUALS.fullmatch(key)) or [*fields.table.keys[1:]] == ["x"]
    texts = fields.records.columns[index].texts
    return bool(key) and (_is_status(texts) or (is_open and not fields.field(index).has_words))


def _numbers(fields: Fields, feature: Columns) -> list[int]:
    """The columns of whole numbers that are skewed as counts of individuals are, most so first."""
    skews = {}
    for j in fields.free:
        field = fields.field(j)
        if field.is_label and not field.has_words and not fields.describes((j,), feature):
            values = meanings(fields.records.columns[j].texts[:1000])[1]
            skews[j] = values.mean() / max(np.median(values), 1)
    return sorted((j for j in skews if skews[j] > 2), key=lambda j: -skews[j])


def _count_columns(fields: Fields, layout: Layout, job: Job) -> Columns:
    """The column, if any, that tells presences from absences, or counts the individuals."""
    table, columns, is_counted = fields.table, fields.records.columns, job.options.abundance
    unit, feature = long.labels(layout, fields.records)
    is_complete = long.is_complete(unit, feature, fields.records)
    # Where no feature is listed twice, the rows are not individuals.
    is_complete |= is_counted and len(feature.texts) == fields.size
    used = (*layout.label_columns, *layout.aside_columns)
    n_spare = sum(bool(name) for j, name in enumerate(table.header) if j not in used)
    scores, has_zeros = {}, set()
    for j in (j for j in fields.free if j not in used):
        is_named = table.roles[j] == Role.COUNT
        if not is_named and not _may_count(fields, j):
            continue
        kinds = long.kinds_of(columns[j].texts[: 10_000 if is_named else 300])
        has_zeros.update([j] * bool(np.isin(kinds, (Kind.ZERO, Kind.NO)).any()))
        says = j in has_zeros or is_counted or (is_complete and Kind.BLANK in kinds)
        is_usable = (
            (j in has_zeros or not fields.field(j).has_words)
            if is_named
            else (says and not is_invalid(kinds).any())
        )
        if is_usable and not (j == 0 and fields.field(j).size == fields.size > FEW_ROWS):
            parts = (part for part in (layout.unit_columns, layout.feature_columns) if part)
            scores[j] = weigh(
                COUNT,
                named=is_named or _is_status(columns[j].texts),
                named_for_individuals=not is_named and bool(INDIVIDUALS.fullmatch(table.keys[j])),
                mentioned=not is_named and words.mentions(table.header[j], Role.COUNT),
                blanks=not is_complete and fields.field(j).blanks > 0.1,
                all_pairs_are_listed=is_complete,
                the_only_other_column=n_spare == 1,
                describes_a_unit_or_feature=not is_named
                and any(fields.describes((j,), part) for part in parts),
            )
    top = max([*scores.values(), 0])
    found = [j for j in scores if scores[j] >= max(top - ASK / 2, ENOUGH_FOR_A_COUNT)]
    offers = [{"count_column": table.option(j)[0]} for j in found or scores]
    if len(found) > 1 and not is_counted:
        if not has_zeros & set(found) and not is_complete:
            return ()
        masks = (
            is_present(long.amounts(table, fields.records, j, job))[columns[j].codes] for j in found
        )
        found = found[:1] if len({mask.tobytes() for mask in masks}) == 1 else found
    if len(found) > 1:
        job.offer(*offers)
        raise _question(fields, count=[(j,) for j in found])
    hinted = [j for j in scores if scores[j] > 0 or (is_counted and scores[j] == 0)]
    if is_counted and not hinted and len(feature.texts) == fields.size > FEW_ROWS:
        hinted = [j for j in fields.free if j not in used and not fields.field(j).has_words]
    if found and top < COUNT["named_for_individuals"] and not is_complete:
        job.doubt(
            f"took the column {table.title(*found)} for counts. Pass --count-column to confirm "
            "this, or --drop to count every record once",
            offers[0],
            {"drop": [table.header[found[0]]]},
        )
    elif not found and hinted and (is_counted or len(hinted) < 3):
        names = [table.header[j] for j in hinted]
        job.doubt(
            f"every record was counted as {'one individual' if is_counted else 'a presence'}. If "
            f"{some(names)} has the counts, pass --count-column",
            {"drop": names},
            *({"count_column": table.option(j)[0]} for j in hinted[:3]),
        )
    return tuple(found)
