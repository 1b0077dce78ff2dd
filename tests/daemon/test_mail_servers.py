"""The conversation with a mail server, and what an operator is told when it goes wrong."""

import smtplib
import ssl
import subprocess
from datetime import datetime

import pytest
import trustme

from quakecast.bulletin.mail import compose
from quakecast.bulletin.mail.smtp import MailConnection, Pace
from quakecast.bulletin.mail.smtp_errors import MailError, PermanentRefusalError, explain
from support.mailroom import Mailroom
from support.worlds import settings_with

A = "a@example.org"
NOW = datetime(2020, 1, 5)


def settings_for(mailroom, **email):
    return settings_with({"email": mailroom.settings | {"recipients": [A]} | email})


def send(settings, recipients=(A,)):
    with MailConnection(settings.email) as connection:
        for recipient in recipients:
            connection.send(compose.test(settings, NOW), recipient)


def failure(settings):
    with pytest.raises(MailError) as caught:
        send(settings)
    return caught.value


@pytest.mark.parametrize("answer", ["450 MI:DMC too many mails on this connection", "421 Closing", "554 Limit"])
def test_a_limit_on_one_connection_costs_no_mail(tmp_path, answer):
    readers = [f"reader{number}@example.org" for number in range(7)]
    with Mailroom(tmp_path) as mailroom:
        mailroom.connection_limit = (3, answer)
        send(settings_for(mailroom), readers)
    assert [recipient for (recipient,), _ in mailroom.mails] == readers


