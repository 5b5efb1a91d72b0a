"""Make results/, meshes/, the shipped models and the README's pictures again.

Usage: python scripts/remake.py [PART ...]

With no PART, all are made, which takes hours. A part that was stopped resumes its sweeps.
"""

import argparse
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from fem.writing import replacing

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "roughkt-out" / "remake"


def default(work: Path) -> None:
    """The 41 default specimens, their two models, and the learned prior."""
    roughkt("run --out .", work)
    for name in ("dataset.csv", "gibbs.json", "ann.json"):
        publish(work / name, f"results/default/{name}")
    publish(work / "gibbs.json", "surrogate/data/default-gibbs.json")


def estimate(work: Path) -> None:
    """The rows that train and score `roughkt estimate`, and its models."""
    folder = "results/estimate"
    sweep(f"{folder}/study.toml", f"{folder}/dataset.csv", work)
    sweep(f"{folder}/study.toml", f"{folder}/unseen.csv", work, "--seed 11 --count 1440")
    python("scripts/solve_estimate_maps.py")
    python("scripts/train_estimate.py")


def shafts(work: Path) -> None:
    """The smooth notches, the networks of `shaft --fast`, and our columns of Ozkan's table."""
    for shape in ("fillet", "groove", "hole"):
        folder = f"results/shafts/{shape}"
        sweep(f"{folder}/study.toml", f"{folder}/dataset.csv", work / shape)
    python("scripts/train_shaft_networks.py")
    python("scripts/solve_ozkan_table.py")


def product_rule(work: Path) -> None:
    """The rough notches behind docs/product-rule.md, and its picture."""
    sweep("pipeline/studies/product-rule.toml", "results/product-rule/dataset.csv", work)
    python("scripts/draw_product_rule.py")


def accuracy(work: Path) -> None:
    """The tests of the error estimate, for profiles, for maps and on hard cases."""
    python("benchmarks/accuracy.py")
    python("benchmarks/map_accuracy.py")
    python("benchmarks/hard_case_accuracy.py")


def part_size(work: Path) -> None:
    """The test of the worst Kt and Kf to expect in a whole part."""
    runs = {"traces": "", "maps": "--count 60 --first-seed 31000", "kf": "--count 60"}
    for name, options in runs.items():
        python(f"benchmarks/part_size.py {name} {options} --out results/part-size/{name}.csv")


def meshes(work: Path) -> None:
    """The small examples in meshes/."""
    for command in (
        "generate --amplitude 5 --wavelength 100 --length 200 --out sinusoid.csv",
        "solve sinusoid.csv --depth 200 --export sinusoid.vtu --export sinusoid.msh "
        "--export sinusoid.inp",
        "generate --ra 1.6 --seed 1 --length 1000 --longest 250 --out ground.csv",
        "solve ground.csv --export ground-k.csv",
        "shaft groove --load tension -D 30 -d 20 -r 2 --export groove.inp",
    ):
        roughkt(command, work)
    for made in work.iterdir():
        publish(made, f"meshes/{made.name}")


def pictures(work: Path) -> None:
    """docs/stress.png and docs/convergence.png."""
    python("scripts/draw_pictures.py")


PARTS: dict[str, Callable[[Path], None]] = {
    part.__name__.replace("_", "-"): part
    for part in (default, estimate, shafts, product_rule, accuracy, part_size, meshes, pictures)
}


def sweep(study: str, name: str, work: Path, options: str = "") -> None:
    """Sweep a study, and publish its dataset as ``name``."""
    folder = work / Path(name).stem
    roughkt(f"sweep {shlex.quote(str(ROOT / study))} --out . {options}", folder)
    publish(folder / "dataset.csv", name)


def roughkt(command: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    print(f"$ roughkt {command}", flush=True)
    subprocess.run(
        [sys.executable, "-m", "pipeline", *shlex.split(command)], cwd=folder, check=True
    )


def python(command: str) -> None:
    print(f"$ python {command}", flush=True)
    subprocess.run([sys.executable, *shlex.split(command)], cwd=ROOT, check=True)


def publish(made: Path, name: str) -> None:
    """What it replaces is in version control, so no backup is kept."""
    with replacing(ROOT / name, is_earlier=lambda _: True) as aside:
        shutil.copyfile(made, aside)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name:14}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    names = parser.parse_args().parts or list(PARTS)
    if unknown := [name for name in names if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}. Choose among {', '.join(PARTS)}.")
    for name in names:
        try:
            PARTS[name](WORK / name)
        except subprocess.CalledProcessError:
            sys.exit(
                f"The part {name!r} failed, as said above. Its work so far is in {WORK / name}."
            )
        shutil.rmtree(WORK / name, ignore_errors=True)


if __name__ == "__main__":
    main()
