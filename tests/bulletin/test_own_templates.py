"""What a user copied from a release, and what the first release stored, still renders."""

import json
import re
import shutil
from base64 import b64decode
from datetime import datetime
from xml.etree import ElementTree

import pytest

from quakecast.bulletin import pages
from quakecast.bulletin.news import lead, newsworthy
from quakecast.bulletin.wording import percent
from quakecast.jobs.report.basemap import basemap
from quakecast.jobs.report.bulletin_facts import gather_history
from quakecast.jobs.report.live_forecasts import hindcast
from quakecast.store import bulletins
from quakecast.store.opening import open_history
from support.bulletins import body_of, bulletin_json_of, mail_of, words_of


def using(folder, settings):
    return settings.model_copy(update={"bulletin": settings.bulletin.model_copy(update={"templates": folder})})


def test_a_copy_of_any_one_released_template_gives_the_headline_and_a_map(site, released, tmp_path):
    context, bulletin_json = site.context(), site.twin()
    headline = f"{bulletin_json['chances'][0]['periods'][0]['probability']:.1%}"
    with open_history(context.folder) as store:
        editions = bulletins.listed(store)
        history = gather_history(store, context.settings, editions[0]["dekad"])
    files = [file for file in (released / "templates").rglob("*.*") if file.suffix in (".j2", ".css", ".yaml")]
    assert len(files) > 20
    for number, file in enumerate(files):
        name = file.relative_to(released / "templates")
        copy = tmp_path / f"mine{number}" / name
        copy.parent.mkdir(parents=True)
        shutil.copy(file, copy)
        settings = using(tmp_path / f"mine{number}", context.settings)
        if name.name.startswith(("bulletin.", "phrases.", "en.")):
            message = mail_of(bulletin_json, settings)
            assert headline in body_of(message, "plain") and headline in body_of(message, "html"), name
        if name.parts[0] != "mail":
            page = pages.bulletin(bulletin_json, settings)
            assert headline in words_of(page) and "Map of the forecast rate" in page, name
            assert headline in words_of(pages.index(editions, settings, history)), name


def test_all_the_released_templates_show_a_dekad_with_earthquakes_and_get_their_charts(demo, released):
    context = demo.context()
    bulletin_json, settings = bulletin_json_of(context, "2008-05-21"), using(released / "templates", context.settings)
    page = pages.bulletin(bulletin_json, settings, in_archive=False)
    assert "5 strong earthquakes struck, the largest Ms 8.1" in words_of(page)
    images = [b64decode(each) for each in re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)]
    assert len(images) == 6  # the map, the index, two energy curves, Molchan's diagram and the reliability
    assert {ElementTree.fromstring(image).tag for image in images} == {"{http://www.w3.org/2000/svg}svg"}
    pictures = [part.get_filename() for part in mail_of(bulletin_json, settings).walk() if part.get_filename()]
    assert pictures == ["map.png", "index.png"]


def test_the_second_releases_map_templates_show_the_same_cells_and_names(demo, second_releases_templates, tmp_path):
    context = demo.context()
    bulletin_json = bulletin_json_of(context, "2008-05-11")
    with open_history(context.folder) as store:
        situation = hindcast(store, context, datetime(2008, 5, 12, 7, 28))

    def shown_with(folder):
        settings = using(folder, context.settings)
        page = pages.bulletin(bulletin_json, settings, in_archive=False)
        news = lead.lead(newsworthy.news_of(situation), situation.update, basemap(settings), settings)
        return [set(re.findall(r"<(?:title|text\b[^>]*)>([^<]+)<", html)) for html in (page, news)]

    built_in = shown_with(None)
    assert all({"Chengdu", "30°N"} <= words for words in built_in)

    def shows_the_same(folder):
        """The built-in map has a second set of names, for phones, in which other county seats may fit."""
        pairs = zip(shown_with(folder), built_in, strict=True)
        return all(shown <= words and all(word.isalpha() for word in words - shown) for shown, words in pairs)

    assert shows_the_same(second_releases_templates)
    for name in ("figures/map.svg.j2", "news/figures.html.j2"):
        folder = tmp_path / name.partition("/")[0]
        (folder / name).parent.mkdir(parents=True)
        shutil.copy(second_releases_templates / name, folder / name)
        assert shows_the_same(folder), name


@pytest.mark.parametrize("own", [False, True], ids=["built-in", "released"])
def test_a_bulletin_that_the_release_stored_can_be_mailed(released, empty, own):
    stored = [json.loads(file.read_text()) for file in sorted((released / "data" / "bulletins").glob("2*.json"))]
    bulletin_json = next(each for each in stored if each["closed"]["targets"])
    settings = using(released / "templates" if own else None, empty.context().settings)
    message = mail_of(bulletin_json, settings)
    largest_ms = max(target["ms"] for target in bulletin_json["closed"]["targets"])
    for text in (body_of(message, "plain"), words_of(body_of(message, "html"))):
        assert (
            f"Ms {largest_ms:.1f} on" in text
            and percent(bulletin_json["chances"][0]["periods"][0]["probability"]) in text
        )


def test_a_users_wording_overrides_single_phrases_and_an_edited_template_is_read_again(site, tmp_path):
    (tmp_path / "mine" / "wording").mkdir(parents=True)
    (tmp_path / "mine" / "wording" / "en.yaml").write_text("glance: {chance: Our <own> words}")
    settings = using(tmp_path / "mine", site.context().settings)
    page = pages.bulletin(site.twin(), settings)
    assert "Our &lt;own&gt; words" in page and "Track record" in page
    for words in ("first", "second"):
        (tmp_path / "mine" / "page.html.j2").write_text(words)
        assert pages.bulletin(site.twin(), settings) == words
