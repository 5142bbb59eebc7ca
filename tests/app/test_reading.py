import html
import re
from pathlib import Path
from urllib.parse import parse_qs

import pytest

from unseen.app.preview import offered, preview
from unseen.app.remedies import with_remedies
from unseen.readers.tables.layout import Layout

CASES = Path(__file__).parents[1] / "fixtures" / "hard-cases"


@pytest.mark.parametrize("path", sorted(CASES.iterdir()), ids=lambda path: path.name)
def test_every_kind_of_file_is_shown_and_no_flag_is_left_in_its_messages(visitor, path):
    key = visitor.upload(path)
    for options in ({}, {"abundance": 1}, {"units": "rows"}, {"unit_column": "no such"}):
        text = visitor.text("/step/reading", data=key, **options)
        assert "seen only once" in text or "Not read yet" in text or "Which one" in text
        assert not re.search(r" --[a-z]", text)


def test_swapping_the_sides_of_records(visitor, tmp_path):
    (path := tmp_path / "a.csv").write_text("plot,species\nA,oak\nA,elm\nB,oak\nB,yew\n")
    key = visitor.upload(path)
    page = visitor.get("/step/reading", data=key).text
    assert "3 species in 2 plots" in page
    swap = parse_qs(html.unescape(re.search('id="swap" data-set="(.*?)"', page)[1]))
    assert re.search(r"2 \w+ in 3 \w+", visitor.text("/step/reading", data=key, **swap))


def test_a_wide_table_shows_its_ends_and_every_column_that_names_something():
    header = tuple(f"c{j}" for j in range(1000))
    layout = Layout(
        units_in="rows",
        header=header,
        first_rows=(("1",) * 1000, ("0",)),
        unit_columns=(500,),
        aside_rows={0: "a total"},
    )
    shown = preview(layout, {"drop": ["C 700"]}, "c600")
    roles = {cell.text: cell.role for cell in shown.header}
    assert [roles[name] for name in ("c0", "c500", "c600", "c700", "c999")] == [
        "feature",
        "unit",
        "group",
        "aside",
        "feature",
    ]
    hidden = [int(cell.text.split()[0]) for cell in shown.header if cell.role == "gap"]
    assert sum(hidden) + len(shown.header) - len(hidden) == 1000
    assert shown.rows[0][0].reason == "a total"
    assert {len(row) for row in shown.rows} == {len(shown.header)}


def test_a_column_without_a_name_of_its_own_goes_by_a_position_that_is_no_name():
    keys = [key for key, _ in offered(Layout(header=("", "1", "oak", "Oak"))).values()]
    assert keys == ["01", "1", "3", "4"]


@pytest.mark.parametrize(
    ("message", "action"),
    [
        ("pass --units columns to swap", 'data-set="units=columns"'),
        ('Pass --unit-column "a b,c"', 'data-set="unit_column=a+b&amp;unit_column=c"'),
        ("or --abundance to count", 'data-set="abundance=1"'),
        ("Leave out --abundance", 'data-set="abundance="'),
        ("Pass --unit-column 1 or 2", 'data-control="unit_column"'),
        ("<b> holds x. Pass --sheet with one", "&lt;b&gt; holds x. Choose one under <button"),
        ('pass --drop "<i>"', "Set aside: &lt;i&gt;</button>"),
    ],
)
def test_a_remedy_becomes_a_button(message, action):
    assert action in with_remedies(message)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"more": "many"}, "must be a number"),
        ({"more": "nan"}, "whole number"),
        ({"more": "1e400"}, "whole number"),
        ({"level": "95"}, "below 1"),
        ({"population": "49"}, "below the 50 surveyed"),
        ({"population": "60", "more": "11"}, "leaves 10 plots"),
    ],
)
def test_a_mistaken_number_is_explained_and_leaves_the_controls(visitor, query, message):
    assert message in visitor.text("/section/answer", 422, example="bci", **query)
    assert "Further plots" in visitor.text("/step/answer", example="bci", **query)
