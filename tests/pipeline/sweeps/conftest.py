import csv
import os
import subprocess
import sys
import time
from pathlib import Path

import h5py
import psutil
import pytest

import pipeline

HERE = Path(__file__).parent
WORK = "scripted_work:work"
SCRIPT = f"""
import sys
from pathlib import Path
import pipeline
from pipeline.commands.sweep import aloud
{{prelude}}
try:
    with aloud(out := Path({{out!r}})):
        pipeline.sweep(pipeline.make_study({{table!r}}), out, work={WORK!r}, **{{options!r}})
except KeyboardInterrupt:
    sys.exit(130)
except pipeline.WorkError as error:
    sys.exit(str(error))
"""


class Scripted:
    """Sweeps of scripted_work.py. A study has one family for each label, which names its fault."""

    def __init__(self, folder):
        self.folder = folder
        self.out = folder / "out"
        self.processes = []

    def table(self, labels, **keys):
        family = {"kind": "self-affine", "ra_um": {"from": 0.1, "to": 6.4}}
        families = [family | {"label": label} for label in labels]
        return {"design": "random", "count": len(labels), "family": families, **keys}

    def sweep(self, labels, *, out=None, keys=None, jobs=1, **options):
        study = pipeline.make_study(self.table(labels, **keys or {}))
        return pipeline.sweep(study, out or self.out, work=WORK, jobs=jobs, **options)

    def start(self, labels, *, prelude="", **options):
        """The same sweep in a process group of its own, as a terminal would start it."""
        table, out = self.table(labels), str(self.out)
        script = SCRIPT.format(prelude=prelude, table=table, out=out, options=options)
        command = [sys.executable, "-c", script]
        process = psutil.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
        self.processes.append(process)
        return process

    def calls(self):
        """(specimen, process id) for each time that work began."""
        log = self.folder / "calls.log"
        lines = log.read_text().splitlines() if log.exists() else []
        return [tuple(map(int, line.split())) for line in lines]

    def begun(self):
        return sorted(specimen for specimen, _ in self.calls())


@pytest.fixture
def scripted(tmp_path, monkeypatch):
    if sys.platform == "win32":
        pytest.skip("the scripted faults use POSIX signals")
    monkeypatch.syspath_prepend(HERE)
    monkeypatch.setenv("PYTHONPATH", str(HERE), prepend=os.pathsep)
    monkeypatch.setenv("SWEEP_LOG", str(tmp_path))
    scripted = Scripted(tmp_path)
    yield scripted
    for process in scripted.processes:
        if process.poll() is None:
            process.kill()
        process.wait()
        process.stderr.close()


@pytest.fixture(scope="session")
def read_rows():
    def read(path):
        with Path(path).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read


@pytest.fixture(scope="session")
def read_fields():
    """Equal files may differ in their bytes, since h5py 3.11 stamps each group with the time."""

    def read(path):
        with h5py.File(path) as file:
            names = []
            file.visit(names.append)
            arrays = (file[name] for name in names if isinstance(file[name], h5py.Dataset))
            return {array.name: array[()].tolist() for array in arrays}

    return read


@pytest.fixture(scope="session")
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 100
        while not condition():
            assert time.monotonic() < deadline, "the awaited state never came"
            time.sleep(0.01)

    return wait
