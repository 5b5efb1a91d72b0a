"""``roughkt fit``: fit a surrogate to a table, and score it on surfaces that it never saw."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import pipeline
import surrogate
from pipeline import console
from pipeline.commands.arguments import Commands, add_command, finite, given, positive, whole_number
from pipeline.commands.files import check_output
from pipeline.commands.predict import add_where_option
from pipeline.errors import InputError
from surrogate import limits

SEARCH: dict[str, Any] = {"layer": ["mlp", "rbf"], "hidden": [2, 3, 5, 8, 12]}
SETTINGS = (
    *("target", "inputs", "linear", "input_offset", "target_offset", "where", "folds", "seed"),
    *("split", "group", "draws", "burn_in", "chains", "hidden", "layer", "restarts", "max_iter"),
)


def register(commands: Commands) -> None:
    summary = "fit a surrogate to a table"
    kinds = commands.add_parser("fit", help=summary, description=summary).add_subparsers(
        title="models", metavar="MODEL", dest="kind", required=True
    )
    _add_gibbs_options(_add_kind(kinds, "gibbs", "a power law, by Gibbs sampling"))
    _add_network_options(_add_kind(kinds, "ann", "a small network, beside multiple regression"))
    _add_kind(kinds, "regression", "multiple regression, with its analysis of variance")


def _add_kind(kinds: Commands, name: str, summary: str) -> argparse.ArgumentParser:
    parser = add_command(kinds, name, handle, summary)
    add = parser.add_argument
    add("table", type=Path, help="a CSV or xlsx table, such as a sweep's dataset.csv")
    add("--out", type=Path, metavar="MODEL.json", help="save the model")
    add("--report", type=Path, metavar="OUT.html", help="write a page about the fit")
    add("--seed", type=whole_number(0), default=0, help="default 0")
    add("--target", default="kt", metavar="COLUMN", help="the column to predict (default kt)")
    add("--inputs", nargs="+", metavar="COLUMN", help="default: Ra, Ry, Rz and ρ, or Sa, Sq…")
    add("--linear", nargs="*", metavar="COLUMN", help="take no log of these (of any, if none)")
    add("--input-offset", type=finite, metavar="X", help="use ln(input − X) (default 0)")
    add("--target-offset", type=finite, metavar="X", help="use ln(target − X) (1 for Kt and Kf)")
    scoring = parser.add_mutually_exclusive_group().add_argument
    scoring("--folds", type=whole_number(2), help="of cross-validation (default 10)")
    scoring("--split", action="store_true", help="fit without a dataset's test rows; score on them")
    add(
        "--group",
        metavar="COLUMN",
        help="rows that share its value are one surface, and are held out together; or none "
        "(default: the column surface, or what the table shows)",
    )
    add_where_option(parser)
    return parser


def _add_gibbs_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    gamma: dict[str, Any] = {"type": positive, "nargs": 2, "metavar": ("SHAPE", "RATE")}
    add("--draws", type=whole_number(1, limits.MOST_DRAWS), help="in each chain (default 10000)")
    add("--burn-in", type=whole_number(0), help="draws dropped from each chain (default 500)")
    add("--chains", type=whole_number(1, limits.MOST_CHAINS), help="default 4")
    add("--prior", metavar="learned|MODEL.json", help="start from our solutions, or from a model")
    add("--noise-prior", **gamma, help="Gamma prior of the noise's precision (default 1e-3 1e-5)")
    add("--weight-prior", **gamma, help="Gamma prior of a weight's precision (default 1 100)")
    add(
        "--experiments",
        type=whole_number(1, limits.MOST_EXPERIMENTS),
        default=1000,
        help="five-row fits in the report",
    )


def _add_network_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--hidden", type=whole_number(1), nargs="+", help="hidden units; several are searched")
    add("--layer", choices=SEARCH["layer"], nargs="+", help="default mlp; both are searched")
    add("--search", action="store_true", help="search MLP and RBF networks of 2 to 12 units")
    add("--restarts", type=whole_number(1, limits.MOST_RESTARTS), help="random starts (default 3)")
    add(
        "--max-iter",
        type=whole_number(1, limits.MOST_STEPS),
        help="steps from each start (default 500)",
    )


def handle(arguments: argparse.Namespace) -> int:
    prior = getattr(arguments, "prior", None)
    inputs = (arguments.table, Path(prior) if prior else None)
    check_output(arguments.out, ".json", *inputs)
    check_output(arguments.report, ".html", *inputs)
    fit = pipeline.fit(arguments.kind, arguments.table, **_settings(arguments))
    result, lines = fit.summary(), [fit.text()]
    if arguments.out:
        result["model"] = fit.save(arguments.out)
        lines.append(f"Model: {arguments.out}")
    if arguments.report:
        result["report"] = pipeline.write_fit_report(fit, arguments.report)
        lines.append(f"Report: {arguments.report}")
    console.show(result, "\n\n".join(lines), as_json=arguments.json)
    return 0 if result.get("converged", True) else 1


def _settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """What was asked for. The estimators hold the defaults."""
    settings = given(arguments, [name for name in SETTINGS if name in arguments])
    if arguments.kind == "gibbs":
        experiments = arguments.experiments if arguments.report else None
        return settings | {"prior": _prior(arguments), "experiments": experiments}
    return SEARCH | settings if getattr(arguments, "search", False) else settings


def _prior(arguments: argparse.Namespace) -> surrogate.Prior:
    prior = surrogate.Prior()
    if arguments.prior == "learned":
        prior = surrogate.learned_prior()
    elif arguments.prior:
        if not Path(arguments.prior).is_file():
            raise InputError(f"--prior is {arguments.prior!r}. Give `learned` or a saved model.")
        prior = surrogate.learned_prior(surrogate.load_model(arguments.prior))
    if noise := arguments.noise_prior:
        prior = replace(prior, noise_shape=noise[0], noise_rate=noise[1])
    if weight := arguments.weight_prior:
        prior = replace(prior, weight_shape=weight[0], weight_rate=weight[1])
    return prior
