"""The options of a load, which the steps of ``fatigue`` share."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

import surrogate
from pipeline.commands.arguments import finite, given, positive, refuse
from pipeline.commands.files import faults_in

CONDITIONS = {"frequency": "frequency_hz", "temperature": "temperature_k"}
KINETICS = {
    "activation_energy": "activation_kj_mol",
    "time_constant": "time_constant_s",
    "gas_constant": "gas_constant_kj_mol_k",
}


def add_load_options(parser: argparse.ArgumentParser, *, required: bool, defaults: str) -> None:
    group = parser.add_argument_group("the nominal load", defaults)
    size = group.add_mutually_exclusive_group(required=required)
    size.add_argument("--amplitude", type=positive, metavar="MPA", help="half the stress range")
    size.add_argument(
        "--waveform", type=Path, metavar="TABLE", help="one period of time and stress (Zhurkov)"
    )
    add_condition_options(group)


def add_condition_options(group: argparse._ArgumentGroup) -> None:
    place = group.add_mutually_exclusive_group()
    place.add_argument("--mean", type=finite, metavar="MPA", help="the mean stress")
    place.add_argument("--ratio", type=finite, metavar="R", help="least over greatest stress")
    group.add_argument("--frequency", type=positive, metavar="HZ", help="for Zhurkov's model")
    group.add_argument("--temperature", type=positive, metavar="K", help="for Zhurkov's model")


def add_residual_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--residual-stress", type=finite, metavar="MPA", help="at the surface; tension is positive"
    )


def add_kinetics_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("Zhurkov's constants").add_argument
    add("--activation-energy", type=positive, metavar="KJ_MOL", help="U0 (default: 418.4, steel)")
    add("--time-constant", type=positive, metavar="S", help="t0 (default: 1e-13)")
    add("--gas-constant", type=positive, metavar="KJ_MOL_K", help="k (default: 8.314462618e-3)")


def kinetics_from(arguments: argparse.Namespace) -> surrogate.Kinetics:
    options = given(arguments, KINETICS)
    return surrogate.Kinetics(**{KINETICS[name]: value for name, value in options.items()})


def load_from(
    arguments: argparse.Namespace, curve: surrogate.FatigueCurve | None = None
) -> surrogate.CyclicLoad:
    """The load that the options give. What they leave out is as in the curve's tests."""
    from pipeline.tables import read_table

    conditions = {CONDITIONS[name]: value for name, value in given(arguments, CONDITIONS).items()}
    if arguments.waveform:
        refuse(arguments, ("mean", "ratio", "frequency"), "--waveform sets the whole cycle")
        if curve and not conditions:
            conditions["temperature_k"] = curve.tests.common("temperature_k")
        table = read_table(arguments.waveform)
        with faults_in(arguments.waveform):
            return surrogate.read_waveform(table, **conditions)
    amplitude, mean, ratio = arguments.amplitude, arguments.mean, arguments.ratio
    if curve:
        return curve.load(amplitude, mean_mpa=mean, ratio=ratio, **conditions)
    if ratio is not None:
        return replace(surrogate.CyclicLoad.from_ratio(amplitude, ratio), **conditions)
    return surrogate.CyclicLoad(amplitude, mean or 0.0, **conditions)
