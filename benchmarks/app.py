"""How soon the app's answer follows a control, in Chromium: python benchmarks/app.py [FILE]

The time runs from the input event to the frame after the new curve is decoded. Each value is
new, so nothing is remembered. The other sections follow between changes, as they do for a user;
in the last row the change comes while they are still being worked out.
"""

import re
import shutil
import statistics
import subprocess
import sys

import psutil
from playwright.sync_api import sync_playwright

CHANGES = {
    "more": range(10, 450, 22),
    "population": range(600, 1600, 50),
    "level": (0.5, 0.8, 0.84, 0.9, 0.99),
    "more, busy": range(11, 450, 44),
}
TIMED = """async ([id, value]) => {
    const control = document.getElementById(id), body = document.querySelector("#answer .body");
    const changed = new Promise(go => new MutationObserver(go).observe(body, {childList: true}));
    const start = performance.now();
    control.value = value;
    control.dispatchEvent(new Event("input", {bubbles: true}));
    await changed;
    await body.querySelector("img").decode();
    await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""


def main():
    command = [sys.executable, "-m", "unseen", "app", "--no-browser", *sys.argv[1:]]
    server = psutil.Popen(command, stdout=subprocess.PIPE, text=True)
    try:
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(re.search(r"http\S+", server.stdout.readline())[0])
            page.click("#accept" if sys.argv[1:] else "[data-example=bci]")
            page.wait_for_selector("#answer img")
            print("control      changes  median ms  worst ms  server's CPU ms (median)")
            for name, values in CHANGES.items():
                waits, work = [], []
                for value in values:
                    page.locator("[aria-busy=true]").first.wait_for(state="detached")
                    if name.endswith("busy"):
                        level = f"0.9{value:03}"
                        page.evaluate("x => level.add(new Option(x, x))", level)
                        with page.expect_request("**/section/check*"):
                            page.select_option("#level", level)
                    before = sum(server.cpu_times()[:2])
                    waits.append(page.evaluate(TIMED, [name.split(",")[0], value]))
                    work.append(1000 * (sum(server.cpu_times()[:2]) - before))
                middle, cpu = statistics.median(waits), statistics.median(work)
                print(f"{name:12} {len(waits):7} {middle:10.0f} {max(waits):9.0f} {cpu:8.0f}")
    finally:
        server.terminate()


if __name__ == "__main__":
    main()
