"""The settings of the bulletin, the news and the mail."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from .addresses import MailAddress, WebAddress, mail_address, mail_or_web_address
from .base import Block, Count, FilePath, Magnitude, NonNegative, Positive


class BulletinSettings(Block):
    """What the bulletin shows, and where it is served."""

    templates: FilePath | None
    url: WebAddress | None
    listed_ms: Magnitude
    place_radius_km: Positive


class NewsSettings(Block):
    """What readers are told between the dekads."""

    mail_ms: Magnitude | None
    felt_ms: Magnitude
    felt_km: NonNegative
    max_age_hours: Positive
    revision_ms: Positive
    revision_km: Positive


class EmailSettings(Block):
    """The mail server, and who gets mail."""

    enabled: bool
    host: Annotated[str, Field(pattern=r"^[A-Za-z0-9.:_-]+$")]
    port: Annotated[int, Field(ge=1, le=65535)]
    security: Literal["none", "starttls", "tls"]
    ca_file: FilePath | None
    older_tls: bool
    username: str | None
    password_file: FilePath | None
    sender: str
    recipients: list[MailAddress]
    operators: list[MailAddress]
    max_per_minute: Count
    unsubscribe: Annotated[str, AfterValidator(mail_or_web_address)] | None
    timeout_seconds: Positive

    @field_validator("sender")
    @classmethod
    def _empty_or_address(cls, sender: str) -> str:
        return sender and mail_address(sender)

    @model_validator(mode="after")
    def _can_send(self) -> Self:
        if self.enabled and not (self.sender and (self.recipients or self.operators)):
            raise ValueError("when mail is enabled, give a sender and some recipients or operators")
        if self.username and self.security == "none":
            raise ValueError("a login needs security starttls or tls, or the password travels in the clear")
        return self
