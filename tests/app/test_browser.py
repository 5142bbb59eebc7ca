"""The app in Chromium, as a person uses it."""

import functools
import http.server
import threading
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect
from surveys import community, run_json, sited, write_table

import unseen
from unseen.app.uploads import MOST_BYTES

PLOTS = community([0.6] * 15 + [0.07] * 70, 14, 1)
OTHERS = community([0.5] * 10 + [0.1] * 30, 9, 2)
HOSTILE = ["<img src=x onerror=\"document.title='owned'\">", r"=1+1 $\frac$ {{7*7}}"]


@pytest.fixture(scope="module")
def app(running):
    with running("--no-browser") as process:
        yield process


@pytest.fixture
def tabs(browser, app):
    """Opens tabs, none of which may meet a script error or ask anything of another address."""
    faults, context = [], browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    context.set_default_timeout(90_000)
    context.on("weberror", lambda error: faults.append(error.error))

    def open_tab():
        tab, own = context.new_page(), (app.address, "data:", "blob:")
        tab.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        tab.goto(app.address)
        return tab

    yield open_tab
    context.close()
    assert faults == []


def settle(page):
    expect(page.locator(".step:visible .view > *").first).to_be_visible()
    expect(page.locator("[aria-busy=true]")).to_have_count(0)


def download(page, text):
    with page.expect_download() as started:
        page.get_by_role("link", name=text, exact=True).click()
    return started.value.path()


def figure(row, level=95):
    return f"{row['median']} {level}% interval: {row['lower']} to {row['upper']}"


@pytest.mark.long
def test_from_a_refused_workbook_to_the_downloads(tabs, tmp_path):
    table = PLOTS.to_frame().astype(int).add_prefix("sp").rename(index="P{}".format)
    with pd.ExcelWriter(path := tmp_path / "survey.xlsx") as book:
        table.assign(Trap=range(1, 15)).to_excel(book, sheet_name="2021", index_label="Plot")
        table.head(5).to_excel(book, sheet_name="2022", index_label="Plot")
    page, seen = tabs(), PLOTS.n_features
    page.get_by_label("Choose a file").set_input_files(path)
    expect(page.locator("#described")).to_contain_text("Which one is the survey?")
    expect(page.locator("#accept")).to_be_disabled()
    page.get_by_role("button", name="2021").click()
    expect(page.locator("td.unit").first).to_have_text("P1")
    page.locator("#swap").click()
    expect(page.locator("td.feature").first).to_have_text("P1")
    page.locator("#swap").click()
    expect(page.locator("td.unit").first).to_have_text("P1")
    page.get_by_label("Set aside sp1", exact=True).check()
    expect(page.locator("th.aside").first).to_have_text("sp1")
    page.get_by_label("Set aside", exact=True).fill("Trap")
    page.keyboard.press("Enter")
    expect(page.locator(".chip")).to_have_count(2)
    expect(page.locator("#described")).to_contain_text(f"{seen - 1} species in 14 plots")

    page.get_by_role("button", name="Yes, show the answer").click()
    page.get_by_label("Population").press_sequentially("9")
    expect(page.locator("#mistake")).to_contain_text("below the 14 surveyed")
    page.get_by_label("Population").press_sequentially("0")
    page.get_by_label("Further plots", exact=True).fill("20")
    page.get_by_label("Level").select_option("90%")
    options = "--sheet 2021 --drop sp1,Trap --population 90 --more 20 --level 0.9"
    wanted = run_json("estimate", path, *options.split())
    new, total = figure(wanted["new_features"][0], 90), figure(wanted["population"], 90)
    expect(page.locator(".tiles dd").nth(1)).to_have_text(new)
    expect(page.locator(".tiles dd").nth(2)).to_have_text(total)
    expect(page.locator("#mistake")).to_be_empty()
    page.locator("#answer .spots i").last.hover()
    expect(page.locator(".spots p:visible")).to_contain_text(f"Plots: 90Species: {total[:2]}")
    page.get_by_role("combobox", name="Goal").select_option("find")
    page.get_by_label("Target").fill("3")
    expect(page.locator("#plan")).to_contain_text("To find 3 new species")
    settle(page)
    expect(page.locator("#classical")).to_contain_text("90% interval")
    assert download(page, "curve.png").read_bytes().startswith(b"\x89PNG")
    assert pd.read_csv(download(page, "classical.csv"))["estimator"][0] == "chao2"

    page.get_by_role("button", name="Take it away").click()
    report = download(page, "Download the report").read_text(encoding="utf-8")
    assert page.locator("#methods p").first.inner_text().startswith("We analysed")
    assert f"about {wanted['population']['median']} (90% interval" in report
    with zipfile.ZipFile(download(page, "Download all as a zip")) as archive:
        assert archive.read("report.html").decode() == report
        assert b"<svg" in archive.read("figures/curve.svg")
        assert pd.read_csv(archive.open("tables/curve.csv"))["n_units"].max() == 90
    page.get_by_label("Copy: In a terminal").click()
    expect(page.get_by_label("Copy: In a terminal")).to_have_text("Copied")
    assert "--drop sp1,Trap --more 20" in page.evaluate("navigator.clipboard.readText()")
    page.go_back()
    expect(page.locator(".tiles dd").nth(2)).to_have_text(total)


