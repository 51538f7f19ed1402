"""Chromium and Firefox behind the few calls that a reader's jobs need.

Playwright drives only its own build of Firefox, so that one goes by Mozilla's Marionette.
"""

import base64
import io
import shutil
import socket
from contextlib import contextmanager

import pytest

FRAME = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def program(*names):
    if (path := next(filter(None, map(shutil.which, names)), None)) is None:
        pytest.skip(f"these tests need `{names[0]}` on the PATH")
    return path


def text_of(pdf):
    pages = pytest.importorskip("pypdf").PdfReader(io.BytesIO(pdf)).pages
    return "\n".join(page.extract_text() for page in pages)


class Chromium:
    def __init__(self, tab):
        self.tab = tab

    def open(self, path, width=1280, height=900):
        self.resize(width, height)
        self.tab.goto(path.as_uri())

    def resize(self, width, height):
        self.tab.set_viewport_size({"width": width, "height": height})

    def ask(self, expression):
        """After the next frame."""
        return self.tab.evaluate(f"{FRAME}.then(() => {expression})")

    def click(self, selector):
        self.tab.locator(selector).first.click()

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)

    def printed(self):
        return text_of(self.tab.pdf(format="A4"))


class Firefox:
    def __init__(self, session):
        self.session = session

    def open(self, path, width=1280, height=900):
        self.session.navigate(path.as_uri())
        self.resize(width, height)
        self.session.refresh()

    def resize(self, width, height):
        """A window is at least 500 wide, and has bars above the page."""
        bars = self.session.execute_script("return outerHeight - innerHeight")
        self.session.set_window_rect(width=width, height=height + bars)

    def ask(self, expression):
        script = f"{FRAME}.then(() => {expression}).then(arguments[0])"
        return self.session.execute_async_script(script, sandbox=None)

    def click(self, selector):
        self.session.find_element("css selector", selector).click()

    def press(self, *keys):
        from marionette_driver.keys import Keys

        sequence = self.session.actions.sequence("key", "keyboard")
        for key in keys:
            code = getattr(Keys, key.replace("Backs", "Back_s").upper()) if len(key) > 1 else key
            sequence.key_down(code).key_up(code)
        sequence.perform()

    def printed(self):
        page = {"page": {"width": 21, "height": 29.7}}
        return text_of(
            base64.b64decode(self.session._send_message("WebDriver:Print", page)["value"])
        )


@contextmanager
def chromium():
    playwright = pytest.importorskip("playwright.sync_api")
    path = program("chromium", "chromium-browser", "google-chrome")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@contextmanager
def firefox(folder):
    marionette = pytest.importorskip("marionette_driver.marionette")
    path = program("firefox-esr", "firefox")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    log = str(folder / "gecko.log")
    session = marionette.Marionette(
        port=port, bin=path, headless=True, gecko_log=log, workspace=str(folder)
    )
    try:
        session.start_session()
        yield Firefox(session)
    finally:
        session.quit(in_app=False, clean=True)
        session.cleanup()
