"""Four kinds of dekad on the real catalogue, in both languages, as page and as mail.

With SCREENSHOTS=folder the pictures are kept.
"""

import functools
import os
import shutil
import threading
from base64 import b64encode
from datetime import datetime
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.request import urlopen

import pytest
from playwright.sync_api import sync_playwright

from quakecast.bulletin import mail
from quakecast.domain.settings import load_settings
from support.site import Site
from support.worlds import TODAY

pytestmark = pytest.mark.browser

DEKADS = {"quiet": "2003-06-01", "wenchuan": "2008-05-21", "alarms": "2025-11-01", "stale": "2025-11-01"}
LANGUAGES = ("en", "zh")
FAULTS = """() => ({
    sideways: document.documentElement.scrollWidth > window.innerWidth,
    broken: [...document.images].filter(image => !image.naturalWidth || !image.alt).length,
    anchors: [...document.querySelectorAll('a[href^="#"]')].filter(a => !document.querySelector(a.hash)).length,
})"""


@pytest.fixture(scope="module")
def served(built_once):
    def build(folder):
        for kind, dekad in DEKADS.items():
            now = TODAY if kind == "stale" else datetime.fromisoformat(f"{dekad}T01:00")
            site = Site(folder / kind, {"email": {"sender": "a@example.org"}, "replay": {"start": "1998-01-01"}}, now)
            for language in LANGUAGES:
                site.configure(language=language)
                site.ok("run", "--offline")
                (site.data / "bulletins" / f"page-{language}.html").write_text(site.page())
                (site.data / "bulletins" / f"mail-{language}.html").write_text(as_a_mail_reader_shows_it(site))

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Quiet, directory=built_once("pages", build))
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def as_a_mail_reader_shows_it(site):
    message = mail.bulletin(site.twin(), load_settings(site.config), "<id@example.org>", site.now)
    html = message.get_body(["html"]).get_content()
    assert len(html.encode()) < 100_000
    for part in message.walk():
        if part["Content-ID"]:
            html = html.replace(
                f"cid:{part['Content-ID'][1:-1]}", f"data:image/png;base64,{b64encode(part.get_content()).decode()}"
            )
    return html


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking", "--disable-quic"]
        )


@pytest.mark.parametrize(
    "name", ["index", *(f"{form}-{language}" for form in ("page", "mail") for language in LANGUAGES)]
)
@pytest.mark.parametrize("kind", DEKADS)
def test_no_sideways_scrolling_broken_image_dead_link_or_outside_request(browser, served, kind, name):
    page, requests, errors = browser.new_page(), [], []
    address = f"{served}/{kind}/data/bulletins/{name}.html"
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.route(lambda url: not url.startswith(served), lambda route: route.abort())
    page.goto(address)
    for width in (320, 390, 820, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        if width in (390, 1280) and (folder := os.environ.get("SCREENSHOTS")):
            page.screenshot(path=f"{folder}/{kind}-{name}-{width}.png", full_page=True)
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert page.evaluate(FAULTS) == {"sideways": False, "broken": 0, "anchors": 0}, width
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = false)")
    assert [url for url in requests if url != address and not url.startswith("data:") and "favicon" not in url] == []
    assert [text for text in errors if "Content Security Policy" in text] == []
    for link in set(page.evaluate("[...document.links].map(link => link.href.split('#')[0])")):
        assert link.startswith(served) and urlopen(link).status == 200
    page.close()
