"""A sweep that is killed, interrupted, crowded or out of space."""

import os
import random
import signal
import time

import psutil
import pytest

import pipeline
from pipeline.sweeps.folder import read_store


def stored(folder):
    with read_store(folder) as store:
        return store.finished_ids()


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_kills_change_nothing_and_repeat_nothing(scripted, read_fields, tmp_path, wait_until):
    moments, count = random.Random(1), 60
    for _ in range(5):
        calls = len(scripted.calls())
        finished = stored(scripted.out) if calls else set()
        process = scripted.start(["slow"], count=count, jobs=2, fields=True)
        wait_until(lambda calls=calls: len(scripted.calls()) > calls)
        time.sleep(moments.uniform(0, 0.12))
        process.kill()
        process.communicate()  # the workers share its standard error, so they have gone too
        assert not finished & {specimen for specimen, _ in scripted.calls()[calls:]}

    resumed = scripted.sweep(["slow"], count=count, jobs=2, fields=True)
    left_alone = scripted.sweep(["slow"], count=count, out=tmp_path / "alone", fields=True)
    assert 0 < resumed.solved < count
    assert resumed.dataset.read_bytes() == left_alone.dataset.read_bytes()
    assert read_fields(resumed.fields) == read_fields(left_alone.fields)


def test_a_killed_sweep_leaves_no_worker_behind(scripted, wait_until):
    process = scripted.start(["hangs", "hangs"], jobs=2)
    wait_until(lambda: len(scripted.calls()) == 2)
    children = [child.pid for child in process.children(recursive=True)]
    assert {pid for _, pid in scripted.calls()} <= set(children)

    process.kill()
    wait_until(lambda: all(map(is_gone, children)))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_rows_and_says_how_to_resume(
    scripted, read_rows, wait_until, number
):
    prelude = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    process = scripted.start(["sound", "hangs"], jobs=1, prelude=prelude)
    wait_until(lambda: len(scripted.calls()) == 2 and stored(scripted.out))
    os.killpg(process.pid, number)

    _, errors = process.communicate(timeout=100)  # the hang would outlast this
    assert process.returncode == 130
    assert "Run the same command again to resume" in errors
    assert "Traceback" not in errors
    assert [row["specimen"] for row in read_rows(scripted.out / "dataset.csv")] == ["1"]


def test_a_second_process_is_refused(scripted, wait_until):
    scripted.start(["hangs"], jobs=1)
    wait_until(scripted.calls)
    with pytest.raises(pipeline.InputError, match="Another sweep is running"):
        scripted.sweep(["hangs"])


def test_a_full_disk_gives_a_clear_error_and_damages_nothing(scripted, tmp_path):
    earlier = scripted.sweep(["sound"], count=3).dataset.read_bytes()
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))"
    process = scripted.start(["sound"], count=90, jobs=1, prelude=limit)

    _, errors = process.communicate()
    assert process.returncode == 1
    assert "free space" in errors
    assert "Traceback" not in errors
    assert (scripted.out / "dataset.csv").read_bytes().startswith(earlier)
    resumed = scripted.sweep(["sound"], count=90)
    assert 0 < resumed.solved < 87
    whole = scripted.sweep(["sound"], count=90, out=tmp_path / "whole")
    assert resumed.dataset.read_bytes() == whole.dataset.read_bytes()


def test_fields_that_are_cut_short_leave_the_earlier_file_whole(scripted):
    earlier = scripted.sweep(["sound"], count=3, fields=True).fields.read_bytes()
    size = len(earlier) - 100
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"
    process = scripted.start(["sound"], count=3, prelude=limit)

    _, errors = process.communicate()
    assert process.returncode == 1
    assert errors.startswith(f"Cannot write {scripted.out / 'fields.h5'}: File too large")
    assert (scripted.out / "fields.h5").read_bytes() == earlier
    assert not list(scripted.out.glob(".*"))