def test_two_tabs_keep_their_own_data_under_one_name(tabs, tmp_path):
    pages = [(tabs(), PLOTS), (tabs(), OTHERS)]
    for page, data in pages:
        cells = write_table(tmp_path / "a.csv", data).read_text()
        dropped = page.evaluate_handle(
            """cells => { const dropped = new DataTransfer();
            dropped.items.add(new File([cells], "a.csv")); return dropped; }""",
            cells,
        )
        page.dispatch_event("#dropzone", "drop", {"dataTransfer": dropped})
        settle(page)
    for page, data in pages:
        page.reload()
        page.locator("#accept").click()
        expect(page.locator(".tiles b").first).to_have_text(str(data.n_features))


def test_pasted_labels_stay_text_in_a_narrow_window(tabs):
    table = PLOTS.to_frame().astype(int).add_prefix("<b>sp").rename(index="<i>P{}".format)
    cells = table.assign(Habitat=HOSTILE * 7).to_csv(sep="\t", index_label="Plot")
    page = tabs()
    page.set_viewport_size({"width": 340, "height": 700})

    def check(*labels):
        settle(page)
        assert all(label in page.locator("main").text_content() for label in labels)
        assert page.evaluate("[document.title, document.documentElement.scrollWidth]") == [
            "unseen",
            340,
        ]
        assert page.locator("img[src=x], main u").count() == 0

    page.get_by_label("paste cells").fill(cells)
    page.get_by_role("button", name="Read these cells").click()
    page.get_by_label("Column of groups").select_option("Habitat")
    expect(page.locator("th.group")).to_be_visible()
    page.get_by_label("Features", exact=True).fill(r"<u>$\bad$")
    page.keyboard.press("Tab")
    expect(page.locator("#described")).to_contain_text("<u>")
    check(*HOSTILE, "<b>sp1", "<i>P1")
    page.locator("#accept").click()
    check(*HOSTILE)
    assert page.locator("#groups .legend li").all_inner_texts() == [
        f"{marker} {label}" for marker, label in zip("●■", HOSTILE, strict=True)
    ]
    assert all(page.evaluate("[...document.images].map(image => image.naturalWidth)"))
    page.get_by_role("button", name="Take away").click()
    check("<u>")
    assert download(page, "pasted.txt").read_text() == cells


