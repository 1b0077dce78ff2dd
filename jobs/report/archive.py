"""Keeps the folder of bulletins in step with the store."""

import json

from ...bulletin import pages, prepend
from ...store import bulletins, news
from ...store.connection import Store
from ...store.folder import write_file
from ..context import Context
from .bulletin_facts import gather_history


def write_archive(store: Store, context: Context) -> None:
    """Writes the editions whose files are missing, then latest.html, latest.json and the index."""
    folder, editions = context.folder.bulletins, bulletins.listed(store)
    if not editions:
        return
    folder.mkdir(exist_ok=True)
    for edition in editions:
        name = edition["bulletin_id"]
        page_file, json_file = folder / f"{name}.html", folder / f"{name}.json"
        if edition is editions[0] or not (page_file.exists() and json_file.exists()):
            page, json_text = bulletins.content(store, name)
            write_file(json_file, json_text)
            write_file(page_file, page)
    write_latest(store, context)
    history = gather_history(store, context.settings, editions[0]["dekad"])
    front_page = pages.index(editions, context.settings, history)
    write_file(folder / "index.html", front_page.encode())


def write_latest(store: Store, context: Context) -> None:
    """Writes latest.html and latest.json from the standing edition, with any news on top."""
    folder, standing = context.folder.bulletins, bulletins.newest(store)
    if standing is None:
        return
    page, json_text = bulletins.content(store, standing["bulletin_id"])
    if standing_news := news.standing(store):
        page = prepend.into_html(page.decode(), standing_news.lead).encode()
        with_news = json.loads(json_text) | {"news": json.loads(standing_news.data)}
        json_text = json.dumps(with_news, ensure_ascii=False).encode()
    folder.mkdir(exist_ok=True)
    write_file(folder / "latest.json", json_text)
    write_file(folder / "latest.html", page)
