import datetime
import io
import zipfile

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
    with pytest.raises(unseen.DataError, match="damaged"):
        read(xls()[:900])


def test_a_sheet_past_the_limit_is_not_blamed_on_a_password(read):
    def diagonal(book):
        for k in range(10, 10_100):
            book["trees"].cell(k, k, 1)

    with pytest.raises(unseen.DataError, match=r"too many cells in a sheet.*100,000,000"):
        read(xlsx(diagonal, trees=ROWS))


def test_a_stray_cell_far_away_is_not_loaded_as_a_rectangle(read, held):
    def stray(book):
        book["s"].merge_cells("C2:C3")
        book["s"]["XFD1048576"] = " "  # 17 billion cells, were they loaded.

    rows = [
        [None, None, *row]
        for row in (["plot", "species"], ["A", "oak"], [None, "elm"], ["B", "oak"])
    ]
    assert held(read(xlsx(stray, s=rows))) == {"A": {"oak", "elm"}, "B": {"oak"}}
    with pytest.raises(unseen.DataError, match="row 900,000, column 'oak'"):
        read(
            xlsx(
                lambda book: [book["s"].cell(900_000, j, -1) for j in (1, 2)],
                s=[["plot", "oak"], *([k, 1] for k in range(9))],
            )
        )


def test_a_stray_cell_far_down_an_opendocument_sheet(read, held):
    far = (
        b'<table:table-row table:number-rows-repeated="1048000"><table:table-cell/>'
        b"</table:table-row>"
        b'<table:table-row><table:table-cell table:number-columns-repeated="999"/>'
        b'<table:table-cell office:value-type="string"><text:p> </text:p></table:table-cell>'
        b"</table:table-row></table:table>"
    )
    with (
        zipfile.ZipFile(io.BytesIO(ods())) as book,
        zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy,
    ):
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(b"</table:table>", far))
    assert held(read(buffer.getvalue())) == EXPECTED


def test_a_damaged_xls_prints_no_panic(read, capfd):
    content, refused = xls(), 0
    for at in (30, 44, 48, 60, 76, 520):
        try:
            read(content[:at] + b"\x7f\x7f" + content[at + 2 :])
        except unseen.DataError as error:
            refused += "damaged" in str(error)
    assert refused
    assert capfd.readouterr().err == ""
