"""What the bulletin's mail says. tests/daemon/test_mail.py has its delivery."""

from PIL import ImageDraw

from quakecast.bulletin import pages
from quakecast.bulletin.figures import mail_pictures
from support.bulletins import body_of, bulletin_json_of, mail_of, with_settings, words_of


def test_text_is_escaped_once_in_html_and_never_in_the_text_mail(site):
    bulletin_json, settings = site.twin(), site.context().settings
    bulletin_json["chances"][0]["periods"][0] |= {"probability": 0.999, "usual": 0.998}
    bulletin_json["area"] = "Xi'an & <Wei>\r\nBcc: x\x1b[31m\u202e!"
    message = mail_of(bulletin_json, settings)
    text = body_of(message, "plain")
    for shown in (text, words_of(body_of(message, "html")), words_of(pages.bulletin(bulletin_json, settings))):
        assert (
            "close to the usual >99% (over 19 in 20)" in shown and "anywhere in Xi'an & <Wei> Bcc: x [31m !," in shown
        )
    assert "&gt;" not in text and "&#" not in text
    assert all(line.isprintable() for line in text.replace("\u00a0", " ").splitlines()) and "\nBcc" not in text


def test_an_ended_window_is_marked_in_the_subject_and_in_both_bodies(site):
    bulletin_json, settings = site.twin(), site.context().settings
    ended, open_still = mail_of(bulletin_json, settings, ended=True), mail_of(bulletin_json, settings)
    assert ended["Subject"].startswith("[Window ended]")
    for kind in ("plain", "html"):
        assert "window has ended. Its last day was 10 Jan 2020." in words_of(body_of(ended, kind))
        assert "window has ended" not in words_of(body_of(open_still, kind))


def test_the_chinese_mails_pictures_have_labelled_axes_and_need_no_chinese_font(demo, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path))
    bulletin_json = bulletin_json_of(with_settings(demo.context(), language="zh"), "2025-11-01")
    bulletin_json["map"]["places"][0] |= {"english": "北京"}  # a user's place with one label for both languages
    bulletin_json["map"]["places"][1] |= {"english": "Ürümqi East"}
    written, write = [], ImageDraw.ImageDraw.text

    def note_and_write(pen, position, words, *arguments, **options):
        written.append(words)
        write(pen, position, words, *arguments, **options)

    monkeypatch.setattr(ImageDraw.ImageDraw, "text", note_and_write)
    pictures = mail_pictures.for_mail(bulletin_json)
    assert pictures["rates"].startswith(b"\x89PNG") and pictures["index"].startswith(b"\x89PNG")
    assert {"Longitude", "Latitude", "Year", "Index Ht (odds)", "Chengdu", "Urumqi East"} <= set(written)
    assert "".join(written).replace("°", "").isascii()
