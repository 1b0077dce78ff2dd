"""A loopback mail server."""

import logging
import socket
import ssl
from email import message_from_bytes, policy

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult


class Mailroom:
    """Keeps each mail that it accepts.

    `refused` maps an address to the answer to its RCPT, and `content_answer` is the answer to DATA. With `hang_up` it
    keeps a mail but never confirms it. `connection_limit` is a number of mails, and the answer to any more on that
    connection. With `login_refusal` it gives that answer to a wrong password and hangs up, as QQ does.
    After `quota` more mails, on any connection, it answers DATA with `over_quota`.
    """

    def __init__(self, folder, security="none", password=None, certified_name="127.0.0.1"):
        self.mails, self.refused, self.hang_up, self.down = [], {}, False, False
        self.asked_for, self.content_answer, self.connection_limit, self.login_refusal = [], None, None, None
        self.quota, self.over_quota = float("inf"), "550 Connection frequency limited"
        self._password = password
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.settings = {"enabled": True, "host": "127.0.0.1", "port": port, "security": security}
        self.settings |= {"sender": "quakecast@example.org", "timeout_seconds": 20}
        options = {}
        if security != "none":
            authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            authority.issue_cert(certified_name).configure_cert(context)
            self.tls = context
            authority.cert_pem.write_to_path(folder / "ca.pem")
            self.settings["ca_file"] = str(folder / "ca.pem")
            options = {"ssl_context": context} if security == "tls" else {"tls_context": context}
        if password:
            self.settings["username"] = "daemon"
            options |= {"auth_require_tls": security != "tls", "auth_required": security != "tls"}
            options["authenticator"] = self._authenticate
        logging.getLogger("mail.log").disabled = True
        self._controller = Controller(self, "127.0.0.1", port, ready_timeout=30, **options)

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    def to(self, address):
        return [mail for recipients, mail in self.mails if address in recipients]

    def _authenticate(self, server, session, envelope, mechanism, login):
        success = login.password == self._password.encode()
        if self.login_refusal and not success:
            server.transport.write(f"{self.login_refusal}\r\n".encode())
            server.transport.close()
        return AuthResult(success=success, handled=False)

    async def handle_MAIL(self, server, session, envelope, address, options):
        session.mails_begun = getattr(session, "mails_begun", 0) + 1
        if self.connection_limit and session.mails_begun > self.connection_limit[0]:
            return self.connection_limit[1]
        envelope.mail_from = address
        return "421 Closed for now" if self.down else "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.asked_for.append(address)
        if address not in self.refused:
            envelope.rcpt_tos.append(address)
        return self.refused.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if self.content_answer:
            return self.content_answer
        if self.quota < 1:
            return self.over_quota
        self.quota -= 1
        self.mails.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
        if self.hang_up:
            server.transport.abort()
        return "250 OK"
