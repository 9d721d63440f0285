"""Serve a built site on loopback, and open it in Chromium."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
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
    """The browser that `IMLIB_CHROMIUM` names, or one on the PATH, or Playwright's own."""
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        raise InputError('this needs the pdf extra: pip install ".[pdf]"') from None
    names = [os.environ.get("IMLIB_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=path)
        except Error:
            raise InputError(
                "found no Chromium: install one, or run `playwright install chromium`"
            ) from None
        yield browser
        browser.close()


def open_page(page: Any, address: str) -> None:
    """Load a page, and wait until its formulas are typeset."""
    page.goto(address)
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
    )
