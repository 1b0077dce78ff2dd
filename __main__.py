"""`python -m quakecast`."""

from .daemon.cli import main

main()
