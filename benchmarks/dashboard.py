"""How long a visitor waits for another raster to be drawn, with 2,000 footprints on the map."""

import tempfile
import time
from pathlib import Path

import geodomino
from benchmarks.tools import report
from tests.browser.dashboard import Visitor, serving
from tests.chromium import browser
from tests.sites import load, town

DRAWN = """title => {
    const { viewer } = document.querySelector(".gd-map");
    return viewer.raster?.title === title && viewer.image.getElement().complete;
}"""


def switch(visitor, title):
    box = visitor.page.get_by_role("combobox", name="Raster")
    box.click()
    option = visitor.page.get_by_role("option", name=title, exact=True)
    option.hover()
    start = time.perf_counter()
    option.click()
    visitor.page.wait_for_function(DRAWN, arg=title)
    waited = time.perf_counter() - start
    visitor.settle()
    return waited


def main():
    titles = ["Impact energy, mean", "Impact energy, 95th percentile", "Overpressure"]
    with tempfile.TemporaryDirectory() as name:
        folder = geodomino.run(load(Path(name), town())).write(Path(name) / "out")
        with serving(folder) as url, browser() as chromium:
            visitor = Visitor(chromium, url)
            first, again = ([switch(visitor, title) for title in titles] for _ in range(2))
    return [
        report("slowest switch to a raster not yet seen", max(first), "s", most=1),
        report("slowest switch back", max(again), "s", most=1),
    ]
