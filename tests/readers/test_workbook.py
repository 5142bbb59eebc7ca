import datetime
import io

import openpyxl
import pandas as pd
import pytest
import xlwt

import unseen

ROWS = [["Our trees"], [], ["plot", "oak", "elm"], [1, 2.5, None], [2, "1", " 0"], [3, 0, True]]
EXPECTED = {"1": {"oak"}, "2": {"oak"}, "3": {"elm"}}


def xlsx(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("trees")
    for i, row in enumerate(ROWS):
        for j, cell in enumerate(row):
            sheet.write(i + 1, j + 2, cell)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods():
    pd.DataFrame([[*row, None, None, None][:3] for row in ROWS]).to_excel(
        buffer := io.BytesIO(), engine="odf", header=False, index=False
    )
    return buffer.getvalue()


@pytest.mark.parametrize("make", [lambda: xlsx(trees=ROWS), xls, ods])
def test_each_kind_of_workbook(read, held, make):
    assert held(read(make())) == EXPECTED


def test_prose_and_empty_sheets_are_passed_over(read, held):
    data = read(xlsx(cover=[["About this file"], ["We counted trees."]], trees=ROWS, spare=[]))
    assert held(data) == EXPECTED
    assert "'trees'" in data.reading.notes[0]


def test_two_tables_are_ambiguous(read, held):
    content = xlsx(soil=[["plot", "pH"], [1, 7], [2, 6]], Trees=ROWS)
    with pytest.raises(unseen.DataError, match=r"'soil'.*'Trees'.*--sheet"):
        read(content)
    assert held(read(content, sheet="trees")) == held(read(content, sheet=2)) == EXPECTED
    with pytest.raises(unseen.ParameterError, match="The sheets are soil, Trees"):
        read(content, sheet="birds")


def test_merged_cells_and_dates(read, held):
    days = [datetime.date(2020, 5, day) for day in (1, 2)]
    rows = [["date", "species"], [days[0], "oak"], [None, "elm"], [days[1], "oak"]]
    data = read(xlsx(lambda book: book["s"].merge_cells("A2:A3"), s=rows))
    assert held(data) == {"2020-05-01": {"oak", "elm"}, "2020-05-02": {"oak"}}


def test_errors_and_formulas_without_a_value_are_reported(read):
    data = read(xlsx(trees=[*ROWS, [4, "#DIV/0!", "=1+1"]]))
    assert "never calculated: B7, C7" in data.reading.warnings[0]


def test_faults(read):
    with pytest.raises(unseen.DataError, match="row 7, column 'elm'"):
        read(xlsx(trees=[*ROWS, [4, 1, "lots"]]))
    with pytest.raises(unseen.DataError, match="too many cells"):
        read(xlsx(lambda book: book["trees"].cell(1_000_000, 16_000, 1), trees=ROWS))
    with pytest.raises(unseen.DataError, match="damaged"):
        read(xls()[:900])
