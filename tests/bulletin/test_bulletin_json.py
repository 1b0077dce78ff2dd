"""The bulletin's JSON is held to its published schema."""

import json
import runpy
from datetime import datetime

import pytest
from jsonschema import Draft202012Validator

from support.bulletins import bulletin_json_of
from support.worlds import ROOT, Quake

SCHEMA_FILE = ROOT / "docs" / "bulletin.schema.json"


def errors_in(bulletin_json):
    """By the schema with its objects closed, so that a key which it does not publish is an error too."""
    schema = json.loads(SCHEMA_FILE.read_text())
    for definition in (schema, *schema["$defs"].values()):
        if "properties" in definition:
            definition["additionalProperties"] = False
    return [
        f"{error.json_path}: {error.message[-200:]}"
        for error in Draft202012Validator(schema).iter_errors(bulletin_json)
    ]


def test_the_published_schema_is_that_of_the_types():
    script = runpy.run_path(str(ROOT / "scripts" / "make_schema.py"))
    assert SCHEMA_FILE.read_text() == script["schema_text"](), "run python scripts/make_schema.py"
    Draft202012Validator.check_schema(script["schema"]())


def test_a_bulletin_of_the_real_catalogue_fits_it(demo):
    bulletin_json = bulletin_json_of(demo.context(), "2008-05-21")
    assert (
        bulletin_json["closed"]["earthquakes"] and bulletin_json["places"]["listed"] and bulletin_json["index_targets"]
    )
    assert errors_in(bulletin_json) == []


def test_a_live_bulletin_with_news_and_a_correction_fits_it(site, feed):
    feed.add(Quake("false", datetime(2020, 1, 9), 31.6, 104.2, 7.9))
    feed.add(Quake("true", datetime(2020, 1, 10), magnitude=6.6))
    site.at("2020-01-11T01:00").ok("run")
    site.at("2020-01-11T07:00")
    feed.revise("false", magnitude=5.0)
    site.ok("run")
    bulletin_json = site.twin()
    assert bulletin_json["correction"] and bulletin_json["news"]["sequences"]
    assert errors_in(bulletin_json) == []
    # The places follow the corrected map, as the headline does.
    first = site.twin("2020-01-11")
    assert (
        bulletin_json["places"]["listed"][0]["sizes"][0]["probability"]
        < first["places"]["listed"][0]["sizes"][0]["probability"]
    )


@pytest.mark.parametrize(
    "spoil",
    [
        lambda bulletin_json: bulletin_json["chances"][0].pop("periods"),
        lambda bulletin_json: bulletin_json["forecasts"][0]["detail"].pop("layers"),
        lambda bulletin_json: bulletin_json["evidence"]["scorecard"][0].update(unpublished=1),
    ],
)
def test_a_wrong_bulletin_does_not_fit_it(site, spoil):
    bulletin_json = site.twin()
    spoil(bulletin_json)
    assert len(errors_in(bulletin_json)) == 1
