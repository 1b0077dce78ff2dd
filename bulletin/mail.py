"""Composes the mails: the bulletin's short form, the operators' notices and the test."""

from datetime import UTC, datetime
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, make_msgid
from typing import Any

import css_inline

from ..domain.settings import Settings
from ..domain.settings.models import EmailSettings
from . import charts
from .smtp import mailbox
from .templating import Templates

Data = dict[str, Any]


def new_message_id(settings: EmailSettings) -> str:
    return make_msgid("quakecast", _domain(settings))


def bulletin_message_id(dekad: datetime, founded: datetime, settings: EmailSettings) -> str:
    """The same for a dekad even after a restore, so that a mail reader can drop a repeat."""
    return f"<{dekad:%Y%m%d}.{founded:%Y%m%d%H%M%S%f}.quakecast@{_domain(settings)}>"


def _domain(settings: EmailSettings) -> str:
    return mailbox(settings.sender).partition("@")[2]


def bulletin(data: Data, settings: Settings, message_id: str, date: datetime) -> EmailMessage:
    templates = Templates(settings, data["language"])
    images = charts.for_mail(data)
    values = {"b": data, "url": settings.bulletin.url, "charts": {name: f"cid:{name}@quakecast" for name in images}}
    message = _message(templates.render("mail/bulletin.txt.j2", **values), settings, message_id, date)
    html = css_inline.inline(templates.render("mail/bulletin.html.j2", **values), load_remote_stylesheets=False)
    message.add_alternative(html, subtype="html", cte="base64" if data["language"] == "zh" else "quoted-printable")
    *_, page = message.iter_parts()
    assert isinstance(page, EmailMessage)
    for name, png in images.items():
        page.add_related(png, "image", "png", cid=f"<{name}@quakecast>", filename=f"{name}.png", disposition="inline")
    return message


def notice_data(opened: dict[str, str], cleared: dict[str, str], settings: Settings, now: datetime) -> Data:
    return {"opened": opened, "cleared": cleared, "at": now.isoformat(), "data_dir": str(settings.data_dir)}


def notice(data: Data, settings: Settings, message_id: str, date: datetime) -> EmailMessage:
    """By the built-in template, since the fault may lie in the user's."""
    text = Templates(settings, settings.language, own=False).render("mail/notice.txt.j2", **data)
    return _message(text, settings, message_id, date)


def test(settings: Settings, now: datetime) -> EmailMessage:
    text = Templates(settings, settings.language).render("mail/test.txt.j2")
    return _message(text, settings, new_message_id(settings.email), now)


def _message(text: str, settings: Settings, message_id: str, date: datetime) -> EmailMessage:
    """The first line of a text template is the subject."""
    subject, _, body = text.partition("\n")
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    # A mail reader would decode "=?...?=" in a header, which could bring a line break back.
    message["Subject"] = " ".join(subject.split()).replace("=?", "= ?")
    message["From"] = settings.email.sender
    message["Date"] = format_datetime(date.replace(tzinfo=UTC))
    message["Message-ID"] = message_id
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(body.lstrip("\n"))
    return message
