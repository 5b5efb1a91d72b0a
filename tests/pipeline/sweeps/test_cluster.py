"""A real Dask scheduler and two worker processes, all on loopback."""

import json
import os
import re
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest

import pipeline
from pipeline.sweeps import cluster as dask_pool

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@dataclass
class Cluster:
    address: str
    scheduler: psutil.Popen
    workers: list[psutil.Popen]


@pytest.fixture
def cluster(scripted, tmp_path, wait_until):
    """One worker has a nanny and is a daemon, as under SLURM. Each has a folder of its own."""
    processes = []

    def start(name, *arguments):
        (tmp_path / name).mkdir()
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path / name)}
        processes.append(
            psutil.Popen(command, cwd=tmp_path / name, env=environment, stderr=subprocess.DEVNULL)
        )

    announcement = tmp_path / "scheduler.json"
    try:
        start("scheduler", "scheduler", "--port", 0, "--scheduler-file", announcement)
        wait_until(lambda: announcement.exists() and announcement.read_text().endswith("}"))
        address = json.loads(announcement.read_text())["address"]
        start("first", "worker", address, "--nthreads", 1, "--nanny")
        start("second", "worker", address, "--nthreads", 1, "--no-nanny")
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=100)
        yield Cluster(address, processes[0], processes[1:])
    finally:
        for process in processes:
            if process.poll() is None:
                for member in [process, *process.children()]:
                    member.kill()
            process.wait()


def test_dask_gives_the_rows_of_one_job_whatever_dies(
    cluster, scripted, read_fields, tmp_path, wait_until
):
    for process in [cluster.scheduler, *cluster.workers, *cluster.workers[0].children()]:
        assert {each.laddr.ip for each in process.net_connections()} <= {"127.0.0.1"}

    labels, count = ["slow"] * 8 + ["dies once"], 45
    with ThreadPoolExecutor() as threads:
        options = {"count": count, "fields": True}
        running = threads.submit(scripted.sweep, labels, scheduler=cluster.address, **options)
        wait_until(lambda: len({pid for number, pid in scripted.calls() if number < 9}) == 2)
        victim = next(
            dask_worker
            for number, pid in scripted.calls()
            if psutil.pid_exists(pid)
            and Path((dask_worker := psutil.Process(pid).parent()).cwd()).name == "second"
        )
        victim.kill()
        assert len(scripted.calls()) < count
        result = running.result()

    local = scripted.sweep(labels, out=tmp_path / "local", **options)
    assert (result.rows, result.failures) == (count, ())
    assert result.dataset.read_bytes() == local.dataset.read_bytes()
    assert read_fields(result.fields) == read_fields(local.fields)


def test_the_loss_of_the_last_worker_is_told_and_the_wait_has_an_end(
    cluster, scripted, read_rows, wait_until, monkeypatch, capsys
):
    monkeypatch.setattr(dask_pool, "RECOUNT_S", 0.05)
    options = {"count": 1000, "scheduler": cluster.address, "worker_wait_s": 1}
    with ThreadPoolExecutor() as threads:
        running = threads.submit(scripted.sweep, ["slow"], **options)
        wait_until(lambda: len(scripted.calls()) > 8)
        for worker in cluster.workers:  # as SLURM does at the walltime
            for member in [worker, *worker.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        with pytest.raises(pipeline.WorkError, match=r"no workers for \d+ s.*Start workers"):
            running.result()
    assert "The last worker has left" in capsys.readouterr().err
    assert len(read_rows(scripted.out / "dataset.csv")) >= 4


def test_hangs_are_caught_and_a_lost_scheduler_is_told(
    cluster, scripted, tmp_path, wait_until, monkeypatch
):
    keys = {"timeout_s": 1, "attempts": 1}
    result = scripted.sweep(["hangs", "sound"], keys=keys, scheduler=cluster.address)
    assert (result.rows, [failure["cause"] for failure in result.failures]) == (1, ["timeout"])

    monkeypatch.setattr(dask_pool, "CONNECT_S", 2)
    with ThreadPoolExecutor() as threads:
        running = threads.submit(
            scripted.sweep, ["hangs"], out=tmp_path / "lost", scheduler=cluster.address
        )
        wait_until(lambda: len(scripted.calls()) == 3)
        cluster.scheduler.kill()
        with pytest.raises(pipeline.WorkError, match="Check that it is up"):
            running.result()


def test_an_address_where_nothing_listens_is_bad_input(roughkt, tmp_path, monkeypatch):
    monkeypatch.setattr(dask_pool, "CONNECT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        outcome = roughkt("sweep", "--out", tmp_path, "--scheduler", address)
    assert outcome.status == 2
    assert f"No Dask scheduler answers at {address}" in outcome.err


def test_every_recipe_keeps_the_dashboard_on_loopback_and_slurm_has_room_for_a_map(root):
    recipes = [
        (root / name).read_text("utf-8") for name in ("docs/cluster.md", "docker/compose.yaml")
    ]
    commands = re.findall(r"dask (?:scheduler|worker) .*", "\n".join(recipes))
    assert ["--dashboard-address 127.0.0.1:" in command for command in commands] == [True] * 4
    assert all("--host 127.0.0.1" in command for command in commands[:2])

    arguments = re.search(r"SLURMCluster(\(.*?\)) as cluster", recipes[0], re.DOTALL)[1]
    slurm = eval(f"dict{arguments}")
    assert slurm["memory"] == "3GB"
    assert slurm["scheduler_options"]["dashboard_address"].startswith("127.0.0.1:")
    assert slurm["worker_extra_args"] == ["--dashboard-address", "127.0.0.1:0"]