def test_the_keyboard_is_enough(tabs):
    page = tabs()

    def tab_to(selector):
        expect(page.locator(selector)).to_be_enabled()
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab does not reach {selector}")

    tab_to("#file")
    tab_to("[data-example=bci]")
    page.keyboard.press("Enter")
    tab_to("#slider")
    page.keyboard.press("ArrowRight")
    wanted = run_json("estimate", "--example", "bci", "--more", 51)["new_features"][0]
    expect(page.locator(".tiles div").nth(1)).to_have_text(f"New in 51 more{figure(wanted)}")
    tab_to("#answer details:last-child > summary")
    page.keyboard.press("Enter")
    expect(page.locator("#answer details[open] td").first).to_be_visible()


def test_a_file_past_the_limit_is_not_sent(tabs, tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    page, sent = tabs(), []
    page.on("request", lambda asked: sent.append(asked.method))
    page.get_by_label("Choose a file").set_input_files(path)
    expect(page.locator("#trouble")).to_contain_text("unseen report FILE")
    assert "POST" not in sent


def test_slow_work_shows_progress_and_leaves_the_page_usable(tabs):
    page, waiting = tabs(), []
    page.route("**/step/answer*", lambda route: waiting.append(route))
    page.route("**/progress/*", lambda route: route.fulfill(body="0.25"))
    page.locator("[data-example=spiders]").click()
    expect(page.locator("progress")).to_have_attribute("value", "0.25")
    page.get_by_role("button", name="Reading").click()
    expect(page.locator("#described")).to_contain_text("26 species")
    waiting[0].continue_()
    expect(page.locator("#status")).to_be_hidden()
    expect(page.locator("#answer")).to_have_count(0)


def test_another_page_on_this_computer_is_refused(browser, app, tmp_path):
    form = f'<form method="post" action="{app.address}upload"><button>Send</button></form>'
    (tmp_path / "index.html").write_text(form)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        with browser.new_page() as page:
            page.goto(f"http://127.0.0.1:{other.server_port}/")
            page.get_by_role("button").click()
            expect(page.locator("body")).to_contain_text("answers only its own page")
        other.shutdown()


def test_a_button_for_each_choice_and_groups_on_another_sheet(tabs, tmp_path):
    records = PLOTS.to_frame().stack().loc[lambda cells: cells > 0].reset_index()
    plots = records.iloc[:, 0].astype(int)
    table = {"site": plots % 2, "plot": plots // 2, "species": "sp" + records.iloc[:, 1]}
    labels = sorted({f"{plot % 2} {plot // 2}" for plot in plots})
    with pd.ExcelWriter(path := tmp_path / "survey.xlsx") as book:
        pd.DataFrame(table).to_excel(book, sheet_name="records", index=False)
        about = pd.DataFrame({"label": labels, "Habitat": ["bog", "fen"] * 7})
        about.to_excel(book, sheet_name="plots", index=False)
    page = tabs()
    page.get_by_label("Choose a file").set_input_files(path)
    page.get_by_role("button", name="Sheet: records").click()
    choice = page.get_by_role("button", name="Unit column: site + plot;")
    expect(choice).to_contain_text(f"{PLOTS.n_features} species in 14 plots")
    choice.click()
    expect(page.locator("#described")).to_contain_text(f"{PLOTS.n_features} species in 14 plots")
    page.get_by_label("Sheet of groups").select_option("plots")
    page.get_by_label("Column of groups").select_option("Habitat")
    expect(page.locator("#step-reading")).to_contain_text("fen (7), bog (7)")


def test_new_sites_and_their_designs(tabs, tmp_path):
    counts, site = sited([3] * 6, 1)
    path = write_table(tmp_path / "a.csv", unseen.Incidence(counts), Site=[f"S{i}" for i in site])
    page = tabs()
    page.get_by_label("Choose a file").set_input_files(path)
    page.locator("#accept").click()
    page.locator("#ground").select_option("Site")
    total = run_json("estimate", path, "--ground", "Site")["ladder"][0]
    expect(page.locator("#answer .tiles")).to_contain_text(figure(total))
    page.locator("#goal").select_option("budget")
    for name, value in {"target": "100", "cost": "1", "site_cost": "9"}.items():
        page.locator(f"#{name}").fill(value)
    expect(page.locator("#plan")).to_contain_text("What the budget buys")
