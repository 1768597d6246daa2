"""What a map costs the browser: to open, and for each step of panning, zooming and pointing.

    wdnd-hpc generate --pipes 10000 --out large
    wdnd-hpc solve large/*.inp --map large.html
    python analysis/benchmarks/map_speed.py large.html

Times are CPU milliseconds of the page's process, in Chromium without a graphics card. It needs playwright.
"""

import argparse
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

STEPS = 20
NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def measure(page, path):
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def spent():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(each["value"] for each in metrics if each["name"] == "ProcessTime")

    def timed(name, act, steps=STEPS):
        before = spent()
        for step in range(steps):
            act(step)
            page.evaluate(NEXT_FRAME)
        print(f"{name:22}{(spent() - before) / steps:8.0f}")

    timed(
        "open", lambda _: (page.goto(path.resolve().as_uri()), page.wait_for_selector("body[data-ready]")), 1
    )
    timed("point", lambda step: page.mouse.move(400 + 9 * step, 400))
    for view in ("whole", "close up"):
        page.mouse.down()
        timed(f"pan, {view}", lambda step: page.mouse.move(570 - 5 * step, 400))
        page.mouse.up()
        timed(f"zoom in, {view}", lambda _: page.mouse.wheel(0, -60))
        page.wait_for_timeout(500)
    timed("another colouring", lambda step: page.select_option("#colouring", index=step + 1), 3)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("map", type=Path)
    path = parser.parse_args().map
    if not path.is_file():
        parser.error(f"there is no file {path}. Write one with solve --map.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        measure(browser.new_page(viewport={"width": 1360, "height": 800}), path)
