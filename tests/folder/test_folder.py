import errno
import json
import os
import signal
from itertools import count
from pathlib import Path

import pytest

from lidarplan.errors import InputError
from lidarplan.export.formats import export_plan, write_plan
from lidarplan.folder.manifest import MANIFEST, fingerprint
from lidarplan.folder.write import write_files
from tests.hand_plans import hand_plan

OLD = {"a.txt": b"old a", "b.txt": b"old b", "stale.txt": b"old c"}
NEW = {"a.txt": b"new a", "b.txt": b"new b", "fresh.txt": b"new d"}


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def break_call(monkeypatch, owner, name, number, fault):
    """Makes one call of a function meet a fault first."""
    real, calls = getattr(owner, name), count(1)

    def broken(*args, **keys):
        if next(calls) == number:
            fault()
        return real(*args, **keys)

    monkeypatch.setattr(owner, name, broken)


def failure(code):
    def fail():
        raise OSError(code, os.strerror(code))

    return fail


@pytest.fixture
def ctrl_c():
    """Background jobs start with Ctrl-C ignored."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, handler)


# Four files are written; four are moved aside and four moved in.
STEPS = [(os, "fsync", n) for n in range(1, 5)] + [(Path, "replace", n) for n in range(1, 9)]


@pytest.mark.parametrize("step", STEPS)
def test_a_full_disk_at_any_step_leaves_the_earlier_output(tmp_path, monkeypatch, step):
    write_files(tmp_path, OLD)
    before = contents(tmp_path)
    break_call(monkeypatch, *step, failure(errno.ENOSPC))
    with pytest.raises(InputError, match=r"No space left.*Nothing there has changed"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("step", STEPS)
def test_ctrl_c_at_any_step_leaves_the_earlier_output(tmp_path, monkeypatch, ctrl_c, step):
    write_files(tmp_path, OLD)
    before = contents(tmp_path)
    break_call(monkeypatch, *step, ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == before
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_read_only_folder_is_a_clear_error(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    before = contents(tmp_path)
    break_call(monkeypatch, os, "mkdir", 2, failure(errno.EROFS))  # File modes would not stop root.
    with pytest.raises(InputError, match="Read-only"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == before


def test_a_failed_first_write_leaves_no_folder(tmp_path, monkeypatch):
    break_call(monkeypatch, os, "fsync", 1, failure(errno.ENOSPC))
    with pytest.raises(InputError):
        write_files(tmp_path / "job" / "out", NEW)
    assert contents(tmp_path) == {}


def test_a_failed_roll_back_keeps_the_earlier_files_and_says_where(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    for number in (7, 7):
        break_call(monkeypatch, Path, "replace", number, failure(errno.EIO))
    with pytest.raises(InputError, match="earlier ones are kept in"):
        write_files(tmp_path, NEW)
    assert set(OLD.values()) <= {path.read_bytes() for path in tmp_path.glob(".lidarplan-*/*")}


def test_a_new_plan_removes_the_old_ones_sorties_and_exports_but_no_other_file(tmp_path):
    old = hand_plan(sorties=3)
    write_plan(old, None, tmp_path, ["fpl"])
    export_plan(old, None, tmp_path, ["kml"])
    (tmp_path / "notes.txt").write_text("mine")
    written = write_plan(hand_plan(sorties=2), None, tmp_path, ["fpl"])
    assert {path.name for path in written.removed} == {"sortie-3.fpl", "plan.kml"}
    assert set(contents(tmp_path)) == {MANIFEST, "plan.json", "sortie-1.fpl", "sortie-2.fpl", "user.wpt", "notes.txt"}
    assert written.warnings == ()


def test_an_edited_stale_file_stays_and_is_warned_of_on_every_run(tmp_path):
    write_files(tmp_path, OLD)
    (tmp_path / "stale.txt").write_text("edited")
    for _ in range(2):
        (warning,) = write_files(tmp_path, NEW).warnings
        assert "stale.txt is out of date" in warning
    assert (tmp_path / "stale.txt").read_text() == "edited"


def test_line_ends_changed_by_git_are_no_edit(tmp_path):
    write_files(tmp_path, {"stale.txt": b"a\nb\n"})
    (tmp_path / "stale.txt").write_bytes(b"a\r\nb\r\n")
    assert write_files(tmp_path, NEW).removed == (tmp_path / "stale.txt",)


def test_an_export_replaces_only_its_own_formats_files(tmp_path):
    plan = hand_plan()
    write_plan(plan, None, tmp_path, ["kml"])
    export_plan(plan, None, tmp_path, ["fpl"], max_waypoints=7)
    assert export_plan(plan, None, tmp_path, ["fpl"]).warnings == ()
    assert set(contents(tmp_path)) == {MANIFEST, "plan.json", "plan.kml", "sortie-1.fpl", "user.wpt"}


def test_an_export_does_not_mix_two_plans_unseen(tmp_path):
    write_plan(hand_plan(lines=2), None, tmp_path / "two")
    with pytest.raises(InputError, match="holds another plan"):
        export_plan(hand_plan(), None, tmp_path / "two", ["kml"])
    export_plan(hand_plan(lines=2), None, tmp_path / "card", ["fpl"])
    warning, _ = export_plan(hand_plan(), None, tmp_path / "card", ["kml"]).warnings
    assert "sortie-1.fpl comes from another plan" in warning


def test_someone_elses_file_is_not_written_over(tmp_path):
    (tmp_path / "plan.json").write_text('{"holiday": "Rome"}')
    with pytest.raises(InputError, match="was not written by lidarplan"):
        write_plan(hand_plan(), None, tmp_path)
    assert contents(tmp_path) == {"plan.json": b'{"holiday": "Rome"}'}


def test_an_input_is_not_written_over_even_where_lidarplan_wrote_it(tmp_path):
    write_plan(hand_plan(), None, tmp_path)
    inputs = [{"path": "plan.json", "sha256": fingerprint((tmp_path / "plan.json").read_bytes())}]
    with pytest.raises(InputError, match="is an input of this plan"):
        write_plan(hand_plan(inputs=inputs), None, tmp_path)


@pytest.mark.parametrize("manifest", [None, "<<<<<<< HEAD"])
def test_a_folder_without_a_usable_manifest_is_planned_again_and_loses_nothing(tmp_path, manifest):
    old = hand_plan(sorties=2)
    write_plan(old, None, tmp_path, ["fpl", "csv"])
    (tmp_path / MANIFEST).write_text(manifest) if manifest else (tmp_path / MANIFEST).unlink()
    export_plan(old, None, tmp_path, ["kml"])
    (warning,) = write_plan(hand_plan(), None, tmp_path, ["fpl", "csv"]).warnings
    assert "sortie-2.fpl is not known to belong" in warning
    assert (tmp_path / "sortie-2.fpl").exists()


@pytest.mark.parametrize("name", ["../x", "/x", "sub/x", "sub\\x", "C:x", "..", "", MANIFEST])
def test_a_name_that_is_not_plain_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="not a plain file name"):
        write_files(tmp_path / "out", {name: b""})


def test_links_and_manifests_that_point_outside_touch_nothing_there(tmp_path):
    outside, folder = tmp_path / "outside.txt", tmp_path / "out"
    outside.write_bytes(b"old c")
    write_files(folder, OLD)
    for name in ("stale.txt", MANIFEST):
        (folder / name).unlink()
        (folder / name).symlink_to(outside)
    with pytest.raises(InputError, match="is a link"):
        write_files(folder, OLD)
    write_files(folder, {"other.txt": b""})
    entry = {"sha256": fingerprint(b"old c"), "format": "", "plan": ""}
    (folder / MANIFEST).write_text(json.dumps({"files": {"../outside.txt": entry}}))
    write_files(folder, {"more.txt": b""})
    assert outside.read_bytes() == b"old c"


def test_a_file_in_place_of_the_folder_is_a_clear_error(tmp_path):
    (tmp_path / "out").touch()
    with pytest.raises(InputError, match="is a file"):
        write_files(tmp_path / "out", NEW)


def test_files_are_staged_in_a_folder_as_open_as_their_own(tmp_path, monkeypatch):
    """On Windows they keep its permissions when they are moved."""
    modes = []
    break_call(monkeypatch, Path, "replace", 1, lambda: modes.extend(p.stat().st_mode for p in tmp_path.glob("out/.*")))
    write_files(tmp_path / "out", NEW)
    assert modes == [(tmp_path / "out").stat().st_mode]
