import base64
import csv
import html
import io
import re

import pytest
from playwright.sync_api import expect
from surveys import BCI, THIN, community, run, write_table, zipf

import unseen
from unseen._table import Table
from unseen.report import sections
from unseen.report.figures import Figure
from unseen.report.page import page as page_of

HOSTILE = ["<script>document.title='owned'</script>", '=HYPERLINK("x") $a$']


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    table = write_table(
        folder / "a&b.csv", zipf(24, 1), Habitat=[*HOSTILE * 11, HOSTILE[0], "lone"]
    )
    assert run("report", table, "--group", "Habitat", "-o", folder / "report.html").exit_code == 0
    return folder / "report.html"


def test_the_page_opens_with_the_answer_and_holds_every_part(report):
    page = report.read_text()
    total = unseen.fit(zipf(24, 1)).richness(population=48)
    assert f"about {total.median()} (95%" in page.split("<h2>")[0]
    for part in (
        "Chao2",
        "Set aside",
        "Group lone was not fitted",
        unseen.__version__,
        "seed 0",
        "arXiv",
    ):
        assert part.lower() in page.lower()


def test_it_needs_no_network(report):
    links = re.findall(r'(?:src|href)="(.{5})', report.read_text())
    assert {link for link in links if link[0] != "#"} == {"data:"}


def test_downloads_hold_the_numbers_and_no_formula(report):
    found = re.search(r'download="groups.csv" href="[^,]*,([^"]*)"', report.read_text())
    rows = list(csv.DictReader(io.StringIO(base64.b64decode(found[1]).decode("utf-8-sig"))))
    assert [(row["group"], row["n_units"]) for row in rows] == [
        (HOSTILE[0], "12"),
        (f"'{HOSTILE[1]}", "11"),
    ]


def test_it_works_without_javascript_on_a_phone_and_on_paper(report, browser):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.set_viewport_size({"width": 360, "height": 700})
        page.goto(report.as_uri())
        assert page.title().endswith("a&b.csv")
        assert all(label in page.inner_text("#groups") for label in HOSTILE)
        assert page.locator("script").count() == 0
        assert min(page.evaluate("[...document.images].map(image => image.naturalWidth)")) > 0

        last = unseen.fit(zipf(24, 1)).curve().iloc[-1]
        expect(page.locator(".spots p:visible")).to_have_count(0)
        page.locator("#answer .spots i").last.hover()
        expect(page.locator(".spots p:visible")).to_have_text(
            f"Plots: 72Species: {last['median']:.0f}"
            f"95% interval: {last['lower']:.0f} to {last['upper']:.0f}"
        )
        assert page.evaluate("document.documentElement.scrollWidth") == 360

        hill = page.get_by_role("heading", name="Hill numbers", include_hidden=True)
        assert not hill.evaluate("heading => heading.checkVisibility()")
        page.emulate_media(media="print")
        assert hill.evaluate("heading => heading.checkVisibility()")


def test_a_value_lies_where_matplotlib_drew_its_point():
    figure = sections.build("answer", sections.Question(posterior=unseen.fit(BCI))).all(Figure)[0]
    svg = figure.svg.decode()
    width, height = map(float, re.search(r'viewBox="0 0 (\S+) (\S+)"', svg).groups())
    x, y = re.search(r'<use [^>]* x="(\S+)" y="(\S+)" style="fill: #222222', svg).groups()
    (spot,) = (spot for spot in figure.spots if spot.lines[1:3] == ("Plots: 50", "Species: 225"))
    assert (spot.x, spot.y) == pytest.approx((100 * float(x) / width, 100 * float(y) / height))
    left, top, wide, high = spot.box
    assert left < spot.x < left + wide
    assert top < spot.y < top + high


def test_groups_bring_their_overlap_and_genomes_their_core(tmp_path):
    data = community([0.99] * 80 + [0.1] * 90, 12, 1).with_nouns(unseen.Nouns("genes", "genomes"))
    unseen.write_report(data, tmp_path / "a.html", group=iter("ab" * 6))
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert unseen.overlap(data, group=list("ab" * 6)).summary in html.unescape(page)
    assert "would be in every one" in page
    assert "The core was predicted" in page.split('id="methods"')[1]


def test_long_tables_are_cut_to_keep_it_under_a_megabyte():
    asked = sections.Question(posterior=unseen.fit(BCI))
    rows = [{"label": f"sample {i:050}"} for i in range(4000)]
    tables = [Table("each", "Each", rows, [("Sample", "label")])] * 4
    text = page_of(asked, {"each": sections.Section(tables)})
    assert len(text.encode()) < 10**6
    assert "of 4,000 rows" in text
    assert "The command line gives them all" in text


def test_warnings_from_an_earlier_fit_reach_the_page(tmp_path):
    unseen.write_report(unseen.fit(THIN["two species"]), tmp_path / "thin.html")
    page = (tmp_path / "thin.html").read_text()
    assert "no singletons" in page
    assert "too small to say" in page
