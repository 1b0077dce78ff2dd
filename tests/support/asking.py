"""Asks `chance` as a program would."""

import json


def ask(site, *words):
    return json.loads(site.ok("chance", "--format", "json", *words))
