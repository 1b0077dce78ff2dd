"""What a mail server's failure means: whether to try again, and how an operator can cure it."""

import re
import smtplib
import socket
import ssl
from typing import Literal

from ...domain.errors import QuakecastError
from ...domain.settings.bulletin import EmailSettings

# The steps of a conversation with the server, in order.
Stage = Literal["greeting", "starttls", "login", "sender", "recipient", "message"]

_LOGIN_REQUIRED = 530
_LONGEST_ANSWER = 400
_IMPLICIT_TLS_PORTS = (465, 994)
_STRICT_CHECKS = range(80, 95)  # OpenSSL's codes for what only its strict mode refuses, such as a missing key usage
_NOT_TLS = ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE", "UNKNOWN_PROTOCOL")  # its reasons for a plain greeting

# Providers give temporary limits as 5xx, so the words decide. RP: and MI: begin NetEase's codes for its limits.
_LIMIT = re.compile(
    r"\blimit|quota ?exceeded|too many|too (?:fast|frequent)|frequency|\brate\b|throttl|\b5\.4\.5\b"
    r"|\b(?:RP:(?:QRC|TRC|DRC|RCL)|MI:(?:DMC|CCL|SFQ|STC))\b|频率|频繁|上限",
    re.IGNORECASE,
)
# Limits of one mailbox or one mail. They pass, but do not hold up the other mail.
_NARROW_LIMIT = re.compile(r"\b[45]\.(?:2\.2|3\.4)\b|mailbox (?:is )?full|receiving mail|\bsize\b", re.IGNORECASE)
# The enhanced codes of RFC 3463 for a bad or disabled destination, and the words of servers that give none.
_BAD_ADDRESS = re.compile(
    r"\b5\.1\.(?:[1236]|10)\b|\b5\.2\.1\b|no such (?:user|mailbox|recipient)|不存在"
    r"|(?:unknown|invalid|bad|non-?existent) (?:user|mailbox|recipient|address)"
    r"|(?:user|mailbox|recipient|address)\b.{0,60}(?:unknown|not found|not exist|unavailable|disabled)",
    re.IGNORECASE,
)
_LIMIT_CURE = "The server limits this account. The rest is sent later; if this is frequent, lower email.max_per_minute"

_AUTHORISATION_CODE = "needs SMTP switched on in the mailbox's settings, and its authorisation code (授权码)"
_MICROSOFT_CURE = "Microsoft 365 turns password login off: relay through a connector, as docs/how-to/mail.md describes"
# The marks of a provider in the host's name or in the server's answer, and the cure for a refused login.
_LOGIN_CURES = (
    (("exmail.qq.com",), "Tencent Exmail needs SMTP switched on, and a client password if secure login is on"),
    (("qq.com",), f"QQ Mail {_AUTHORISATION_CODE} as the password"),
    (("163.com", "126.com", "yeah.net"), f"NetEase Mail {_AUTHORISATION_CODE} as the password"),
    (("gmail.com", "google.com", "gsmtp"), "Gmail needs an app password, not the account's own password"),
    (("office365.com", "outlook.com", "5.7.139"), _MICROSOFT_CURE),
)
_OTHER_LOGIN_CURE = (
    "Check email.username and the password. Many providers need a password made for programs, "
    "such as QQ's authorisation code (授权码) or Gmail's app password"
)


class MailError(QuakecastError):
    """A mail was not accepted. A later attempt may succeed."""


class PermanentRefusalError(MailError):
    """The server refused this address for good."""


class UnconfirmedMailError(MailError):
    """The server was handed the mail and gave no answer, so the mail may have arrived."""


def is_permanent(error: OSError, stage: Stage) -> bool:
    """Whether this mail must not be tried again: only after a 5xx answer about its address.

    Any other refusal concerns the account or the moment, and the mail waits until that has passed or is cured.
    """
    if not isinstance(error, smtplib.SMTPResponseException) or stage not in ("recipient", "message"):
        return False
    words = _without_addresses(error)
    is_about_address = bool(_BAD_ADDRESS.search(words)) and "sender" not in words.lower()
    return (
        error.smtp_code // 100 == 5 and is_about_address and not (_LIMIT.search(words) or _NARROW_LIMIT.search(words))
    )


def is_limit(error: OSError, stage: Stage) -> bool:
    """Whether the server takes no more mail from this account for now."""
    if not isinstance(error, smtplib.SMTPResponseException) or stage == "login":
        return False
    words = _without_addresses(error)
    return bool(_LIMIT.search(words)) and not _NARROW_LIMIT.search(words)


def tells_of_limit(explanation: str | None) -> bool:
    """Whether `explain` gave this for a limit."""
    return bool(explanation and explanation.endswith(_LIMIT_CURE))


def may_be_connection_limit(error: OSError, stage: Stage) -> bool:
    """Whether the server certainly did not take the mail, and might take it on a new connection."""
    if isinstance(error, smtplib.SMTPResponseException):
        return error.smtp_code // 100 == 4 or stage == "sender"
    return stage != "message"


