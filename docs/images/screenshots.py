"""Retake the pictures of reports: ``python docs/images/screenshots.py``. It needs Chromium."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from nx_stc._cli.main import main

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples"
COMMANDS = {
    "campus": "solve {}/campus-links.csv --demands {}/campus-demands.csv --capacity gbps "
    "--partition status --duplex",
    "feeder": "feeder {}/feeder-lines.csv --loads {}/feeder-loads.csv --source north south "
    "--kv 11 --max-changes 1",
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1100, "height": 1125})
        for name, command in COMMANDS.items():
            report = Path(folder, f"{name}.html")
            main([*(word.format(EXAMPLES) for word in command.split()), "--report", str(report)])
            tab.goto(report.as_uri())
            tab.screenshot(path=HERE / f"report-{name}.png")
