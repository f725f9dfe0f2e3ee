import pytest

from tests.driver import QUIET, Visitor, find_chromium, serving


@pytest.fixture(scope="session")
def browser(need):
    program = need(find_chromium(), "Chromium is not on PATH; install it, or set CHROMIUM to its program")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="session")
def address(browser):
    with serving() as (url, _):
        yield url


@pytest.fixture
def visit(browser, address):
    """Opens a page in a fresh browser context, and checks afterwards that it called no other host."""
    visitors = []

    def open_page(path="", **options):
        visitors.append(Visitor(browser, path if "://" in path else f"{address}/{path}", **options))
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        visitor.context.close()
        assert not [url for url in visitor.requests if not url.startswith((address, "blob:", "data:"))]
