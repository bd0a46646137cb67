"""Starting the designer on the loopback, and using its page in Chromium. The benchmark does so too."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

ROOT = Path(__file__).parents[3]
NO_BROWSER = "Chromium was not found. Install it, or set PISTONFEM_BROWSER to its path."
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
_QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic")


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    folder: Path

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def token(self):
        return parse_qs(urlsplit(self.address).query)["token"][0]

    def interrupt(self):
        """Ctrl-C, which a terminal sends to the workers too. Returns what was printed on standard error."""
        if os.name == "posix":
            os.killpg(self.process.pid, signal.SIGINT)
        else:
            self.process.terminate()
        return self.process.communicate(timeout=60)[1]


@contextmanager
def serving(folder, *arguments, **environment):
    process = subprocess.Popen(
        [sys.executable, "-m", "studies.cli", "serve", *arguments, "--port", "0", "--no-browser"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
    )
    server = Server(process, "", Path(folder))
    try:
        server.address = process.stdout.readline().strip()
        if not server.address:
            raise RuntimeError(f"The designer did not start:\n{process.communicate()[1]}")
        yield server
    finally:
        if process.poll() is None:
            printed = server.interrupt()
            assert "Traceback" not in printed, printed


def find_browser():
    names = [os.environ["PISTONFEM_BROWSER"]] if os.environ.get("PISTONFEM_BROWSER") else _BROWSERS
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=[*_QUIET, "--disable-gpu"])
        try:
            yield browser
        finally:
            browser.close()


class Designer:
    """The page, as its user sees it. `requests` and `complaints` gather what the browser asked for and logged."""

    def __init__(self, browser, server, scale=1):
        self.server = server
        self.page = browser.new_page(viewport={"width": 1280, "height": 720}, device_scale_factor=scale)
        self.page.set_default_timeout(90_000)
        self.requests, self.complaints = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda socket: self.requests.append(socket.url))
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))
        self.page.on("console", lambda line: line.type == "error" and self.complaints.append(line.text))
        self.page.goto(server.address)
        self.wait_until_connected()

    def wait_until_connected(self):
        self.page.wait_for_function("window.did_handshake")

    def start_afresh(self, shipped_design):
        self.page.keyboard.press("Escape")
        self.tab("Inputs")
        self.tab("What to measure next")
        self.press("Open")
        self.press(shipped_design)
        self.page.get_by_role("dialog").wait_for(state="hidden")

    def field(self, key):
        return self.page.locator(f'[data-key="{key}"]')

    def box(self, key):
        return self.field(key).locator("input").first

    def result(self, name, part="number"):
        return self.page.locator(f'[data-result="{name}"] .{part}')

    def wait_for(self, region, state="current"):
        self.page.locator(f'.{region}[data-state="{state}"]').wait_for()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def choose(self, name, option):
        self.page.get_by_role("combobox", name=name, exact=True).click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def drop(self, files):
        """Drag files, given as bytes by name, onto the page."""
        self.page.evaluate(
            """files => {
                const dataTransfer = new DataTransfer();
                for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
                document.querySelector(".pictures").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
            }""",
            [[name, list(content)] for name, content in files.items()],
        )

    def download(self, name):
        with self.page.expect_download() as pending:
            self.press(name)
        return pending.value.suggested_filename, Path(pending.value.path()).read_bytes()
