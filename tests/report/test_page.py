import base64
import csv
import html
import io
import json
import os
import re
import shutil
import subprocess

import pytest
from surveys import THIN, run, write_table, zipf

import unseen

HOSTILE = ["<script>document.title='owned'</script>", '=HYPERLINK("x") $a$']
PROBE = """<iframe src="report.html" style="width:360px;border:0"></iframe><pre></pre><script>
onload = () => { const page = frames[0].document;
  document.querySelector("pre").textContent = JSON.stringify({
    title: page.title, scripts: page.scripts.length, text: page.body.innerText,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: [...page.images].map(image => image.naturalWidth)}); }</script>"""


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
    assert set(links) == {"data:", "#warn"}


def test_downloads_hold_the_numbers_and_no_formula(report):
    found = re.search(r'download="groups.csv" href="[^,]*,([^"]*)"', report.read_text())
    rows = list(csv.DictReader(io.StringIO(base64.b64decode(found[1]).decode("utf-8-sig"))))
    assert [(row["group"], row["n_units"]) for row in rows] == [
        (HOSTILE[0], "12"),
        (f"'{HOSTILE[1]}", "11"),
    ]


def test_chromium_shows_it_at_the_width_of_a_phone_with_labels_as_text(report, tmp_path):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    probe = report.with_name("probe.html")
    probe.write_text(PROBE)
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"
    )
    command = [chromium, *flags.split(), f"--user-data-dir={tmp_path}", probe.as_uri()]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.search("<pre>(.*)</pre>", dom, re.DOTALL)[1]))
    assert (seen["scripts"], seen["overflow"]) == (0, 0)
    assert seen["title"].endswith("a&b.csv")
    assert all(label in seen["text"] for label in HOSTILE)
    assert len(seen["pictures"]) == 6
    assert min(seen["pictures"]) > 0


def test_warnings_from_an_earlier_fit_reach_the_page(tmp_path):
    unseen.write_report(unseen.fit(THIN["two species"]), tmp_path / "thin.html")
    page = (tmp_path / "thin.html").read_text()
    assert "no singletons" in page
    assert "too small to say" in page
