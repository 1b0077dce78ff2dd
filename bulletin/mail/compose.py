"""Composes the mails: the bulletin's short form, the news of an earthquake, the operators' notices and the test."""

from datetime import UTC, datetime
from email.headerregistry import HeaderRegistry
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, make_msgid, parseaddr
from typing import Any, NotRequired
from urllib.parse import quote

import css_inline
from typing_extensions import TypedDict

from ...domain.health import is_warning
from ...domain.news import News, NewsMail
from ...domain.settings import Settings
from ...domain.settings.bulletin import EmailSettings
from .. import prepend
from ..data import earlier_releases
from ..data.bulletin_json import BulletinJson
from ..news import newsworthy, view
from ..templating import Templates, cache_folder
from .smtp import mailbox


class Notice(TypedDict):
    """What the operators are told: the errors that began and those that ended, each with its message."""

    opened: dict[str, str]
    cleared: dict[str, str]
    passed: NotRequired[dict[str, str]]  # began and ended while no mail could reach this operator
    standing: NotRequired[dict[str, str]]  # began earlier, and still stand
    at: str
    data_dir: str


class _UnfoldedHeader:
    """A header that stays on one line. Python would encode a long web address, and no mail reader could use it."""

    max_count = 1

    @classmethod
    def parse(cls, value: str, parts: dict[str, Any]) -> None:
        parts.update(decoded=value, parse_tree=None)

    def fold(self, *, policy: Any) -> str:
        return f"List-Unsubscribe: {self}{policy.linesep}"


_KINDS = ("source", "stale", "store", "disk", "clock", "delivery", "recipient", "held", "skipped", "dropped")
_HEADERS = HeaderRegistry()
_HEADERS.map_to_type("list-unsubscribe", _UnfoldedHeader)  # pyright: ignore[reportArgumentType]
_POLICY = SMTP.clone(cte_type="7bit", header_factory=_HEADERS)


def new_message_id(settings: EmailSettings) -> str:
    """A Message-ID that no other mail has."""
    return make_msgid("quakecast", _domain(settings))


def stable_message_id(name: str, founded: datetime, settings: EmailSettings) -> str:
    """The Message-ID of the mail `name` from the store founded at that time.

    It is the same even after a restore, so that a mail reader can drop a repeat.
    """
    return f"<{name}.{founded:%Y%m%d%H%M%S%f}.quakecast@{_domain(settings)}>"


def _domain(settings: EmailSettings) -> str:
    return mailbox(settings.sender).partition("@")[2]


def bulletin(
    stored: BulletinJson,
    settings: Settings,
    message_id: str,
    date: datetime,
    ended: bool = False,
    is_correction: bool = False,
    news: News | None = None,
) -> EmailMessage:
    """The mail of a bulletin, from its stored JSON. `ended` says that its window has passed. `news` leads it.

    The subject's marks are added here, so that a user's own template cannot leave them out.
    """
    from ..figures import mail_pictures  # most runs send no mail, and need not load Pillow

    data = earlier_releases.completed(stored)
    templates = Templates(settings, data["language"], cache=cache_folder(settings))
    images = mail_pictures.for_mail(data)
    values = {
        "b": data,
        "url": settings.bulletin.url,
        "charts": {name: f"cid:{name}@quakecast" for name in images},
        "ended": ended,
    }
    marks = templates.render(
        "mail/marks.txt.j2", is_correction=is_correction, ended=ended and not data["freshness"]["stale"]
    )
    text = marks.rstrip("\n") + templates.render("mail/bulletin.txt.j2", **values)
    html = templates.render("mail/bulletin.html.j2", **values)
    if news and (leading := newsworthy.above_bulletin(news, settings.news.mail_ms)):
        news_values = view.template_values(leading, settings.model_copy(update={"language": data["language"]}))
        text = prepend.into_text_mail(text, templates.render("news/above_bulletin.txt.j2", **news_values))
        html = prepend.into_html(html, templates.render("news/above_bulletin.html.j2", **news_values))
    if data.get("correction"):
        text = prepend.into_text_mail(text, templates.render("news/correction.txt.j2", b=data))
        html = prepend.into_html(html, templates.render("news/correction.html.j2", b=data, in_mail=True))
    shown = {name: images[name] for name in images if f"cid:{name}@" in html}  # the others are never drawn
    return for_readers(text, html, shown, settings, message_id=message_id, date=date)


