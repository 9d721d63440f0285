"""Serve a built site on loopback, and open it in Chromium."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from imlib.checks import InputError


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def serve(site: Path) -> Iterator[str]:
    """Yield the site's address. It lies under a sub-path, as it would on GitHub Pages."""

    class Handler(_QuietHandler):
        def translate_path(self, path: str) -> str:
            inside = path.startswith("/book/")
            return super().translate_path(path.removeprefix("/book") if inside else "/missing")

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=str(site))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/book/"
        finally:
            server.shutdown()


@contextmanager
def chromium() -> Iterator[Any]:
    """The browser that `IMLIB_CHROMIUM` names, one on the PATH, Playwright's, Chrome or Edge."""
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        raise InputError('this needs the pdf extra: pip install ".[pdf]"') from None
    names = [os.environ.get("IMLIB_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    # Playwright knows where Chrome and Edge are installed on macOS and Windows.
    choices: list[dict[str, Any]] = [
        {"executable_path": path},
        {"channel": "chrome"},
        {"channel": "msedge"},
    ]
    with sync_playwright() as playwright:
        for choice in choices:
            with suppress(Error):
                browser = playwright.chromium.launch(**choice)
                break
        else:
            raise InputError(
                "found no Chromium, Chrome or Edge: install one, name it in IMLIB_CHROMIUM, "
                "or run `playwright install chromium`"
            )
        yield browser
        browser.close()


def open_page(page: Any, address: str) -> None:
    """Load a page, and wait until its formulas are typeset."""
    page.goto(address)
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
    )
