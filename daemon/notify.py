"""Speaks to systemd (sd_notify(3)). Outside a Type=notify service it does nothing."""

import logging
import os
import socket

log = logging.getLogger(__name__)


def notify(message: str) -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        try:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
                channel.sendto(
                    message.encode(), socket.MSG_DONTWAIT, "\0" + address[1:] if address[0] == "@" else address
                )
        except OSError as error:
            log.warning("Could not notify systemd: %s", error)


def watchdog_seconds() -> float | None:
    microseconds = os.environ.get("WATCHDOG_USEC", "")
    return int(microseconds) / 1e6 if microseconds.isdecimal() else None
