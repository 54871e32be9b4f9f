import shutil

import pytest

from miner.catalogue.output import write_catalogue

_OFFLINE = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is missing: install the dev extra")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("Chromium is missing")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=[*_OFFLINE.split(), "--disable-sync"])


@pytest.fixture
def visit(browser, tmp_path):
    """Opens the site of a catalogue from disk. The test fails if a script does, or if the page asks the network."""
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"], offline=True)
    page, troubles = context.new_page(), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("console", lambda message: troubles.append(message.text))
    page.on("request", lambda request: request.url.startswith("file:") or troubles.append(request.url))

    def opened(catalogue, write=write_catalogue):
        (folder := tmp_path / "out").mkdir()
        write(catalogue, folder)
        page.goto((folder / "index.html").as_uri())
        return page

    yield opened
    context.close()
    assert troubles == []
