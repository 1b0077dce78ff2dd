"""Makes a bulletin from a published history, without a cycle, and reads a page as text."""

import json
import re
from datetime import datetime, timedelta
from html import unescape

from quakecast.bulletin.data import build
from quakecast.bulletin.mail import compose
from quakecast.jobs.ingest.coverage import Coverage
from quakecast.jobs.report.bulletin_facts import gather_facts
from quakecast.store.opening import open_history


def bulletin_json_of(context, dekad):
    """The JSON of a dekad's first edition, made an hour after its start."""
    start = datetime.fromisoformat(dekad)
    edition = {
        "bulletin_id": dekad,
        "dekad": start,
        "edition": 1,
        "rendered_at": start + timedelta(hours=1),
        "stale_in": None,
        "ledger_hash": None,
    }
    with open_history(context.folder) as store:
        facts = gather_facts(store, context, edition, None, Coverage(store, context.settings))
    return json.loads(json.dumps(build.build(facts, context.settings), allow_nan=False))


def with_settings(context, **changes):
    """The same context with other top-level settings."""
    return type(context)(context.settings.model_copy(update=changes), context.clock)


def mail_of(bulletin_json, settings, **marks):
    sender = settings.email.model_copy(update={"sender": "a@example.org"})
    settings = settings.model_copy(update={"email": sender})
    return compose.bulletin(bulletin_json, settings, "<id@example.org>", datetime(2020, 1, 1), **marks)


def body_of(message, kind):
    return message.get_body([kind]).get_content()


def words_of(html):
    """The text that a reader sees, without that of the charts."""
    without_charts = re.sub(r"<(style|svg).*?</\1>", " ", html, flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", without_charts)).split())


def section_of(page, name):
    """The HTML of a section, or of a folded method, by its id."""
    return re.search(rf'id="{name}".*?(?=<section|<details class="method"|<footer)', page, re.DOTALL)[0]


def rows_of(html):
    """The text of each row of its tables."""
    return [words_of(row) for row in re.findall(r"<tr.*?</tr>", html, re.DOTALL)]
