"""The size of a report, and how fast Chromium opens it and answers. It needs Playwright."""

import shutil
import tempfile
from pathlib import Path

import igraph
from playwright.sync_api import sync_playwright

import nx_stc
from benchmarks.common import delaunay, row, timed

#: Runs the action, and gives the milliseconds until its effect has been drawn.
UNTIL_DRAWN = """async () => {
  const started = performance.now();
  document.querySelector("%s").click();
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  return performance.now() - started;
}"""
ACTIONS = {
    "select, ms": "#busiest tbody tr:nth-child(2)",
    "zoom, ms": "#fit",
    "sort, ms": "#busiest th button",
}


def main() -> None:
    graphs = {
        "Delaunay 10,000": delaunay(10_000),
        "scale-free 10,000": igraph.Graph.Barabasi(10_000, 30),
        "Delaunay 100,000": delaunay(100_000),
    }
    row("graph", "edges", "MB", "write, s", "open, s", *ACTIONS)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for name, G in graphs.items():
            path = Path(folder, "report.html")
            writing = timed(nx_stc.write_report, G, nx_stc.solve(G, 3), path)[1]
            opening = timed(tab.goto, path.as_uri())[1]
            answers = (tab.evaluate(UNTIL_DRAWN % button) for button in ACTIONS.values())
            row(name, G.ecount(), path.stat().st_size / 1e6, writing, opening, *answers)


if __name__ == "__main__":
    main()
