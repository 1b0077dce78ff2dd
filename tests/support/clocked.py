"""quakecast with its clock read from a file: clocked.py CLOCK_FILE ARGUMENTS...

With KILL_AT=n it is killed just before its nth write; KILL_AT=0 counts the writes.
"""

import atexit
import os
import signal
import sys
from datetime import datetime
from itertools import count
from pathlib import Path

from quakecast.daemon.cli import main


def kill_at(fatal):
    from quakecast.store.connection import Store

    writes = count(1)

    def watched(function):
        def call(*arguments):
            if next(writes) == fatal:
                os.kill(os.getpid(), signal.SIGKILL)
            return function(*arguments)

        return call

    Store.insert, Store.transaction = watched(Store.insert), watched(Store.transaction)
    Path.replace = watched(Path.replace)
    atexit.register(lambda: print(f"writes: {next(writes) - 1}"))


if "KILL_AT" in os.environ:
    kill_at(int(os.environ["KILL_AT"]))
clock_file = Path(sys.argv.pop(1))
main(lambda: datetime.fromisoformat(clock_file.read_text()))