@pytest.mark.parametrize(
    ("step", "answer", "is_permanent", "cure"),
    [
        ("recipient", "550 5.1.1 No such user", True, "remove the address"),
        ("recipient", "554 5.7.1 Relay access denied", False, "email.username"),
        ("recipient", "530 5.7.0 Authentication required", False, "email.username"),
        ("recipient", "451 Greylisted", False, ""),
        ("message", "554 DT:SPM looks like spam", False, ""),
        ("recipient", "550 User not found: a@example.org", True, "remove the address"),
        ("recipient", "550 Mailbox not found or access denied", True, "remove the address"),
        ("recipient", "550 5.1.1 <rate.limit@example.org>: User unknown", True, "remove the address"),
        ("recipient", "552 5.2.2 Mailbox full", False, ""),
        ("recipient", "550 RP:QRC 163 smtp1", False, "limits this account"),
        ("recipient", "550 RP:TRC 163 smtp1", False, "limits this account"),
        ("message", "550 Connection frequency limited", False, "limits this account"),
        ("message", "550 5.4.5 Daily user sending quota exceeded", False, "limits this account"),
        ("message", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException", False, "limits this"),
        ("message", "452 Out of space", False, ""),
    ],
)
def test_only_a_5xx_about_the_address_is_permanent(tmp_path, step, answer, is_permanent, cure):
    with Mailroom(tmp_path) as mailroom:
        if step == "recipient":
            mailroom.refused[A] = answer
        else:
            mailroom.content_answer = answer
        error = failure(settings_for(mailroom))
    assert isinstance(error, PermanentRefusalError) == is_permanent
    assert f"refused the {step}: {answer}" in str(error) and cure in str(error)


def test_a_server_that_refuses_the_login_and_hangs_up_is_quoted_without_the_password(tmp_path, monkeypatch):
    monkeypatch.setenv("QUAKECAST_SMTP_PASSWORD", "wrong-horse")
    with Mailroom(tmp_path, "starttls", password="right") as mailroom:
        # The last word is the login as it travels: base64 of NUL daemon NUL wrong-horse.
        mailroom.login_refusal = "535 Login fail wrong-horse, see service.mail.qq.com AGRhZW1vbgB3cm9uZy1ob3JzZQ=="
        text = str(failure(settings_for(mailroom)))
    assert "Login fail ***, see service.mail.qq.com ***" in text and "QQ Mail" in text and "授权码" in text


@pytest.mark.parametrize(
    ("host", "code", "words", "expected"),
    [
        ("smtp.gmail.com", 534, b"5.7.9 Application-specific password required", "Gmail needs an app password"),
        ("smtp.163.com", 550, "用户没有权限".encode("gbk"), "用户没有权限. NetEase Mail needs"),
        ("smtp.office365.com", 550, b"5.7.30 Basic authentication is not supported", "relay through a connector"),
        ("mail.example.org", 535, b"No\x1b[2J", "No [2J. Check email.username"),
    ],
)
def test_a_refused_login_names_the_providers_cure(host, code, words, expected):
    email = settings_with({"email": {"host": host}}).email
    assert expected in explain(smtplib.SMTPAuthenticationError(code, words), "login", email, secrets=[])


@pytest.mark.parametrize(
    ("server", "client", "cure"),
    [
        ("tls", "starttls", "set email.security: tls"),
        ("starttls", "tls", "set email.security: starttls"),
        ("none", "starttls", "email.security: none"),
    ],
)
def test_the_wrong_security_for_a_port_is_named_and_nothing_goes_in_the_clear(tmp_path, server, client, cure):
    with Mailroom(tmp_path, server) as mailroom:
        patience = 0.3 if server == "tls" else 20  # a TLS port never greets a plain client
        assert cure in str(failure(settings_for(mailroom, security=client, timeout_seconds=patience)))
    assert mailroom.mails == []


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_certificates_are_checked(tmp_path, security):
    with Mailroom(tmp_path, security) as mailroom:
        send(settings_for(mailroom))
        assert "certificate is not trusted" in str(failure(settings_for(mailroom, ca_file=None)))
        assert len(mailroom.mails) == 1
    with Mailroom(tmp_path, security, certified_name="another.example") as mailroom:
        assert "certificate is not trusted" in str(failure(settings_for(mailroom)))


def test_mail_test_sends_to_one_address_at_a_time(empty, tmp_path):
    with Mailroom(tmp_path) as mailroom:
        empty.configure(email=mailroom.settings | {"recipients": [A]})
        assert "is not one mail address" in empty.fails("mail-test", "a@example.org\nBcc: b@example.org")
        assert A in empty.ok("mail-test")
    assert [recipients for recipients, _ in mailroom.mails] == [[A]]


def test_no_minute_holds_more_mails_than_the_limit():
    seconds = [0.0]
    pace = Pace(per_minute=3, clock=lambda: seconds[0], sleep=lambda pause: seconds.__setitem__(0, seconds[0] + pause))
    sent_at = []
    for _ in range(7):
        pace.take_turn()
        sent_at.append(seconds[0])
        seconds[0] += 1
    assert sent_at == [0, 1, 2, 60, 61, 62, 120]


def test_a_long_unsubscribe_address_stays_usable():
    address = f"https://lists.example.org/leave?list=quakecast&token={'x' * 80}"
    settings = settings_with({"email": {"sender": A, "unsubscribe": address}})
    message = compose.for_readers(
        "Subject\n\ntext", "<p>text</p>", {}, settings, message_id="<1@example.org>", date=NOW
    )
    assert f"\r\nList-Unsubscribe: <{address}>\r\n".encode() in message.as_bytes()


@pytest.mark.parametrize("security", ["tls", "starttls"])
def test_a_server_with_older_ciphers_needs_the_setting_which_still_checks_its_name(tmp_path, security):
    with Mailroom(tmp_path, security) as mailroom:
        mailroom.tls.maximum_version = ssl.TLSVersion.TLSv1_2
        mailroom.tls.set_ciphers("ECDHE-ECDSA-AES128-SHA")
        assert "set email.older_tls: true" in str(failure(settings_for(mailroom)))
        assert "not trusted" in str(failure(settings_for(mailroom, older_tls=True, ca_file=None)))
        assert "not trusted" in str(failure(settings_for(mailroom, older_tls=True, host="localhost")))
        send(settings_for(mailroom, older_tls=True))
    assert len(mailroom.mails) == 1


def test_an_authority_with_no_key_usage_needs_the_setting_under_the_checks_of_python_3_13(tmp_path, monkeypatch):
    def strict_context(create=ssl.create_default_context, **options):
        context = create(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    key, certificate = tmp_path / "own.key", tmp_path / "own.pem"
    command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=bureau"
    subprocess.run([*command.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    authority = trustme.CA.from_pem(certificate.read_bytes(), key.read_bytes())
    monkeypatch.setattr(trustme, "CA", lambda: authority)
    with Mailroom(tmp_path, "starttls") as mailroom:
        monkeypatch.setattr(ssl, "create_default_context", strict_context)
        assert "Python 3.13 and later" in str(failure(settings_for(mailroom)))
        send(settings_for(mailroom, older_tls=True))
    assert len(mailroom.mails) == 1


def test_the_password_may_come_from_a_file_that_the_settings_name(tmp_path):
    with Mailroom(tmp_path, "starttls", password="a $ecret") as mailroom:
        settings = settings_for(mailroom, password_file=str(tmp_path / "password"))
        assert "cannot be read" in str(failure(settings))
        (tmp_path / "password").write_text("a $ecret\n")
        send(settings)
    assert len(mailroom.mails) == 1
