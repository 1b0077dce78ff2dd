"""`serve` without its process, under the site's clock."""

from datetime import datetime

from quakecast.jobs.due import cycle_time
from quakecast.jobs.runner import Runner


class Daemon:
    def __init__(self, context):
        self.runner, self._context, self._occasion = Runner(context), context, "full"

    def start_work(self):
        self.runner.start_due_work(self._occasion)
        self._occasion = "tick"

    def tick(self):
        """Does all that is due. The limit only keeps a broken test from hanging."""
        self.start_work()
        assert self.runner.wait(300)

    @property
    def health(self):
        return self.runner.worker.health()

    @property
    def cycle_at(self):
        return cycle_time(self.health, self._context.settings)

    @property
    def mail_at(self):
        return self.health.outbox.next_attempt_at or datetime.max
