"""The map, in Chromium, worked with the mouse and the keyboard."""

import io
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from playwright.sync_api import expect, sync_playwright

from tests.samples import changed, with_section, write
from tests.write.views.hill import FIRE, HILL, pressures
from wdnd_hpc.cli import main
from wdnd_hpc.write.views.map.moments import MOST_STEPS, moments
from wdnd_hpc.write.views.styles import SYMBOLS

JUNCTION, PIPE, TANK = "</script><img/src=x>", "__proto__", "<!--$$x$$@{a}&lt"
CASE = "<script>alert(1)</script>"
NETWORK = with_section(
    f"[TANKS]\n{TANK} 0 3 0 6 10 0\n[JUNCTIONS]\nC 0 5\n[PIPES]\nP3 {TANK} C 10 200 130\n"
    f"[COORDINATES]\n{TANK} 400000 300400\nC 400300 300400",
    changed(HILL, "\nB ", f"\n{JUNCTION} ", "A B", f"A {JUNCTION}", "P1", PIPE),
)


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("map")
    write(folder, changed(NETWORK, "500 100", "500 80"))
    write(folder, "node,min_pressure\nC,0\n", "limits.csv")
    settings = 'network = "town.inp"\npressure_limits = "limits.csv"\ntank_levels = "free"'
    fire = (
        changed(FIRE, "=fire", CASE, "14", "13", "B =", f'"{JUNCTION}" =') + 'pressure_limits = "limits.csv"'
    )
    problem = write(folder, settings + fire, "<b>town.toml")
    design = write(folder, f"pipe,diameter_mm\n{PIPE},200\nP2,100\nP3,200\n", "design.csv")
    assert main(["check", str(problem), "--design", str(design), "--map", str(folder / "map.html")]) == 0
    return (folder / "map.html").as_uri()


@pytest.fixture
def page(browser, address):
    """It may raise no error, open no dialog and ask for nothing but itself."""
    page, events = browser.new_page(offline=True, viewport={"width": 1100, "height": 700}), []
    for kind in ("pageerror", "dialog"):
        page.on(kind, lambda event: events.append(event))
    page.on("console", lambda message: message.type == "error" and events.append(message.text))
    page.on("request", lambda request: request.url != address and events.append(request.url))
    page.goto(address)
    page.wait_for_selector("body[data-ready]")
    yield page
    assert page.locator("img, b").count() == 0
    page.close()
    assert events == []


def find(page, name):
    page.fill("#search", name)
    page.press("#search", "Enter")


def facts(page, where="#details"):
    rows = (row.split("\t") for row in page.locator(f"{where} tr").all_inner_texts())
    return {name: values for name, *values in rows}


def painted(page, colour):
    """The points of the page's map that have this colour."""
    page.evaluate("new Promise((done) => setTimeout(() => requestAnimationFrame(done), 300))")
    image, box = (
        imread(io.BytesIO(page.locator("#network").screenshot())),
        page.locator("#network").bounding_box(),
    )
    return np.argwhere(np.abs(image[..., :3] - to_rgb(colour)).max(axis=2) < 0.01)[:, ::-1] + (
        box["x"],
        box["y"],
    )


def test_any_id_is_found_and_stays_text_in_every_period_and_case(page):
    expect(page.locator("h1")).to_have_text("<b>town")
    find(page, PIPE)
    assert facts(page)["top flow"] == ["30 L/s"]
    find(page, JUNCTION.upper())
    expect(page.locator("#details h2")).to_have_text(f"junction {JUNCTION}")
    assert facts(page)["that is in"] == [CASE]
    for moment, expected in {"2:00": pressures(0.5), CASE: pressures(2, 5)}.items():
        page.select_option("#moment", label=moment)
        assert float(facts(page)["pressure"][0][:-2]) == pytest.approx(expected[1], abs=0.015)
    find(page, TANK)
    assert facts(page)["end level"] == ["2.54 m"]  # 36 m³ from a tank of 78.5 m²
    drawn = page.evaluate("Bokeh.documents[1].get_model_by_name('levels').data.ys.at(-1)")
    assert drawn[:3] == pytest.approx([3, 2.771, 2.542], abs=0.001)
    page.fill("#search", "nothing")
    expect(page.locator("#matches")).to_have_text("Nothing has that ID.")


def test_what_is_pointed_at_is_what_is_drawn_there_after_panning_and_zooming(page):
    reservoir = painted(page, SYMBOLS["reservoir"].colour).mean(axis=0)
    page.mouse.move(400, 350)
    page.mouse.down()
    page.mouse.move(520, 300, steps=3)
    page.mouse.up()
    moved = painted(page, SYMBOLS["reservoir"].colour).mean(axis=0)
    assert moved - reservoir == pytest.approx([120, -50], abs=3)
    page.mouse.wheel(0, 300)
    zoomed = painted(page, SYMBOLS["reservoir"].colour).mean(axis=0)
    assert zoomed[0] > moved[0] + 30
    for place, name in ((zoomed, "reservoir R"), (zoomed + np.array([60, 0]), f"pipe {PIPE}")):
        page.mouse.move(*place)
        expect(page.locator("#tip h2")).to_have_text(name)


def test_colours_follow_the_choice_and_before_stands_beside_after(page):
    page.select_option("#colouring", "velocity")
    page.check("#before")
    expect(page.locator("#titles > div")).to_have_text(
        ["The file's own pipes, cost 141,160: does not hold", "The design, cost 142,160: holds"]
    )
    # P2 runs at 1.99 m/s in 80 mm, and at 1.27 in 100 mm.
    colours = {
        label: page.locator("#key li", has_text=label)
        .locator("i")
        .evaluate("(each) => each.style.background")
        for label in ("1.5 to 2 m/s", "1 to 1.5 m/s")
    }
    fast, slow = (
        painted(page, np.array(each[4:-1].split(","), int) / 255)[:, 0] for each in colours.values()
    )
    assert fast.max() < page.locator("#network").bounding_box()["width"] / 2 < slow.min()
    find(page, "P2")
    assert facts(page)["diameter"] == ["80 mm", "100 mm"]


def test_a_long_day_keeps_whole_hours_and_its_worst_steps():
    times, pressure, velocity = np.arange(1441) * 60, np.ones((1441, 1)), np.ones((1441, 1))
    pressure[61], velocity[125] = 0, 2
    network = SimpleNamespace(junction_count=1, link_count=1, is_pipe=np.array([True]))
    record = SimpleNamespace(times=times, cases=(None,) * 1441, min_pressure=0 * pressure, velocity=velocity)
    scene = SimpleNamespace(
        problem=SimpleNamespace(network=network), record=record, steps=1441, pressure=pressure
    )
    labels = [moment.label for moment in moments(scene)]
    assert labels[1:6] == ["0:00", "1:00", "1:01", "2:00", "2:05"]
    assert len(labels) <= MOST_STEPS
