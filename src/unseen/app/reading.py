"""What the page on the reading shows: the outcome, the table, and the controls that fit it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from unseen._choices import Choice
from unseen._table import Table
from unseen.analysis.grouping import split
from unseen.app import work
from unseen.app.choices import CONTROLS, Survey
from unseen.app.preview import offered, preview
from unseen.data import Data, Incidence, Spectrum, as_spectrum, traits_of, units_of
from unseen.data.frames import as_tree
from unseen.data.spectrum import describe
from unseen.data.tree import rooting
from unseen.errors import UnseenError, holding_warnings
from unseen.readers.detect import FORMATS
from unseen.readers.sources.lineages import RANKS
from unseen.readers.sources.stream import name_of
from unseen.readers.tables.layout import Layout

_SHOWN_LABELS, _MOST_NAMES = 8, 1000


def reading(survey: Survey) -> dict[str, Any]:
    data, refusal, layout = None, "", None
    choices: Sequence[Choice] = ()
    try:
        data = work.data_of(survey)
        layout = data.reading and data.reading.layout
        choices = data.reading.choices if data.reading else ()
    except UnseenError as error:
        refusal, layout = error.args[0], getattr(error, "layout", None)
        choices = getattr(error, "choices", ())
    layout = layout if isinstance(layout, Layout) and layout.header else None
    units, columns = None if data is None else units_of(data), offered(layout) if layout else {}
    name = survey.source if isinstance(survey.source, str) else name_of(survey.source.open())
    options = dict(survey.options)
    is_tools = data and data.reading and data.reading.format not in ("wide", "long")
    page = {
        "survey": survey,
        "options": options,
        "controls": CONTROLS,
        "formats": FORMATS,
        "ranks": RANKS,
        "data": data,
        "units": units,
        "refusal": refusal.removeprefix(f"{name}: "),
        "name": name,
        "layout": layout,
        "preview": layout
        and preview(layout, options, None if survey.described_in else survey.group),
        "columns": columns,
        "swap": layout and not is_tools and _swapped(layout),
        "several": (several := work.menu_of(survey)),
        "choices": [(_query(choice), _title(choice), choice.gives) for choice in choices],
        "other_sheets": _other_sheets(survey, several),
        "group_columns": _group_columns(layout, units),
        "names": _names(layout, units),
    }
    if data is not None:
        spectrum = as_spectrum(data)
        page |= {"described": describe(spectrum), "frequencies": _frequencies(spectrum)}
        page |= _groups(survey, data)
    return page


def _query(choice: Choice) -> str:
    values = {name: "1" if value is True else value for name, value in choice.options.items()}
    return urlencode(values, doseq=True)


def _title(choice: Choice) -> str:
    def part(name: str, value: object) -> str:
        shown = " + ".join(value) if isinstance(value, tuple) else value
        return CONTROLS[name] if value is True else f"{CONTROLS[name]}: {shown}"

    return "; ".join(part(*option) for option in choice.options.items())


def _other_sheets(survey: Survey, several: work.Menu | None) -> Sequence[str]:
    """The sheets that may hold the groups."""
    if survey.metadata:
        return work.sheets_in(survey.metadata)
    sheets = several.choices if several and several.option == "sheet" else ()
    return [name for name in sheets if name != dict(survey.options).get("sheet")]


def _group_columns(layout: Layout | None, units: Incidence | None) -> list[str]:
    """What describes the units; then columns of numbers, as groups may be coded so."""
    if units is None:
        return []
    named = []
    if layout and layout.units_in == "rows":
        columns = (entry for j, entry in offered(layout).items() if j not in layout.label_columns)
        named = [key for key, title in columns if key == title]
    return list(dict.fromkeys([*units.metadata, *named]))


def _names(layout: Layout | None, units: Incidence | None) -> list[str]:
    """Some of what can be set aside, to complete a name as it is typed."""
    lists = [layout.header if layout else (), units.unit_labels if units else ()]
    return list(dict.fromkeys(name for names in lists for name in names[:_MOST_NAMES] if name))


def _frequencies(spectrum: Spectrum) -> Table:
    """What there is to show of a file that is no table."""
    units = spectrum.nouns.units
    return Table(
        "frequencies",
        "How often each frequency occurs",
        [{"frequency": r, "n_features": f} for r, f in spectrum.counts.items()],
        [
            (traits_of(spectrum).frequency.format(units=units), "frequency"),
            (spectrum.nouns.features, "n_features"),
        ],
    )


def _groups(survey: Survey, data: Data) -> dict[str, Any]:
    """The groups and the root that were found, or why there are none."""
    found: dict[str, Any] = {}
    try:
        with holding_warnings(drop=True) as doubts:
            if source := survey.described_in:
                found["group_columns"] = list(work.columns_of(source, survey.metadata_sheet))
            if tree := work.tree_of(survey):
                found["rooting"] = rooting(as_tree(tree, data), data.nouns.features)
            if survey.group:
                parts = split(data, work.groups_of(survey, data))
                sizes = [f"{name} ({part.n_units:,})" for name, part in parts.items()]
                found["groups"] = sizes[:_SHOWN_LABELS] + ["…"] * (len(sizes) > _SHOWN_LABELS)
    except UnseenError as error:
        found["refusal"] = error.args[0]
    return found | {"group_doubts": doubts}


def _swapped(layout: Layout) -> str:
    """The options that make units of the features, and features of the units."""
    if layout.units_in == "records":
        names = offered(layout)
        units, features = (
            [names[j][0] for j in side] for side in (layout.feature_columns, layout.unit_columns)
        )
        return urlencode({"unit_column": units, "feature_column": features}, doseq=True)
    other = {"rows": "columns", "columns": "rows"}.get(layout.units_in)
    return urlencode({"units": other, "unit_column": "", "feature_column": ""}) if other else ""
