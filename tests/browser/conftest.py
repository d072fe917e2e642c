import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.studio import CHROMIUM_FLAGS, Server, Tab

LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("browser tests need Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("data"), "--shared")
    yield server
    server.kill()


@pytest.fixture
def own_server(browser, tmp_path):
    """With one user, and under a path."""
    server = Server(tmp_path / "data", "--base-path", "lab")
    yield server
    server.kill()


@pytest.fixture(scope="session")
def warm_context(browser):
    """Shared for its cache of Streamlit's scripts. With its cookies cleared, it is a new visitor."""
    return browser.new_context(viewport=LAPTOP)


@pytest.fixture
def visit(browser, warm_context, request):
    """Opens tabs, each for a new visitor unless `beside` another; none may hit a script error or another host."""
    tabs = []

    def opened(path="", server=None, beside=None):
        context = (
            beside.page.context if beside else browser.new_context(viewport=LAPTOP) if tabs else warm_context
        )
        tabs.append(Tab(context, server or request.getfixturevalue("server"), path))
        return tabs[-1]

    yield opened
    for page in [page for context in browser.contexts for page in context.pages]:
        page.close()
    warm_context.clear_cookies()
    assert [trouble for tab in tabs for trouble in tab.trouble] == []