def news(content: NewsMail, map_png: bytes | None, settings: Settings, message_id: str, date: datetime) -> EmailMessage:
    """The mail about an earthquake, with its local map if it has one."""
    templates = Templates(settings, settings.language, cache=cache_folder(settings))
    images = {"map": map_png} if map_png else {}
    values = view.template_values(content.news, settings, content.first_ms) | {
        "mail": content,
        "url": settings.bulletin.url,
        "charts": {name: f"cid:{name}@quakecast" for name in images},
    }
    text = templates.render("news/mail.txt.j2", **values)
    html = templates.render("news/mail.html.j2", **values)
    return for_readers(text, html, images, settings, message_id=message_id, date=date)


def for_readers(
    text: str, html: str, images: dict[str, bytes], settings: Settings, *, message_id: str, date: datetime
) -> EmailMessage:
    """A mail with a text part, an HTML part with its styles inlined, and PNG `images` named by their Content-ID."""
    message = _message(text, settings, message_id, date)
    message["List-Unsubscribe"] = f"<{_unsubscribe_address(settings.email)}>"
    inlined = css_inline.inline(html, load_remote_stylesheets=False)
    encoding = "base64" if settings.language == "zh" else "quoted-printable"
    message.add_alternative(inlined, subtype="html", cte=encoding)
    *_, page = message.iter_parts()
    assert isinstance(page, EmailMessage)
    for name, png in images.items():
        page.add_related(png, "image", "png", cid=f"<{name}@quakecast>", filename=f"{name}.png", disposition="inline")
    return message


def notice_data(opened: dict[str, str], cleared: dict[str, str], settings: Settings, now: datetime) -> Notice:
    """The content of a notice, as it is kept in the outbox."""
    return Notice(opened=opened, cleared=cleared, at=now.isoformat(), data_dir=str(settings.data_dir))


def notice(data: Notice, settings: Settings, message_id: str, date: datetime) -> EmailMessage:
    """The mail to the operators. It uses the built-in template, since the error may lie in the user's."""
    sections = {
        "opened": {name: message for name, message in data["opened"].items() if not is_warning(name)},
        "warned": {name: message for name, message in data["opened"].items() if is_warning(name)},
        "cleared": data["cleared"],
        "passed": data.get("passed", {}),
        "standing": data.get("standing", {}),
    }
    values = {"sections": sections, "at": data["at"], "data_dir": data["data_dir"], "kind_of": _kind_of}
    text = Templates(settings, settings.language, own=False).render("mail/notice.txt.j2", **values)
    return _message(text, settings, message_id, date)


def _kind_of(name: str) -> str:
    """The key under `mail.errors` that explains an error. All that have none are steps of the work."""
    kind = name.partition(" ")[0]
    return {"watch": "source", "revisions": "sweep", "deletions": "sweep"}.get(kind, kind if kind in _KINDS else "step")


def test(settings: Settings, now: datetime) -> EmailMessage:
    """The mail that `mail-test` sends."""
    text = Templates(settings, settings.language).render("mail/test.txt.j2")
    return _message(text, settings, new_message_id(settings.email), now)


def _unsubscribe_address(settings: EmailSettings) -> str:
    """Where a reader asks to be taken off the list (RFC 2369)."""
    address = settings.unsubscribe or next(iter(settings.operators), settings.sender)
    if address.startswith(("http://", "https://")):
        return address
    return f"mailto:{quote(parseaddr(address)[1], safe='@+')}?subject=unsubscribe"


def _message(text: str, settings: Settings, message_id: str, date: datetime) -> EmailMessage:
    """A plain-text mail. The first line of `text` is the subject."""
    subject, _, body = text.partition("\n")
    message = EmailMessage(_POLICY)
    # A mail reader would decode "=?...?=" in a header, which could bring a line break back.
    message["Subject"] = " ".join(subject.split()).replace("=?", "= ?")
    message["From"] = settings.email.sender
    message["Date"] = format_datetime(date.replace(tzinfo=UTC))
    message["Message-ID"] = message_id
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(body.lstrip("\n"))
    return message
