import shutil

import pytest


@pytest.fixture
def opened():
    """Open a page in Chromium. It must log nothing, ask for nothing and show no dialog."""
    from playwright.sync_api import sync_playwright

    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    faults = []

    def open_page(path, fragment="", **options):
        page = browser.new_page(**options)
        for event in ("console", "pageerror", "dialog"):
            page.on(event, faults.append)
        allowed = (path.as_uri(), "data:")
        page.on("request", lambda each: each.url.startswith(allowed) or faults.append(each.url))
        page.goto(path.as_uri() + fragment)
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield open_page
        browser.close()
    assert faults == []
