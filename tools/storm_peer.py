#!/usr/bin/env python3
"""Ask Storm (pip install stormpy==2.0.0) the same questions as paralift.

    storm_peer.py verify MODEL --prop P --region R [--const C] [--engine robust|standard]
    storm_peer.py bounds MODEL --prop P --region R [--const C]   one estimate, unreduced model
    storm_peer.py eval   MODEL --prop P --at p=1/2,q=0.3 [--const C]   exact value at a point
    storm_peer.py info   MODEL [--const C]                       size of the whole model
    storm_peer.py drn    MODEL --out FILE [--const C]            export the whole model

Prints one JSON object as its last line. `seconds` leaves out Python's start-up.
`verify` minimises by bisimulation first, as the paper does. stormpy offers no big-step.
Memory is capped (--memory-gb, default 6): Storm can exhaust the machine. Run it under `timeout`.
A region may hold `lo<=*<=hi` for every parameter that it does not name.
"""

import argparse
import json
import re
import resource
import sys
import time
from fractions import Fraction
from typing import Any

import stormpy
from stormpy import pars

Answer = dict[str, Any]

ENGINES = {
    "robust": pars.RegionCheckEngine.ROBUST_PARAMETER_LIFTING,
    "standard": pars.RegionCheckEngine.PARAMETER_LIFTING,
}


def load(path: str, constants: str | None, prop: str | None) -> tuple[Any, Any]:
    """Return the model and the parsed property, or None for it."""
    if path.endswith(".drn"):
        model = stormpy.build_model_from_drn[stormpy.RationalFunction](path)
        return model, stormpy.parse_properties(prop)[0] if prop else None
    props, inside = None, []
    if path.endswith(".jani"):
        program, inside = stormpy.parse_jani_model(path)
    else:
        program = stormpy.parse_prism_program(path, simplify=False)
        program = program.substitute_non_standard_predicates().simplify()
    if prop:
        named = [one for one in inside if one.get_name() == prop]
        props = named or stormpy.parse_properties(prop, program)
    if constants:
        program, props = stormpy.instantiate_constants(program, constants, props)
    if not path.endswith(".jani") and "endsystem" in str(program):
        # Only the engine on decision diagrams reads a `system`.
        diagram = stormpy.build_symbolic_model[stormpy.RationalFunction](program, props or None)
        model = stormpy.transformations.transform_to_sparse_model(diagram, props or None)
    else:
        model = stormpy.build_model[stormpy.RationalFunction](program, props or None)
    return model, props[0] if props else None


def parameters(model: Any) -> list[Any]:
    return sorted(model.collect_all_parameters(), key=lambda v: v.name)


def number(text: str) -> Any:
    return stormpy.RationalFunctionCoefficient(str(Fraction(text)))


def region(model: Any, text: str) -> Any:
    parts = (part.strip().split("<=") for part in text.split(","))
    bounds = {name.strip(): (number(lo), number(hi)) for lo, name, hi in parts}
    return pars.create_region({v: bounds.get(v.name) or bounds["*"] for v in parameters(model)})


def as_query(prop: str) -> str:
    """`P<=0.2 [...]` becomes `P=? [...]`."""
    return re.sub(r"^([PR](\{[^}]*\})?)[^\[]*\[", r"\1=? [", prop.strip())


def verify(args: argparse.Namespace) -> Answer:
    model, prop = load(args.model, args.const, args.prop)
    model = stormpy.transformations.perform_bisimulation(model, [prop])
    holds = pars.verify(
        model, prop, region=region(model, args.region), region_engine=ENGINES[args.engine]
    )
    return {"verdict": "holds" if holds else "violated", "states": model.nr_states}


def bounds(args: argparse.Namespace) -> Answer:
    model, prop = load(args.model, args.const, as_query(args.prop))
    env = stormpy.environments.default(model)
    checker = pars.developer.initialize_region_model_checker(
        env,
        model,
        stormpy.developer.CheckTask[stormpy.RationalFunction](prop.get_raw_formula(), True),
        engine=ENGINES[args.engine],
        allow_model_simplification=False,
        graph_preservation_status=pars.developer.GraphPreservationStatus.UNKNOWN,
    )
    box, way = region(model, args.region), stormpy.developer.OptimizationDirection
    lower, upper = (
        float(checker.get_bound_at_init_state(env, box, d)) for d in (way.MINIMIZE, way.MAXIMIZE)
    )
    return {"lower": lower, "upper": upper}


def evaluate(args: argparse.Namespace) -> Answer:
    model, prop = load(args.model, args.const, as_query(args.prop))
    point = dict(pair.strip().split("=") for pair in args.at.split(","))
    valuation = {v: number(point.get(v.name) or point["*"]) for v in parameters(model)}
    instantiator = pars.ModelInstantiator[stormpy.models.ModelType.DTMC, stormpy.Rational](model)
    chain = instantiator.instantiate(valuation)
    exact = str(stormpy.model_checking(chain, prop).get_value(chain.initial_states[0]))
    return {"exact": exact, "value": float(Fraction(exact)) if "inf" not in exact else "inf"}


def info(args: argparse.Namespace) -> Answer:
    model, _ = load(args.model, args.const, None)
    names = [v.name for v in parameters(model)]
    return {"states": model.nr_states, "transitions": model.nr_transitions, "parameters": names}


def drn(args: argparse.Namespace) -> Answer:
    model, _ = load(args.model, args.const, None)
    stormpy.io.export_to_drn(model, args.out)
    return {"states": model.nr_states}


def main() -> None:
    commands = {"verify": verify, "bounds": bounds, "eval": evaluate, "info": info, "drn": drn}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("command", choices=commands)
    parser.add_argument("model")
    for flag in ("prop", "region", "const", "at", "out"):
        parser.add_argument(f"--{flag}")
    parser.add_argument("--engine", choices=ENGINES, default="robust")
    parser.add_argument("--memory-gb", type=int, default=6)
    args = parser.parse_args()
    sys.set_int_max_str_digits(0)
    resource.setrlimit(resource.RLIMIT_AS, (args.memory_gb << 30,) * 2)
    stormpy.developer.set_log_level(stormpy.developer.LogLevel.ERR)
    start = time.perf_counter()
    result = commands[args.command](args)
    print(json.dumps({**result, "seconds": round(time.perf_counter() - start, 4)}))


if __name__ == "__main__":
    main()
