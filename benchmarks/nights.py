"""Plays random nights of earthquakes and failures, and checks the laws of their mails. Exits 1 on a breach.

PYTHONPATH=tests .venv/bin/python benchmarks/nights.py --nights 40
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from support.bureau import OPERATOR, build, open_bureau
from support.nights import READERS, Night


def play(folder: Path, seed: int, options: argparse.Namespace) -> bool:
    """Plays one night, and says whether no breach was found."""
    with tempfile.TemporaryDirectory() as scratch, open_bureau(Path(scratch), copy_of=folder) as bureau:
        night = Night(bureau, seed, options.polls, options.language)
        night.play()
        breaches = list(night.broken_laws()) if options.language == "en" else []
        print(f"seed {seed}: {len(bureau.mailroom.mails)} mails, {len(breaches)} breaches", flush=True)
        if breaches:
            print(*night.story, *breaches, sep="\n", flush=True)
        if options.mails:
            options.mails.mkdir(parents=True, exist_ok=True)
            for number, mail in enumerate([*bureau.mails(READERS[0]), *bureau.mails(OPERATOR)]):
                (options.mails / f"{options.language}-{seed}-{number:02}.eml").write_bytes(mail.as_bytes())
    return not breaches


def main() -> None:
    """Plays the nights that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--polls", type=int, default=10, help="the length of a night, at ten minutes each")
    parser.add_argument("--language", choices=["en", "zh"], default="en")
    parser.add_argument("--mails", type=Path, help="a folder for one reader's and the operator's mails")
    options = parser.parse_args()
    os.environ["NO_PROXY"] = "127.0.0.1"
    with tempfile.TemporaryDirectory() as folder:
        build(Path(folder))
        seeds = range(options.first_seed, options.first_seed + options.nights)
        kept = [play(Path(folder), seed, options) for seed in seeds]
    is_judged = options.language == "en"
    print(f"{sum(kept)} of {len(kept)} nights kept the laws" if is_judged else "Only English mails are judged")
    sys.exit(not all(kept))


if __name__ == "__main__":
    main()
