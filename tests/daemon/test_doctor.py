"""`doctor`, and what `init` prepares for the first start."""

import os
import shutil
import socket
from datetime import timedelta
from types import SimpleNamespace

from support.catalogue import MAIN, later
from support.mailroom import Mailroom
from support.worlds import Quake, comcat_csv, plain_csv


def findings(output):
    """Each subject's level, and its text with the cure."""
    blocks = output.replace("\n" + " " * 9, " ").split("\n\n")[0].splitlines()
    return {block[9:].partition(":")[0]: (block[:9].strip(), block) for block in blocks}


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_a_sound_installation_passes_with_one_request_no_mail_and_no_change(site, feed, tmp_path, monkeypatch):
    monkeypatch.setenv("QUAKECAST_SMTP_PASSWORD", "right")
    feed.add(Quake("recent", site.now - timedelta(days=1)))
    before = snapshot(site.data)
    with Mailroom(tmp_path, "starttls", password="right") as mailroom:
        site.configure(email=mailroom.settings | {"operators": ["ops@example.org"]})
        found = findings(site.ok("doctor"))
    subjects = ("settings", "data folder", "store", "disk", "source usgs", "clock", "mail")
    assert {subject: level for subject, (level, _) in found.items()} == dict.fromkeys(subjects, "ok")
    assert (len(feed.requests), mailroom.asked_for, snapshot(site.data)) == (1, [], before)


def test_every_problem_is_named_with_its_cure_in_one_pass(site, feed, tmp_path, monkeypatch):
    monkeypatch.setenv("QUAKECAST_SMTP_PASSWORD", "wrong")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=5_000_000))
    feed.clock = lambda: site.now - timedelta(hours=8)
    (site.data / "private" / "working.duckdb").unlink()
    with Mailroom(tmp_path, "starttls", password="right") as mailroom, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        sources = [
            {"name": "usgs", "kind": "comcat", "url": feed.url},
            {"name": "down", "kind": "fdsn", "url": f"http://127.0.0.1:{closed.getsockname()[1]}", "optional": True},
            {"name": "drop", "kind": "folder", "path": "missing"},
        ]
        site.configure(sources=sources, email=mailroom.settings | {"operators": ["ops@example.org"]})
        output = site.fails("doctor")
    found = findings(output)
    for subject, level, words in [
        ("store", "PROBLEM", "quakecast restore"),
        ("disk", "PROBLEM", "5 MB are free"),
        ("source down", "warning", "HTTPS_PROXY"),
        ("source drop", "PROBLEM", "install -d"),
        ("clock", "PROBLEM", "480 minutes ahead of usgs"),
        ("mail", "PROBLEM", "app password"),
    ]:
        assert found[subject][0] == level and words in found[subject][1]
    assert "5 problems found" in output


def test_a_user_without_roots_rights_is_told_what_is_closed(site):
    unprivileged = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
    lock = site.data / "private" / "store.lock"
    lock.touch()
    for path, words in ((lock, "chown -R"), (site.data, "cannot look into the data folder")):
        path.chmod(0)
        exit_code = site.spawn("doctor", "--offline", prefix=unprivileged).wait()
        path.chmod(0o700)
        assert exit_code == 1 and f"cannot write {path}\n" in site.log and words in site.log
    assert "no history yet" not in site.log and "Traceback" not in site.log


def test_a_proxy_is_used_and_named_without_its_login(empty, feed, monkeypatch):
    proxy = feed.url.split("/")[2]  # the stand-in answers whatever host a request names
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", f"http://me:secret@{proxy}")
    feed.clock = lambda: empty.now
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        empty.configure(
            sources=[{"name": "usgs", "kind": "comcat", "url": f"http://127.0.0.1:{closed.getsockname()[1]}"}]
        )
        output = empty.ok("doctor")
    assert f"through the proxy {proxy}" in output and "secret" not in output
    assert len(feed.requests) == 1 and not empty.data.exists()


def test_a_missing_source_folder_does_not_stop_the_service_and_init_says_what_to_run(empty, tmp_path):
    empty.configure(sources=[{"name": "drop", "kind": "folder", "path": "etc/../new files"}])
    printed = empty.ok("init", tmp_path / "etc")
    for unit in ("quakecast.service", "quakecast-run.service"):
        assert f'\nReadWritePaths={empty.data} "-{tmp_path}/new files"\n' in (tmp_path / "etc" / unit).read_text()
    assert f"-m 0770 '{tmp_path}/new files'" in printed and "systemctl daemon-reload" in printed


def test_doubles_from_an_import_are_pointed_to(empty, tmp_path):
    empty.ok("import", comcat_csv(tmp_path / "first.csv", [MAIN]))
    empty.ok("import", plain_csv(tmp_path / "second.csv", [later(MAIN, 7200)]))
    level, text = findings(empty.ok("doctor"))["catalogue"]
    assert level == "warning" and "1 from second.csv" in text and "FROM possible_duplicates" in text


def test_the_units_load_no_credential_when_the_password_has_another_way_in(empty):
    def loads_credential():
        empty.ok("init", empty.folder)
        return "\nLoadCredential=" in (empty.folder / "quakecast.service").read_text()

    empty.configure(email={"username": "me", "password_file": "password"})
    assert not loads_credential()
    empty.configure(email={"password_file": None})
    assert loads_credential()
    (empty.folder / "environment").write_text("QUAKECAST_SMTP_PASSWORD=secret\n")
    assert not loads_credential()
