"""Hands mail to an SMTP server, with its certificate checked."""

import base64
import os
import smtplib
import ssl
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from email.message import EmailMessage
from email.utils import parseaddr
from pathlib import Path

from ...domain.errors import QuakecastError, describe
from ...domain.settings.bulletin import EmailSettings
from .smtp_errors import (
    MailError,
    PermanentRefusalError,
    Stage,
    UnconfirmedMailError,
    explain,
    is_limit,
    is_permanent,
    may_be_connection_limit,
)

PASSWORD_VARIABLE = "QUAKECAST_SMTP_PASSWORD"
PASSWORD_CREDENTIAL = "smtp-password"

_MINUTE_SECONDS = 60


def mailbox(address: str) -> str:
    """The bare address in lower case, for telling whether two addresses are the same."""
    return parseaddr(address)[1].lower()


def _password(file: Path | None) -> str:
    if file:
        try:
            return file.read_text("utf-8-sig").rstrip("\r\n")
        except OSError as error:
            raise MailError(f"email.password_file {file} cannot be read by this user: {error.strerror}") from None
    if password := os.environ.get(PASSWORD_VARIABLE):
        return password
    with suppress(KeyError, FileNotFoundError):
        credential = Path(os.environ["CREDENTIALS_DIRECTORY"]) / PASSWORD_CREDENTIAL
        return credential.read_text("utf-8").rstrip("\r\n")
    raise MailError(
        f"email.username is set, but there is no password: set email.password_file or {PASSWORD_VARIABLE}, "
        f"or give the systemd credential {PASSWORD_CREDENTIAL}"
    )


class Pace:
    """A limit on the number of mails in any minute. A list shorter than the limit goes out with no delay."""

    def __init__(
        self,
        per_minute: int,
        beat: Callable[[], None] = lambda: None,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        """`beat` is called about once a second during a wait, so that the daemon stays alive and can be stopped."""
        self._turns: deque[float] = deque(maxlen=per_minute)
        self._beat, self._clock, self._sleep = beat, clock, sleep

    @property
    def seconds_to_wait(self) -> float:
        """How long it is until one more mail fits the limit."""
        if len(self._turns) != self._turns.maxlen:
            return 0
        return max(self._turns[0] + _MINUTE_SECONDS - self._clock(), 0)

    def wait(self) -> None:
        """Returns when one more mail fits the limit."""
        while seconds_left := self.seconds_to_wait:
            self._beat()
            self._sleep(min(seconds_left, 1))

    def take_turn(self) -> None:
        """Waits until one more mail fits the limit, and counts it."""
        self.wait()
        self._turns.append(self._clock())


class MailConnection:
    """A connection to the mail server, opened when it is first needed.

    Once the server proves out of reach, refuses the login or the sender, or names a limit, it is not tried again for
    each recipient.
    """

    def __init__(self, settings: EmailSettings) -> None:
        self._settings = settings
        self._server: smtplib.SMTP | None = None
        self._stage: Stage = "greeting"
        self._has_carried_mail = False
        self._outage: str | None = None
        self._secret = ""

    def __enter__(self) -> "MailConnection":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Takes leave of the server, if there is a connection."""
        if self._server:
            with suppress(OSError):
                self._server.quit()
        self._hang_up()

    @property
    def is_open(self) -> bool:
        """Whether it is connected."""
        return self._server is not None

    @property
    def is_down(self) -> bool:
        """Whether every further mail would fail at once, without reaching the server."""
        return self._outage is not None

    def log_in(self) -> smtplib.SMTP:
        """Connects and logs in, unless that is done already. Nothing is sent."""
        if self._server is None and self._outage is None:
            try:
                self._connect()
            except OSError as error:
                self._outage = self._explain(error)
            except UnicodeError:
                self._outage = "the mail login must be plain ASCII"
            except QuakecastError as error:
                self._outage = str(error)
        if self._outage or self._server is None:
            self._hang_up()
            raise MailError(self._outage)
        return self._server

    def send(self, message: EmailMessage, recipient: str) -> None:
        """Sends one copy to one recipient, who sees no other address. Raises `MailError` if it is not accepted."""
        del message["To"]
        message["To"] = recipient
        server = self.log_in()
        try:
            self._transfer(server, message, recipient)
        except OSError as error:
            deserves_new_connection = self._has_carried_mail and may_be_connection_limit(error, self._stage)
            self._hang_up()
            if deserves_new_connection:
                self.send(message, recipient)
                return
            explanation = self._explain(error)
            if is_permanent(error, self._stage):
                raise PermanentRefusalError(explanation) from None
            if self._stage == "message" and not isinstance(error, smtplib.SMTPResponseException):
                raise UnconfirmedMailError(explanation) from None
            if self._stage == "sender" or is_limit(error, self._stage):
                self._outage = explanation
            raise MailError(explanation) from None
        self._has_carried_mail = True

    def _transfer(self, server: smtplib.SMTP, message: EmailMessage, recipient: str) -> None:
        """The three steps are taken singly, because what a failure means depends on the step."""
        self._stage = "sender"
        _require_success(*server.mail(parseaddr(self._settings.sender)[1]))
        self._stage = "recipient"
        _require_success(*server.rcpt(parseaddr(recipient)[1]))
        self._stage = "message"
        _require_success(*server.data(message.as_bytes()))

    def _connect(self) -> None:
        settings = self._settings
        self._secret = _password(settings.password_file) if settings.username else ""
        self._stage = "greeting"
        address = settings.host, settings.port
        if settings.security == "tls":
            self._server = smtplib.SMTP_SSL(*address, timeout=settings.timeout_seconds, context=self._trust())
        else:
            self._server = smtplib.SMTP(*address, timeout=settings.timeout_seconds)
        if settings.security == "starttls":
            self._stage = "starttls"
            self._server.starttls(context=self._trust())
        self._server.ehlo_or_helo_if_needed()
        if settings.username:
            self._stage = "login"
            self._authenticate(self._server, settings.username)

    def _authenticate(self, server: smtplib.SMTP, username: str) -> None:
        """Tries one mechanism only. QQ hangs up after a refusal, and a second try would hide what it said."""
        offered = server.esmtp_features.get("auth", "").upper().split()
        for mechanism in ("PLAIN", "LOGIN"):
            if mechanism in offered:
                server.esmtp_features["auth"] = mechanism
                break
        server.login(username, self._secret)

    def _trust(self) -> ssl.SSLContext:
        """The certificates to trust. smtplib's own default accepts any certificate."""
        try:
            context = ssl.create_default_context(cafile=self._settings.ca_file)
        except OSError as error:
            raise MailError(f"email.ca_file {self._settings.ca_file}: {describe(error)}") from None
        if self._settings.older_tls:  # the chain, the dates and the host's name are checked all the same
            context.set_ciphers("DEFAULT")  # OpenSSL's own list, which Python narrowed in 3.10
            context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # which Python sets from 3.13
        return context

    def _hang_up(self) -> None:
        if self._server:
            self._server.close()
        self._server = None
        self._has_carried_mail = False

    def _explain(self, error: OSError) -> str:
        """A server may repeat what it was sent, so the password is hidden in each form that it travels in."""
        secrets = []
        if self._secret:
            credentials = (f"\0{self._settings.username}\0{self._secret}", self._secret)
            secrets = [*(base64.b64encode(each.encode()).decode() for each in credentials), self._secret]
        return explain(error, self._stage, self._settings, secrets)


def _require_success(code: int, words: bytes) -> None:
    if code // 100 != 2:
        raise smtplib.SMTPResponseException(code, words)
