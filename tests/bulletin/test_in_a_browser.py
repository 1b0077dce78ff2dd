"""The page, the mails and the archive on the real catalogue, in both languages and at four widths.

With SCREENSHOTS=folder the pictures are kept.
"""

import functools
import os
import shutil
import threading
from base64 import b64encode
from datetime import datetime
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import sync_playwright

from quakecast.bulletin import pages, prepend
from quakecast.bulletin.figures import local_map
from quakecast.bulletin.figures.png import draw_png
from quakecast.bulletin.mail import compose
from quakecast.bulletin.news import newsworthy, owed
from quakecast.bulletin.templating import Templates
from quakecast.jobs.report.basemap import basemap
from quakecast.jobs.report.live_forecasts import hindcast
from quakecast.store.opening import open_history
from support.bulletins import body_of, bulletin_json_of, mail_of
from support.site import Site
from support.worlds import TODAY

pytestmark = pytest.mark.browser

LANGUAGES = ("en", "zh")
KINDS = ("quiet", "corrected", "news", "stale")
NAMES = ["archive", *(f"{kind}-{form}" for kind in KINDS for form in ("page", "mail"))]
HOUR_AFTER_WENCHUAN = datetime(2008, 5, 12, 7, 28)
CORRECTION = {
    "corrects": "2008-05-21",
    "earthquakes": [
        {
            "event_id": "made-up",
            "time": "2008-05-19T10:00:00",
            "latitude": 32.2,
            "longitude": 105.0,
            "place": "Sichuan-Gansu border region",
            "was_ms": 7.4,
            "ms": None,
            "moved_km": 0,
        }
    ],
    "earthquake_count": 1,
    "issued_probability": 0.41,
    "catalog_state": 3,
}
FLAWS = """() => ({
    sideways: document.documentElement.scrollWidth > window.innerWidth,
    broken: [...document.images].filter(image => !image.naturalWidth || !image.alt).length,
    anchors: [...document.querySelectorAll('a[href^="#"]')].filter(a => !document.querySelector(a.hash)).length,
})"""


def write_pages(site, language):
    """The stale page and the archive are those of a run. The others are past dekads of the same history."""
    site.configure(language=language)
    site.ok("run", "--offline")
    context = site.context()
    settings = context.settings
    site.ok("preview", site.folder / "preview.html", "--at", HOUR_AFTER_WENCHUAN.isoformat())
    quiet = bulletin_json_of(context, "2007-03-01")
    corrected = bulletin_json_of(context, "2008-05-21") | {"edition": 2, "correction": CORRECTION}
    note = Templates(settings, language).render("news/correction.html.j2", b=corrected, in_mail=False)
    written = {
        "archive": site.page("index"),
        "stale-page": site.page(),
        "stale-mail": as_a_reader_sees_it(mail_of(site.twin(), settings)),
        "quiet-page": pages.bulletin(quiet, settings, in_archive=False),
        "quiet-mail": as_a_reader_sees_it(mail_of(quiet, settings, ended=True)),
        "corrected-page": prepend.into_html(pages.bulletin(corrected, settings, in_archive=False), note),
        "corrected-mail": as_a_reader_sees_it(mail_of(corrected, settings, is_correction=True)),
        "news-page": (site.folder / "preview.html").read_text(),
        "news-mail": as_a_reader_sees_it(news_mail(context)),
    }
    for name, html in written.items():
        (site.data / "bulletins" / f"{name}-{language}.html").write_text(html)


def news_mail(context):
    settings = context.settings
    with open_history(context.folder) as store:
        situation = hindcast(store, context, HOUR_AFTER_WENCHUAN)
    news = newsworthy.news_of(situation)
    content = next(iter(owed.due_mails(news, owed.Told.by([]), {}, settings.news)))
    drawn = local_map.of_sequence(content.news.sequences[0], situation.update, basemap(settings))
    picture = draw_png(drawn.for_mail(settings.language))
    return compose.news(content, picture, settings, "<id@example.org>", HOUR_AFTER_WENCHUAN)


def as_a_reader_sees_it(message):
    html = body_of(message, "html")
    assert len(html.encode()) < 100_000  # Gmail cuts a longer mail
    for part in message.walk():
        if part["Content-ID"]:
            address = f"data:image/png;base64,{b64encode(part.get_content()).decode()}"
            html = html.replace(f"cid:{part['Content-ID'][1:-1]}", address)
    return html


@pytest.fixture(scope="module")
def served(built_once):
    def build(folder):
        site = Site(folder, {"email": {"sender": "a@example.org"}, "replay": {"start": "2005-01-01"}}, TODAY)
        for language in LANGUAGES:
            write_pages(site, language)

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    handler = functools.partial(Quiet, directory=built_once("pages", build) / "data" / "bulletins")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def tab(served):
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        arguments = ["--disable-background-networking", "--disable-quic"]
        tab = playwright.chromium.launch(executable_path=program, args=arguments).new_page()
        tab.route(lambda url: not url.startswith(served), lambda route: route.abort())
        yield tab


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", NAMES)
def test_no_sideways_scrolling_broken_image_dead_link_or_outside_request(tab, served, name, language):
    address, requests, errors = f"{served}/{name}-{language}.html", [], []
    tab.on("request", lambda request: requests.append(request.url))
    tab.on("console", lambda message: errors.append(message.text))
    tab.goto(address)
    for width in (390, 1280) if (folder := os.environ.get("SCREENSHOTS")) else ():
        tab.set_viewport_size({"width": width, "height": 800})
        tab.screenshot(path=f"{folder}/{name}-{language}-{width}.png", full_page=True)
    tab.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    for width in (320, 390, 820, 1280):
        tab.set_viewport_size({"width": width, "height": 800})
        assert tab.evaluate(FLAWS) == {"sideways": False, "broken": 0, "anchors": 0}, width
    assert [url for url in requests if url != address and not url.startswith("data:") and "favicon" not in url] == []
    assert [text for text in errors if "favicon" not in text and "404" not in text] == []
    for link in set(tab.evaluate("[...document.links].map(link => link.href.split('#')[0])")):
        assert link.startswith(served) and urlopen(Request(link, method="HEAD")).status == 200


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_wide_screen_opens_on_the_map_and_pointing_finds_a_cell(tab, served, language):
    tab.set_viewport_size({"width": 1280, "height": 800})
    tab.goto(f"{served}/stale-page-{language}.html")
    box = tab.locator("svg.area-map").first.bounding_box()
    assert box["y"] + box["height"] < 800 and box["width"] > 600
    in_the_tarim_basin = [box["x"] + 0.23 * box["width"], box["y"] + 0.37 * box["height"]]
    title = "([x, y]) => document.elementFromPoint(x, y).querySelector(':scope > title').textContent"
    assert tab.evaluate(title, in_the_tarim_basin).endswith("%")
    assert tab.locator("script").count() == 0
