"""Decides what one call of `run` does. A timer calls it every ten minutes, so most calls must be cheap."""

from datetime import datetime, timedelta

from ..domain.health import Health, half_interval, next_cycle, retry_pause
from ..jobs.context import Context
from ..jobs.ingest.folders import waiting_files
from ..jobs.runner import Runner, inputs_digest
from ..store import health_file


def run_what_is_due(context: Context, full: bool) -> list[str]:
    """A cycle if one is due or `full` asks for it. Otherwise a poll, and any mail whose pause is over.

    Gives the errors that stand afterwards.
    """
    settings, now = context.settings, context.clock()
    health = health_file.read(context.folder)
    # No timer calls again so soon. Whoever does has mended something, or wants to be sure that nothing is missing.
    is_repeat = now - _last_call(health) < half_interval(settings)
    is_due = full or _cycle_is_due(context, health, now, is_repeat)
    runner, poll_errors = Runner(context, retry_mail_at_once=is_due), []
    if is_due:
        health = runner.cycle()
    elif is_repeat or not settings.watch.enabled:
        health = runner.cycle_if_changed()
    elif health.issued_through:
        health = runner.poll()
        poll_errors = [f"source {name}: {poll.error}" for name, poll in health.polls.items() if poll.error]
    failed_mails = list(runner.failed_mails)
    mail_is_due = not is_due and (health.outbox.next_attempt_at or datetime.max) <= context.clock()
    while mail_is_due or runner.pace.has_put_off_mail:
        health, mail_is_due = runner.retry_mail(), False
        failed_mails += runner.failed_mails
    return _errors(health, poll_errors + failed_mails)


def _last_call(health: Health) -> datetime:
    polls = [poll.tried_at for poll in health.polls.values() if poll.tried_at]
    cycles = [health.last_attempt.began_at] if health.last_attempt else []
    return max(polls + cycles, default=datetime.min)


def _cycle_is_due(context: Context, health: Health, now: datetime, is_repeat: bool) -> bool:
    settings, folder, attempt = context.settings, context.folder, health.last_attempt
    if attempt is None or attempt.inputs_digest != inputs_digest(context) or waiting_files(settings):
        return True
    refresh_at = attempt.began_at + timedelta(hours=settings.watch.cycle_hours)
    due_at = min(refresh_at, next_cycle(settings, attempt.began_at))
    clock_stepped_back = now < _last_call(health)
    if now >= due_at or clock_stepped_back:
        return True
    update_is_due = (health.next_update_at or datetime.max) <= now
    if is_repeat and (health.outbox.waiting or update_is_due):
        return True
    if not health.is_up_to_date(settings, attempt.began_at):
        return is_repeat or now >= attempt.began_at + retry_pause(attempt.number, settings)
    outputs = (folder.working, folder.history, folder.bulletins / "latest.html", folder.bulletins / "index.html")
    return not all(path.exists() for path in outputs)


def _errors(health: Health, others: list[str]) -> list[str]:
    mail_errors = [f"mail to {health.outbox.error}"] if health.outbox.failing else []
    return health.cycle_errors + others + mail_errors
