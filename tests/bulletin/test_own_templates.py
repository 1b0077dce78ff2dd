"""What a user copied from the first release, and what that release stored, still renders."""

import json
import re
import shutil
from base64 import b64decode
from xml.etree import ElementTree

import pytest

from quakecast.bulletin import pages
from quakecast.bulletin.wording import percent
from quakecast.jobs.report.bulletin_facts import gather_history
from quakecast.store import bulletins
from quakecast.store.opening import open_history
from support.bulletins import body_of, mail_of, twin_of, words_of


def using(folder, settings):
    return settings.model_copy(update={"bulletin": settings.bulletin.model_copy(update={"templates": folder})})


def test_a_copy_of_any_one_released_template_gives_the_headline_and_a_map(site, released, tmp_path):
    context, twin = site.context(), site.twin()
    headline = f"{twin['chances'][0]['periods'][0]['probability']:.1%}"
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
            message = mail_of(twin, settings)
            assert headline in body_of(message, "plain") and headline in body_of(message, "html"), name
        if name.parts[0] != "mail":
            page = pages.bulletin(twin, settings)
            assert headline in words_of(page) and "Map of the forecast rate" in page, name
            assert headline in words_of(pages.index(editions, settings, history)), name


def test_all_the_released_templates_show_a_dekad_with_earthquakes_and_get_their_charts(demo, released):
    context = demo.context()
    twin, settings = twin_of(context, "2008-05-21"), using(released / "templates", context.settings)
    page = pages.bulletin(twin, settings, in_archive=False)
    assert "5 strong earthquakes struck, the largest Ms 8.1" in words_of(page)
    images = [b64decode(each) for each in re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)]
    assert len(images) == 6  # the map, the index, two energy curves, Molchan's diagram and the reliability
    assert {ElementTree.fromstring(image).tag for image in images} == {"{http://www.w3.org/2000/svg}svg"}
    pictures = [part.get_filename() for part in mail_of(twin, settings).walk() if part.get_filename()]
    assert pictures == ["map.png", "index.png"]


@pytest.mark.parametrize("own", [False, True], ids=["built-in", "released"])
def test_a_bulletin_that_the_release_stored_can_be_mailed(released, empty, own):
    twins = [json.loads(file.read_text()) for file in sorted((released / "data" / "bulletins").glob("2*.json"))]
    twin = next(each for each in twins if each["closed"]["targets"])
    settings = using(released / "templates" if own else None, empty.context().settings)
    message = mail_of(twin, settings)
    largest_ms = max(target["ms"] for target in twin["closed"]["targets"])
    for text in (body_of(message, "plain"), words_of(body_of(message, "html"))):
        assert f"Ms {largest_ms:.1f} on" in text and percent(twin["chances"][0]["periods"][0]["probability"]) in text


def test_a_users_wording_overrides_single_phrases_and_an_edited_template_is_read_again(site, tmp_path):
    (tmp_path / "mine" / "wording").mkdir(parents=True)
    (tmp_path / "mine" / "wording" / "en.yaml").write_text("glance: {chance: Our <own> words}")
    settings = using(tmp_path / "mine", site.context().settings)
    page = pages.bulletin(site.twin(), settings)
    assert "Our &lt;own&gt; words" in page and "Track record" in page
    for words in ("first", "second"):
        (tmp_path / "mine" / "page.html.j2").write_text(words)
        assert pages.bulletin(site.twin(), settings) == words