def explain(error: OSError, stage: Stage, settings: EmailSettings, secrets: list[str]) -> str:
    """One line with the server, its own words without `secrets`, and the likely cure."""
    happened = _what_happened(error, stage, secrets).rstrip(".")
    cure = _likely_cure(error, stage, settings)
    return f"{settings.host}:{settings.port}: {happened}" + (f". {cure}" if cure else "")


def _what_happened(error: OSError, stage: Stage, secrets: list[str]) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        words = _words(error)
        for secret in secrets:
            words = words.replace(secret, "***")
        printable = "".join(letter if letter.isprintable() else " " for letter in words)
        words = " ".join(printable.split())[:_LONGEST_ANSWER]
        if stage == "login":
            return f"refused the login ({error.smtp_code}): {words}"
        refused = "the connection" if stage in ("greeting", "starttls") else f"the {stage}"
        return f"refused {refused}: {error.smtp_code} {words}"
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted ({error.verify_message})"
    if isinstance(error, ssl.SSLError):
        return f"TLS failed ({error.reason})"
    return error.strerror or str(error)


def _likely_cure(error: OSError, stage: Stage, settings: EmailSettings) -> str | None:
    if isinstance(error, ssl.SSLCertVerificationError):
        if error.verify_code in _STRICT_CHECKS and not settings.older_tls:
            return "Python 3.13 and later ask more of a private certificate authority: set email.older_tls: true"
        return "Check email.host, or name your own certificate authority in email.ca_file"
    if _is_failed_handshake(error, stage, settings):
        if settings.older_tls:
            return "The server may offer nothing newer than TLS 1.1, which is not accepted: use a relay"
        return "The server may have only older ciphers, as Alibaba's and Tencent's have had: set email.older_tls: true"
    if isinstance(error, smtplib.SMTPResponseException):
        return _cure_for_answer(error, stage, settings)
    if stage == "login":
        offers_no_login = isinstance(error, smtplib.SMTPNotSupportedError)
        return "This server takes no login: remove email.username" if offers_no_login else _login_cure(settings.host)
    if stage == "starttls":
        return "Use the server's encrypted port, or set email.security: none for a relay on your own network"
    if stage != "greeting":
        return None
    if isinstance(error, socket.gaierror):
        return "Check email.host"
    if isinstance(error, ssl.SSLError):
        return "This port does not seem to start with TLS: set email.security: starttls, or use port 465"
    was_connected = isinstance(error, smtplib.SMTPServerDisconnected)
    if settings.security != "tls" and (was_connected or settings.port in _IMPLICIT_TLS_PORTS):
        return "A port that starts with TLS, such as 465, sends no plain greeting: set email.security: tls"
    return "Check email.host and email.port, and that no firewall blocks the port"


def _is_failed_handshake(error: OSError, stage: Stage, settings: EmailSettings) -> bool:
    """Whether the server speaks TLS, but agreed on no terms. Some say so, and others only hang up."""
    if stage != {"tls": "greeting", "starttls": "starttls"}.get(settings.security):
        return False
    if isinstance(error, ssl.SSLError):
        return error.reason not in _NOT_TLS
    return isinstance(error, ConnectionResetError)


def _cure_for_answer(error: smtplib.SMTPResponseException, stage: Stage, settings: EmailSettings) -> str | None:
    words = _words(error).lower()
    if _is_password_login_off(error):
        return _MICROSOFT_CURE
    if "hl:rep" in words:
        return "NetEase blocks a sender with many unknown recipients: remove them from email.recipients"
    if is_limit(error, stage):
        return _LIMIT_CURE
    if error.smtp_code // 100 == 4:
        return "If the server limits the rate, lower email.max_per_minute" if stage == "sender" else None
    if stage == "login":
        return _login_cure(f"{settings.host} {words}")
    if "starttls" in words:
        return "Set email.security: starttls"
    if error.smtp_code == _LOGIN_REQUIRED or ("relay" in words and not settings.username):
        return "The server needs a login: set email.username and the password"
    if stage == "sender":
        return "Most providers need email.sender to be the address that logs in"
    if "relay" in words and not is_permanent(error, stage):
        return "The server does not relay for this account: check email.username and email.sender"
    if is_permanent(error, stage):
        return "Correct or remove the address in the settings"
    return None


def _login_cure(clues: str) -> str:
    for marks, cure in _LOGIN_CURES:
        if any(mark in clues.lower() for mark in marks):
            return cure
    return _OTHER_LOGIN_CURE


def _is_password_login_off(error: smtplib.SMTPResponseException) -> bool:
    return "5.7.30" in _words(error).split()


def _without_addresses(error: smtplib.SMTPResponseException) -> str:
    """The server's answer, without any address whose letters might be taken for its own words."""
    return re.sub(r"[\w.+-]+@[\w.-]+", "", _words(error))


def _words(error: smtplib.SMTPResponseException) -> str:
    """The server's answer as text. Chinese servers may answer in GBK."""
    if isinstance(error.smtp_error, str):
        return error.smtp_error
    try:
        return error.smtp_error.decode("utf-8")
    except UnicodeDecodeError:
        return error.smtp_error.decode("gb18030", errors="replace")
