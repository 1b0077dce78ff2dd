"""What the bulletin's mail says. tests/daemon/test_mail.py has its delivery."""

import pytest
from matplotlib.figure import Figure

from quakecast.bulletin import pages
from quakecast.bulletin.figures import png
from support.bulletins import body_of, mail_of, twin_of, with_settings, words_of


def test_text_is_escaped_once_in_html_and_never_in_the_text_mail(site):
    twin, settings = site.twin(), site.context().settings
    twin["chances"][0]["periods"][0] |= {"probability": 0.999, "usual": 0.998}
    twin["area"] = "Xi'an & <Wei>\r\nBcc: x\x1b[31m\u202e!"
    message = mail_of(twin, settings)
    text = body_of(message, "plain")
    for shown in (text, words_of(body_of(message, "html")), words_of(pages.bulletin(twin, settings))):
        assert (
            "close to the usual >99% (over 19 in 20)" in shown and "anywhere in Xi'an & <Wei> Bcc: x [31m !," in shown
        )
    assert "&gt;" not in text and "&#" not in text
    assert all(line.isprintable() for line in text.replace("\u00a0", " ").splitlines()) and "\nBcc" not in text


def test_an_ended_window_is_marked_in_the_subject_and_in_both_bodies(site):
    twin, settings = site.twin(), site.context().settings
    ended, open_still = mail_of(twin, settings, ended=True), mail_of(twin, settings)
    assert ended["Subject"].startswith("[Window ended]")
    for kind in ("plain", "html"):
        assert "window has ended. Its last day was 10 Jan 2020." in words_of(body_of(ended, kind))
        assert "window has ended" not in words_of(body_of(open_still, kind))


@pytest.mark.filterwarnings("error:Glyph")
def test_the_chinese_mails_pictures_have_labelled_axes_and_need_no_chinese_font(demo, monkeypatch):
    twin = twin_of(with_settings(demo.context(), language="zh"), "2025-11-01")
    twin["map"]["places"][0] |= {"english": "北京"}  # a user's place with one label for both languages
    labels, save = [], Figure.savefig

    def note_and_save(figure, *arguments, **options):
        labels.append((figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()))
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", note_and_save)
    pictures = png.for_mail(twin)
    assert pictures["rates"].startswith(b"\x89PNG") and pictures["index"].startswith(b"\x89PNG")
    assert labels == [("Longitude", "Latitude"), ("Year", "Index Ht (odds)")]
