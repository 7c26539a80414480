"""Generated from include/paralift.h by `python bindings/generate`. Do not edit."""

import ctypes
from array import array
from collections.abc import Collection
from typing import Literal, SupportsFloat, SupportsIndex

from . import _ffi

_ffi.STATUS.update(
    {
        1: "argument",
        2: "io",
        3: "syntax",
        4: "invalid",
        5: "unsupported",
        6: "limit",
        7: "interrupted",
        8: "busy",
        9: "memory",
        10: "internal",
    }
)

Format = Literal["auto", "drn", "prism", "jani"]
FORMAT: dict[int, Format] = {0: "auto", 1: "drn", 2: "prism", 3: "jani"}

BigStep = Literal["auto", "on", "off"]
BIG_STEP: dict[int, BigStep] = {0: "auto", 1: "on", 2: "off"}

Splitting = Literal["estimate", "round_robin"]
SPLITTING: dict[int, Splitting] = {0: "estimate", 1: "round_robin"}

Direction = Literal["minimize", "maximize"]
DIRECTION: dict[int, Direction] = {0: "minimize", 1: "maximize"}

Label = Literal["unknown", "holds", "violated", "ill_defined"]
LABEL: dict[int, Label] = {0: "unknown", 1: "holds", 2: "violated", 3: "ill_defined"}

Phase = Literal[
    "other",
    "reading",
    "exploring",
    "slicing",
    "elimination",
    "bisimulation",
    "big_step",
    "lifting",
    "solving",
    "checking",
    "writing",
]
PHASE: dict[int, Phase] = {
    0: "other",
    1: "reading",
    2: "exploring",
    3: "slicing",
    4: "elimination",
    5: "bisimulation",
    6: "big_step",
    7: "lifting",
    8: "solving",
    9: "checking",
    10: "writing",
}

Verdict = Literal["unknown", "holds", "violated"]
VERDICT: dict[int, Verdict] = {0: "unknown", 1: "holds", 2: "violated"}

Stop = Literal["done", "time", "regions", "memory", "cancelled", "exhausted"]
STOP: dict[int, Stop] = {
    0: "done",
    1: "time",
    2: "regions",
    3: "memory",
    4: "cancelled",
    5: "exhausted",
}

Cause = Literal["none", "unfinished", "tie", "closing_loop", "pole", "border"]
CAUSE: dict[int, Cause] = {
    0: "none",
    1: "unfinished",
    2: "tie",
    3: "closing_loop",
    4: "pole",
    5: "border",
}

Language = Literal["python", "c"]
LANGUAGE: dict[int, Language] = {0: "python", 1: "c"}

Finding = Literal["unknown", "defined", "ill_defined"]
FINDING: dict[int, Finding] = {0: "unknown", 1: "defined", 2: "ill_defined"}

Side = Literal["both", "lower", "upper"]
SIDE: dict[int, Side] = {0: "both", 1: "lower", 2: "upper"}

Transformation = Literal[
    "slice", "eliminate_constants", "bisimulation", "big_step", "reduce", "merge"
]
TRANSFORMATION: dict[int, Transformation] = {
    0: "slice",
    1: "eliminate_constants",
    2: "bisimulation",
    3: "big_step",
    4: "reduce",
    5: "merge",
}

Demand = Literal["non_negative", "zero", "non_zero"]
DEMAND: dict[int, Demand] = {0: "non_negative", 1: "zero", 2: "non_zero"}

Proof = Literal["rejected", "verdict", "minimum", "maximum", "partition"]
PROOF: dict[int, Proof] = {0: "rejected", 1: "verdict", 2: "minimum", 3: "maximum", 4: "partition"}


class Boxes(_ffi.Handle):
    free = _ffi.destructor("paralift_boxes_free")


class Budget(_ffi.Handle):
    free = _ffi.destructor("paralift_budget_free")


class Builder(_ffi.Handle):
    free = _ffi.destructor("paralift_builder_free")


class Check(_ffi.Handle):
    free = _ffi.destructor("paralift_check_free")


class Estimates(_ffi.Handle):
    free = _ffi.destructor("paralift_estimates_free")


class Estimator(_ffi.Handle):
    free = _ffi.destructor("paralift_estimator_free")


class Fraction(_ffi.Handle):
    free = _ffi.destructor("paralift_fraction_free")


class Function(_ffi.Handle):
    free = _ffi.destructor("paralift_function_free")


class LoadOptions(_ffi.Handle):
    free = _ffi.destructor("paralift_load_options_free")


class Numbers(_ffi.Handle):
    free = _ffi.destructor("paralift_numbers_free")


class Options(_ffi.Handle):
    free = _ffi.destructor("paralift_options_free")


class Picture(_ffi.Handle):
    free = _ffi.destructor("paralift_picture_free")


class PlotOptions(_ffi.Handle):
    free = _ffi.destructor("paralift_plot_options_free")


class Pmc(_ffi.Handle):
    free = _ffi.destructor("paralift_pmc_free")


class Point(_ffi.Handle):
    free = _ffi.destructor("paralift_point_free")


class Points(_ffi.Handle):
    free = _ffi.destructor("paralift_points_free")


class Progress(_ffi.Handle):
    free = None


class Property(_ffi.Handle):
    free = _ffi.destructor("paralift_property_free")


class PropertyFile(_ffi.Handle):
    free = _ffi.destructor("paralift_property_file_free")


class Region(_ffi.Handle):
    free = _ffi.destructor("paralift_region_free")


class Result(_ffi.Handle):
    free = _ffi.destructor("paralift_result_free")


class Scheduler(_ffi.Handle):
    free = _ffi.destructor("paralift_scheduler_free")


class Session(_ffi.Handle):
    free = _ffi.destructor("paralift_session_free")


class Sweep(_ffi.Handle):
    free = _ffi.destructor("paralift_sweep_free")


class TransformOptions(_ffi.Handle):
    free = _ffi.destructor("paralift_transform_options_free")


class Transformed(_ffi.Handle):
    free = _ffi.destructor("paralift_transformed_free")


def number_to_double(number: str) -> float:
    value = ctypes.c_double()
    _ffi.call("paralift_number_to_double", _ffi.text(number, "number"), ctypes.byref(value))
    return value.value


def number_from_double(value: SupportsFloat) -> str:
    number = _ffi.Block()
    _ffi.call("paralift_number_from_double", _ffi.real(value, "value"), ctypes.byref(number))
    return number.text()


def numbers_from_pairs(
    numerators: Collection[SupportsIndex], denominators: Collection[SupportsIndex]
) -> Numbers:
    numbers = Numbers()
    _ffi.call(
        "paralift_numbers_from_pairs",
        _ffi.numbers(numerators, "numerators", ctypes.c_int64),
        _ffi.numbers(denominators, "denominators", ctypes.c_int64),
        _ffi.length(len(numerators), len(denominators)),
        ctypes.byref(numbers),
    )
    return numbers


def numbers_from_limbs(
    numerator_sizes: Collection[SupportsIndex],
    denominator_sizes: Collection[SupportsIndex],
    limbs: Collection[SupportsIndex],
) -> Numbers:
    numbers = Numbers()
    _ffi.call(
        "paralift_numbers_from_limbs",
        _ffi.numbers(numerator_sizes, "numerator_sizes", ctypes.c_int64),
        _ffi.numbers(denominator_sizes, "denominator_sizes", ctypes.c_int64),
        _ffi.length(len(numerator_sizes), len(denominator_sizes)),
        _ffi.numbers(limbs, "limbs", ctypes.c_uint64),
        _ffi.length(len(limbs)),
        ctypes.byref(numbers),
    )
    return numbers


def numbers_from_doubles(values: Collection[SupportsFloat]) -> Numbers:
    numbers = Numbers()
    _ffi.call(
        "paralift_numbers_from_doubles",
        _ffi.numbers(values, "values", ctypes.c_double),
        _ffi.length(len(values)),
        ctypes.byref(numbers),
    )
    return numbers


def numbers_from_decimals(values: Collection[SupportsFloat]) -> Numbers:
    numbers = Numbers()
    _ffi.call(
        "paralift_numbers_from_decimals",
        _ffi.numbers(values, "values", ctypes.c_double),
        _ffi.length(len(values)),
        ctypes.byref(numbers),
    )
    return numbers


def numbers_from_texts(texts: Collection[str]) -> Numbers:
    numbers = Numbers()
    _ffi.call(
        "paralift_numbers_from_texts",
        _ffi.texts(texts, "texts"),
        _ffi.length(len(texts)),
        ctypes.byref(numbers),
    )
    return numbers


def numbers_count(numbers: Numbers) -> int:
    count = ctypes.c_size_t()
    _ffi.call("paralift_numbers_count", _ffi.handle(numbers, Numbers), ctypes.byref(count))
    return count.value


def numbers_to_pairs(numbers: Numbers) -> tuple["array[int]", "array[int]"]:
    numerators = _ffi.Block()
    denominators = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_numbers_to_pairs",
        _ffi.handle(numbers, Numbers),
        ctypes.byref(numerators),
        ctypes.byref(denominators),
        ctypes.byref(count),
    )
    return numerators.numbers(ctypes.c_int64, count.value), denominators.numbers(
        ctypes.c_int64, count.value
    )


def numbers_to_limbs(numbers: Numbers) -> tuple["array[int]", "array[int]", "array[int]"]:
    numerator_sizes = _ffi.Block()
    denominator_sizes = _ffi.Block()
    count = ctypes.c_size_t()
    limbs = _ffi.Block()
    limb_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_numbers_to_limbs",
        _ffi.handle(numbers, Numbers),
        ctypes.byref(numerator_sizes),
        ctypes.byref(denominator_sizes),
        ctypes.byref(count),
        ctypes.byref(limbs),
        ctypes.byref(limb_count),
    )
    return (
        numerator_sizes.numbers(ctypes.c_int64, count.value),
        denominator_sizes.numbers(ctypes.c_int64, count.value),
        limbs.numbers(ctypes.c_uint64, limb_count.value),
    )


def numbers_to_doubles(numbers: Numbers) -> "array[float]":
    values = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_numbers_to_doubles",
        _ffi.handle(numbers, Numbers),
        ctypes.byref(values),
        ctypes.byref(count),
    )
    return values.numbers(ctypes.c_double, count.value)


def numbers_to_texts(numbers: Numbers) -> list[str]:
    texts = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_numbers_to_texts",
        _ffi.handle(numbers, Numbers),
        ctypes.byref(texts),
        ctypes.byref(count),
    )
    return texts.texts(count.value)


def budget_new() -> Budget:
    budget = Budget()
    _ffi.call("paralift_budget_new", ctypes.byref(budget))
    return budget


def budget_set_time(budget: Budget, seconds: SupportsFloat) -> None:
    _ffi.call(
        "paralift_budget_set_time", _ffi.handle(budget, Budget), _ffi.real(seconds, "seconds")
    )


def budget_set_pause(budget: Budget, seconds: SupportsFloat) -> None:
    _ffi.call(
        "paralift_budget_set_pause", _ffi.handle(budget, Budget), _ffi.real(seconds, "seconds")
    )


def budget_set_regions(budget: Budget, regions: SupportsIndex) -> None:
    _ffi.call(
        "paralift_budget_set_regions",
        _ffi.handle(budget, Budget),
        _ffi.integer(regions, "regions", ctypes.c_uint64),
    )


def budget_set_memory(budget: Budget, bytes: SupportsIndex) -> None:
    _ffi.call(
        "paralift_budget_set_memory",
        _ffi.handle(budget, Budget),
        _ffi.integer(bytes, "bytes", ctypes.c_size_t),
    )


def budget_set_certificate_size(budget: Budget, bytes: SupportsIndex) -> None:
    _ffi.call(
        "paralift_budget_set_certificate_size",
        _ffi.handle(budget, Budget),
        _ffi.integer(bytes, "bytes", ctypes.c_uint64),
    )


def budget_cancel(budget: Budget) -> None:
    _ffi.call("paralift_budget_cancel", _ffi.handle(budget, Budget))


def budget_bind(budget: Budget) -> None:
    _ffi.call("paralift_budget_bind", _ffi.handle(budget, Budget))


def budget_reset(budget: Budget) -> None:
    _ffi.call("paralift_budget_reset", _ffi.handle(budget, Budget))


def builder_new() -> Builder:
    builder = Builder()
    _ffi.call("paralift_builder_new", ctypes.byref(builder))
    return builder


def builder_add_parameter(builder: Builder, name: str) -> int:
    parameter = ctypes.c_uint32()
    _ffi.call(
        "paralift_builder_add_parameter",
        _ffi.handle(builder, Builder),
        _ffi.text(name, "name"),
        ctypes.byref(parameter),
    )
    return parameter.value


def builder_add_polynomial(builder: Builder, text: str) -> int:
    polynomial = ctypes.c_uint32()
    _ffi.call(
        "paralift_builder_add_polynomial",
        _ffi.handle(builder, Builder),
        _ffi.text(text, "text"),
        ctypes.byref(polynomial),
    )
    return polynomial.value


def builder_add_quotient(
    builder: Builder, numerator: SupportsIndex, denominator: SupportsIndex
) -> int:
    quotient = ctypes.c_uint32()
    _ffi.call(
        "paralift_builder_add_quotient",
        _ffi.handle(builder, Builder),
        _ffi.integer(numerator, "numerator", ctypes.c_uint32),
        _ffi.integer(denominator, "denominator", ctypes.c_uint32),
        ctypes.byref(quotient),
    )
    return quotient.value


def builder_add_edge(
    builder: Builder, source: SupportsIndex, target: SupportsIndex, polynomial: SupportsIndex
) -> None:
    _ffi.call(
        "paralift_builder_add_edge",
        _ffi.handle(builder, Builder),
        _ffi.integer(source, "source", ctypes.c_uint32),
        _ffi.integer(target, "target", ctypes.c_uint32),
        _ffi.integer(polynomial, "polynomial", ctypes.c_uint32),
    )


def builder_set_initial_state(builder: Builder, state: SupportsIndex) -> None:
    _ffi.call(
        "paralift_builder_set_initial_state",
        _ffi.handle(builder, Builder),
        _ffi.integer(state, "state", ctypes.c_uint32),
    )


def builder_set_initial_states(builder: Builder, states: Collection[SupportsIndex]) -> None:
    _ffi.call(
        "paralift_builder_set_initial_states",
        _ffi.handle(builder, Builder),
        _ffi.numbers(states, "states", ctypes.c_uint32),
        _ffi.length(len(states)),
    )


def builder_set_continuous_time(builder: Builder, is_continuous: bool) -> None:
    _ffi.call(
        "paralift_builder_set_continuous_time",
        _ffi.handle(builder, Builder),
        _ffi.truth(is_continuous, "is_continuous"),
    )


def builder_add_label(builder: Builder, label: str, states: Collection[SupportsIndex]) -> None:
    _ffi.call(
        "paralift_builder_add_label",
        _ffi.handle(builder, Builder),
        _ffi.text(label, "label"),
        _ffi.numbers(states, "states", ctypes.c_uint32),
        _ffi.length(len(states)),
    )


def builder_add_reward(
    builder: Builder, structure: str, state: SupportsIndex, polynomial: SupportsIndex
) -> None:
    _ffi.call(
        "paralift_builder_add_reward",
        _ffi.handle(builder, Builder),
        _ffi.text(structure, "structure"),
        _ffi.integer(state, "state", ctypes.c_uint32),
        _ffi.integer(polynomial, "polynomial", ctypes.c_uint32),
    )


def builder_build(builder: Builder) -> Pmc:
    pmc = Pmc()
    _ffi.call("paralift_builder_build", _ffi.handle(builder, Builder), ctypes.byref(pmc))
    return pmc


def builder_add_rewards(
    builder: Builder, structure: str, first_state: SupportsIndex, rewards: Collection[SupportsIndex]
) -> None:
    _ffi.call(
        "paralift_builder_add_rewards",
        _ffi.handle(builder, Builder),
        _ffi.text(structure, "structure"),
        _ffi.integer(first_state, "first_state", ctypes.c_uint32),
        _ffi.numbers(rewards, "rewards", ctypes.c_uint32),
        _ffi.length(len(rewards)),
    )


def builder_add_step_rewards(
    builder: Builder, structure: str, first_state: SupportsIndex, rewards: Collection[SupportsIndex]
) -> None:
    _ffi.call(
        "paralift_builder_add_step_rewards",
        _ffi.handle(builder, Builder),
        _ffi.text(structure, "structure"),
        _ffi.integer(first_state, "first_state", ctypes.c_uint32),
        _ffi.numbers(rewards, "rewards", ctypes.c_uint32),
        _ffi.length(len(rewards)),
    )


def builder_add_terms(
    builder: Builder,
    coefficients: Collection[str],
    power_starts: Collection[SupportsIndex],
    parameters: Collection[SupportsIndex],
    exponents: Collection[SupportsIndex],
) -> int:
    polynomial = ctypes.c_uint32()
    _ffi.call(
        "paralift_builder_add_terms",
        _ffi.handle(builder, Builder),
        _ffi.texts(coefficients, "coefficients"),
        _ffi.numbers(power_starts, "power_starts", ctypes.c_size_t),
        _ffi.length(len(coefficients), len(power_starts) - 1),
        _ffi.numbers(parameters, "parameters", ctypes.c_uint32),
        _ffi.numbers(exponents, "exponents", ctypes.c_uint32),
        _ffi.length(len(parameters), len(exponents)),
        ctypes.byref(polynomial),
    )
    return polynomial.value


def builder_add_polynomials(
    builder: Builder,
    term_starts: Collection[SupportsIndex],
    coefficients: Numbers,
    power_starts: Collection[SupportsIndex],
    parameters: Collection[SupportsIndex],
    exponents: Collection[SupportsIndex],
) -> "array[int]":
    polynomials = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_builder_add_polynomials",
        _ffi.handle(builder, Builder),
        _ffi.numbers(term_starts, "term_starts", ctypes.c_size_t),
        _ffi.length(len(term_starts) - 1),
        _ffi.handle(coefficients, Numbers),
        _ffi.numbers(power_starts, "power_starts", ctypes.c_size_t),
        _ffi.length(len(power_starts) - 1),
        _ffi.numbers(parameters, "parameters", ctypes.c_uint32),
        _ffi.numbers(exponents, "exponents", ctypes.c_uint32),
        _ffi.length(len(parameters), len(exponents)),
        ctypes.byref(polynomials),
        ctypes.byref(count),
    )
    return polynomials.numbers(ctypes.c_uint32, count.value)


def pmc_terms(
    pmc: Pmc, polynomial: SupportsIndex
) -> tuple[list[str], "array[int]", "array[int]", "array[int]"]:
    coefficients = _ffi.Block()
    power_starts = _ffi.Block()
    term_count = ctypes.c_size_t()
    parameters = _ffi.Block()
    exponents = _ffi.Block()
    power_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_terms",
        _ffi.handle(pmc, Pmc),
        _ffi.integer(polynomial, "polynomial", ctypes.c_uint32),
        ctypes.byref(coefficients),
        ctypes.byref(power_starts),
        ctypes.byref(term_count),
        ctypes.byref(parameters),
        ctypes.byref(exponents),
        ctypes.byref(power_count),
    )
    return (
        coefficients.texts(term_count.value),
        power_starts.numbers(ctypes.c_size_t, term_count.value + 1),
        parameters.numbers(ctypes.c_uint32, power_count.value),
        exponents.numbers(ctypes.c_uint32, power_count.value),
    )


def pmc_all_terms(
    pmc: Pmc,
) -> tuple["array[int]", Numbers, "array[int]", "array[int]", "array[int]"]:
    term_starts = _ffi.Block()
    polynomial_count = ctypes.c_size_t()
    coefficients = Numbers()
    power_starts = _ffi.Block()
    term_count = ctypes.c_size_t()
    parameters = _ffi.Block()
    exponents = _ffi.Block()
    power_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_all_terms",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(term_starts),
        ctypes.byref(polynomial_count),
        ctypes.byref(coefficients),
        ctypes.byref(power_starts),
        ctypes.byref(term_count),
        ctypes.byref(parameters),
        ctypes.byref(exponents),
        ctypes.byref(power_count),
    )
    return (
        term_starts.numbers(ctypes.c_size_t, polynomial_count.value + 1),
        coefficients,
        power_starts.numbers(ctypes.c_size_t, term_count.value + 1),
        parameters.numbers(ctypes.c_uint32, power_count.value),
        exponents.numbers(ctypes.c_uint32, power_count.value),
    )


def pmc_all_quotients(
    pmc: Pmc,
) -> tuple["array[int]", Numbers, "array[int]", "array[int]", "array[int]"]:
    term_starts = _ffi.Block()
    polynomial_count = ctypes.c_size_t()
    coefficients = Numbers()
    power_starts = _ffi.Block()
    term_count = ctypes.c_size_t()
    parameters = _ffi.Block()
    exponents = _ffi.Block()
    power_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_all_quotients",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(term_starts),
        ctypes.byref(polynomial_count),
        ctypes.byref(coefficients),
        ctypes.byref(power_starts),
        ctypes.byref(term_count),
        ctypes.byref(parameters),
        ctypes.byref(exponents),
        ctypes.byref(power_count),
    )
    return (
        term_starts.numbers(ctypes.c_size_t, polynomial_count.value + 1),
        coefficients,
        power_starts.numbers(ctypes.c_size_t, term_count.value + 1),
        parameters.numbers(ctypes.c_uint32, power_count.value),
        exponents.numbers(ctypes.c_uint32, power_count.value),
    )


def builder_parse_polynomials(builder: Builder, polynomials: Collection[str]) -> "array[int]":
    entered = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_builder_parse_polynomials",
        _ffi.handle(builder, Builder),
        _ffi.texts(polynomials, "polynomials"),
        _ffi.length(len(polynomials)),
        ctypes.byref(entered),
        ctypes.byref(count),
    )
    return entered.numbers(ctypes.c_uint32, count.value)


def builder_add_rows(
    builder: Builder,
    row_starts: Collection[SupportsIndex],
    targets: Collection[SupportsIndex],
    weights: Collection[SupportsIndex],
    polynomials: Collection[str],
) -> None:
    _ffi.call(
        "paralift_builder_add_rows",
        _ffi.handle(builder, Builder),
        _ffi.numbers(row_starts, "row_starts", ctypes.c_size_t),
        _ffi.length(len(row_starts) - 1),
        _ffi.numbers(targets, "targets", ctypes.c_uint32),
        _ffi.numbers(weights, "weights", ctypes.c_uint32),
        _ffi.length(len(targets), len(weights)),
        _ffi.texts(polynomials, "polynomials"),
        _ffi.length(len(polynomials)),
    )


def builder_add_rows_at(
    builder: Builder,
    first_state: SupportsIndex,
    row_starts: Collection[SupportsIndex],
    targets: Collection[SupportsIndex],
    weights: Collection[SupportsIndex],
    polynomials: Collection[str],
) -> None:
    _ffi.call(
        "paralift_builder_add_rows_at",
        _ffi.handle(builder, Builder),
        _ffi.integer(first_state, "first_state", ctypes.c_uint32),
        _ffi.numbers(row_starts, "row_starts", ctypes.c_size_t),
        _ffi.length(len(row_starts) - 1),
        _ffi.numbers(targets, "targets", ctypes.c_uint32),
        _ffi.numbers(weights, "weights", ctypes.c_uint32),
        _ffi.length(len(targets), len(weights)),
        _ffi.texts(polynomials, "polynomials"),
        _ffi.length(len(polynomials)),
    )


def builder_add_rows_with_terms(
    builder: Builder,
    row_starts: Collection[SupportsIndex],
    targets: Collection[SupportsIndex],
    weights: Collection[SupportsIndex],
    term_starts: Collection[SupportsIndex],
    coefficients: Collection[str],
    power_starts: Collection[SupportsIndex],
    parameters: Collection[SupportsIndex],
    exponents: Collection[SupportsIndex],
) -> None:
    _ffi.call(
        "paralift_builder_add_rows_with_terms",
        _ffi.handle(builder, Builder),
        _ffi.numbers(row_starts, "row_starts", ctypes.c_size_t),
        _ffi.length(len(row_starts) - 1),
        _ffi.numbers(targets, "targets", ctypes.c_uint32),
        _ffi.numbers(weights, "weights", ctypes.c_uint32),
        _ffi.length(len(targets), len(weights)),
        _ffi.numbers(term_starts, "term_starts", ctypes.c_size_t),
        _ffi.length(len(term_starts) - 1),
        _ffi.texts(coefficients, "coefficients"),
        _ffi.numbers(power_starts, "power_starts", ctypes.c_size_t),
        _ffi.length(len(coefficients), len(power_starts) - 1),
        _ffi.numbers(parameters, "parameters", ctypes.c_uint32),
        _ffi.numbers(exponents, "exponents", ctypes.c_uint32),
        _ffi.length(len(parameters), len(exponents)),
    )


def builder_add_row_chunk(
    builder: Builder,
    first_state: SupportsIndex,
    row_starts: Collection[SupportsIndex],
    targets: Collection[SupportsIndex],
    weights: Collection[SupportsIndex],
) -> None:
    _ffi.call(
        "paralift_builder_add_row_chunk",
        _ffi.handle(builder, Builder),
        _ffi.integer(first_state, "first_state", ctypes.c_uint32),
        _ffi.numbers(row_starts, "row_starts", ctypes.c_size_t),
        _ffi.length(len(row_starts) - 1),
        _ffi.numbers(targets, "targets", ctypes.c_uint32),
        _ffi.numbers(weights, "weights", ctypes.c_uint32),
        _ffi.length(len(targets), len(weights)),
    )


def load_options_new() -> LoadOptions:
    options = LoadOptions()
    _ffi.call("paralift_load_options_new", ctypes.byref(options))
    return options


def load_options_set_constants(options: LoadOptions, constants: str) -> None:
    _ffi.call(
        "paralift_load_options_set_constants",
        _ffi.handle(options, LoadOptions),
        _ffi.text(constants, "constants"),
    )


def load_options_set_parameters(options: LoadOptions, names: Collection[str]) -> None:
    _ffi.call(
        "paralift_load_options_set_parameters",
        _ffi.handle(options, LoadOptions),
        _ffi.texts(names, "names"),
        _ffi.length(len(names)),
    )


def load_options_set_format(options: LoadOptions, format: Format) -> None:
    _ffi.call(
        "paralift_load_options_set_format",
        _ffi.handle(options, LoadOptions),
        _ffi.choice(format, "format", FORMAT),
    )


def load_options_set_max_states(options: LoadOptions, max_states: SupportsIndex) -> None:
    _ffi.call(
        "paralift_load_options_set_max_states",
        _ffi.handle(options, LoadOptions),
        _ffi.integer(max_states, "max_states", ctypes.c_size_t),
    )


def load_options_set_properties(options: LoadOptions, properties: Collection[str]) -> None:
    _ffi.call(
        "paralift_load_options_set_properties",
        _ffi.handle(options, LoadOptions),
        _ffi.texts(properties, "properties"),
        _ffi.length(len(properties)),
    )


def load_options_set_states_beyond(options: LoadOptions, states: SupportsIndex) -> None:
    _ffi.call(
        "paralift_load_options_set_states_beyond",
        _ffi.handle(options, LoadOptions),
        _ffi.integer(states, "states", ctypes.c_size_t),
    )


def load_options_set_skip_faulty_properties(options: LoadOptions, skip: bool) -> None:
    _ffi.call(
        "paralift_load_options_set_skip_faulty_properties",
        _ffi.handle(options, LoadOptions),
        _ffi.truth(skip, "skip"),
    )


def load_options_set_threads(options: LoadOptions, threads: SupportsIndex) -> None:
    _ffi.call(
        "paralift_load_options_set_threads",
        _ffi.handle(options, LoadOptions),
        _ffi.integer(threads, "threads", ctypes.c_size_t),
    )


def pmc_load(path: _ffi.FilePath, options: LoadOptions, budget: Budget) -> Pmc:
    pmc = Pmc()
    _ffi.call(
        "paralift_pmc_load",
        _ffi.path(path, "path"),
        _ffi.handle(options, LoadOptions),
        _ffi.handle(budget, Budget),
        ctypes.byref(pmc),
    )
    return pmc


def pmc_load_buffer(buffer: bytes, options: LoadOptions, budget: Budget) -> Pmc:
    pmc = Pmc()
    _ffi.call(
        "paralift_pmc_load_buffer",
        _ffi.buffer(buffer, "buffer"),
        _ffi.length(len(buffer)),
        _ffi.handle(options, LoadOptions),
        _ffi.handle(budget, Budget),
        ctypes.byref(pmc),
    )
    return pmc


def pmc_serialize(pmc: Pmc, budget: Budget) -> bytes:
    bytes = _ffi.Block()
    size = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_serialize",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(budget, Budget),
        ctypes.byref(bytes),
        ctypes.byref(size),
    )
    return bytes.content(size.value)


def pmc_deserialize(bytes: bytes, budget: Budget) -> Pmc:
    pmc = Pmc()
    _ffi.call(
        "paralift_pmc_deserialize",
        _ffi.buffer(bytes, "bytes"),
        _ffi.length(len(bytes)),
        _ffi.handle(budget, Budget),
        ctypes.byref(pmc),
    )
    return pmc


def pmc_to_drn(pmc: Pmc) -> str:
    text = _ffi.Block()
    _ffi.call("paralift_pmc_to_drn", _ffi.handle(pmc, Pmc), ctypes.byref(text))
    return text.text()


def pmc_write_drn(pmc: Pmc, path: _ffi.FilePath) -> None:
    _ffi.call("paralift_pmc_write_drn", _ffi.handle(pmc, Pmc), _ffi.path(path, "path"))


def pmc_state_count(pmc: Pmc) -> int:
    count = ctypes.c_size_t()
    _ffi.call("paralift_pmc_state_count", _ffi.handle(pmc, Pmc), ctypes.byref(count))
    return count.value


def pmc_transition_count(pmc: Pmc) -> int:
    count = ctypes.c_size_t()
    _ffi.call("paralift_pmc_transition_count", _ffi.handle(pmc, Pmc), ctypes.byref(count))
    return count.value


def pmc_polynomial_count(pmc: Pmc) -> int:
    count = ctypes.c_size_t()
    _ffi.call("paralift_pmc_polynomial_count", _ffi.handle(pmc, Pmc), ctypes.byref(count))
    return count.value


def pmc_is_continuous_time(pmc: Pmc) -> bool:
    is_continuous = ctypes.c_bool()
    _ffi.call("paralift_pmc_is_continuous_time", _ffi.handle(pmc, Pmc), ctypes.byref(is_continuous))
    return is_continuous.value


def pmc_initial_states(pmc: Pmc) -> "array[int]":
    states = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_initial_states",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(states),
        ctypes.byref(count),
    )
    return states.numbers(ctypes.c_uint32, count.value)


def pmc_initial_state(pmc: Pmc) -> int:
    state = ctypes.c_uint32()
    _ffi.call("paralift_pmc_initial_state", _ffi.handle(pmc, Pmc), ctypes.byref(state))
    return state.value


def pmc_parameters(pmc: Pmc) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_parameters", _ffi.handle(pmc, Pmc), ctypes.byref(names), ctypes.byref(count)
    )
    return names.texts(count.value)


def pmc_rows(pmc: Pmc) -> tuple["array[int]", "array[int]", "array[int]"]:
    row_starts = _ffi.Block()
    state_count = ctypes.c_size_t()
    targets = _ffi.Block()
    weights = _ffi.Block()
    edge_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_rows",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(row_starts),
        ctypes.byref(state_count),
        ctypes.byref(targets),
        ctypes.byref(weights),
        ctypes.byref(edge_count),
    )
    return (
        row_starts.numbers(ctypes.c_size_t, state_count.value + 1),
        targets.numbers(ctypes.c_uint32, edge_count.value),
        weights.numbers(ctypes.c_uint32, edge_count.value),
    )


def pmc_polynomials(pmc: Pmc) -> list[str]:
    texts = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_polynomials", _ffi.handle(pmc, Pmc), ctypes.byref(texts), ctypes.byref(count)
    )
    return texts.texts(count.value)


def pmc_labels(pmc: Pmc) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_labels", _ffi.handle(pmc, Pmc), ctypes.byref(names), ctypes.byref(count)
    )
    return names.texts(count.value)


def pmc_label_states(pmc: Pmc, label: str) -> "array[int]":
    states = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_label_states",
        _ffi.handle(pmc, Pmc),
        _ffi.text(label, "label"),
        ctypes.byref(states),
        ctypes.byref(count),
    )
    return states.numbers(ctypes.c_uint32, count.value)


def pmc_reward_structures(pmc: Pmc) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_reward_structures",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(names),
        ctypes.byref(count),
    )
    return names.texts(count.value)


def pmc_rewards(pmc: Pmc, structure: SupportsIndex) -> "array[int]":
    polynomials = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_rewards",
        _ffi.handle(pmc, Pmc),
        _ffi.integer(structure, "structure", ctypes.c_size_t),
        ctypes.byref(polynomials),
        ctypes.byref(count),
    )
    return polynomials.numbers(ctypes.c_uint32, count.value)


def pmc_warnings(pmc: Pmc) -> list[str]:
    warnings = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_warnings", _ffi.handle(pmc, Pmc), ctypes.byref(warnings), ctypes.byref(count)
    )
    return warnings.texts(count.value)


def pmc_with_label(pmc: Pmc, label: str, states: Collection[SupportsIndex]) -> Pmc:
    labelled = Pmc()
    _ffi.call(
        "paralift_pmc_with_label",
        _ffi.handle(pmc, Pmc),
        _ffi.text(label, "label"),
        _ffi.numbers(states, "states", ctypes.c_uint32),
        _ffi.length(len(states)),
        ctypes.byref(labelled),
    )
    return labelled


def pmc_variables(pmc: Pmc) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_variables", _ffi.handle(pmc, Pmc), ctypes.byref(names), ctypes.byref(count)
    )
    return names.texts(count.value)


def pmc_value_names(pmc: Pmc, variable: SupportsIndex) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_value_names",
        _ffi.handle(pmc, Pmc),
        _ffi.integer(variable, "variable", ctypes.c_size_t),
        ctypes.byref(names),
        ctypes.byref(count),
    )
    return names.texts(count.value)


def pmc_variable_ranges(pmc: Pmc) -> "array[int]":
    ends = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_variable_ranges",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(ends),
        ctypes.byref(count),
    )
    return ends.numbers(ctypes.c_int64, count.value)


def pmc_deadlocks(pmc: Pmc) -> "array[int]":
    states = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_deadlocks", _ffi.handle(pmc, Pmc), ctypes.byref(states), ctypes.byref(count)
    )
    return states.numbers(ctypes.c_uint32, count.value)


def pmc_valuations(pmc: Pmc) -> "array[int]":
    values = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_valuations", _ffi.handle(pmc, Pmc), ctypes.byref(values), ctypes.byref(count)
    )
    return values.numbers(ctypes.c_int64, count.value)


def builder_add_choice(
    builder: Builder,
    state: SupportsIndex,
    action: str,
    targets: Collection[SupportsIndex],
    weights: Collection[SupportsIndex],
) -> int:
    choice = ctypes.c_size_t()
    _ffi.call(
        "paralift_builder_add_choice",
        _ffi.handle(builder, Builder),
        _ffi.integer(state, "state", ctypes.c_uint32),
        _ffi.text(action, "action"),
        _ffi.numbers(targets, "targets", ctypes.c_uint32),
        _ffi.numbers(weights, "weights", ctypes.c_uint32),
        _ffi.length(len(targets), len(weights)),
        ctypes.byref(choice),
    )
    return choice.value


def builder_add_row_groups(
    builder: Builder,
    first_state: SupportsIndex,
    group_starts: Collection[SupportsIndex],
    row_starts: Collection[SupportsIndex],
    targets: Collection[SupportsIndex],
    weights: Collection[SupportsIndex],
    actions: Collection[str],
) -> int:
    first_choice = ctypes.c_size_t()
    _ffi.call(
        "paralift_builder_add_row_groups",
        _ffi.handle(builder, Builder),
        _ffi.integer(first_state, "first_state", ctypes.c_uint32),
        _ffi.numbers(group_starts, "group_starts", ctypes.c_size_t),
        _ffi.length(len(group_starts) - 1),
        _ffi.numbers(row_starts, "row_starts", ctypes.c_size_t),
        _ffi.length(len(row_starts) - 1),
        _ffi.numbers(targets, "targets", ctypes.c_uint32),
        _ffi.numbers(weights, "weights", ctypes.c_uint32),
        _ffi.length(len(targets), len(weights)),
        _ffi.texts(actions, "actions"),
        _ffi.length(len(actions)),
        ctypes.byref(first_choice),
    )
    return first_choice.value


def builder_add_choice_rewards(
    builder: Builder,
    structure: str,
    first_choice: SupportsIndex,
    rewards: Collection[SupportsIndex],
) -> None:
    _ffi.call(
        "paralift_builder_add_choice_rewards",
        _ffi.handle(builder, Builder),
        _ffi.text(structure, "structure"),
        _ffi.integer(first_choice, "first_choice", ctypes.c_size_t),
        _ffi.numbers(rewards, "rewards", ctypes.c_uint32),
        _ffi.length(len(rewards)),
    )


def builder_add_interval(
    builder: Builder,
    source: SupportsIndex,
    target: SupportsIndex,
    lower: SupportsIndex,
    upper: SupportsIndex,
) -> None:
    _ffi.call(
        "paralift_builder_add_interval",
        _ffi.handle(builder, Builder),
        _ffi.integer(source, "source", ctypes.c_uint32),
        _ffi.integer(target, "target", ctypes.c_uint32),
        _ffi.integer(lower, "lower", ctypes.c_uint32),
        _ffi.integer(upper, "upper", ctypes.c_uint32),
    )


def pmc_has_choices(pmc: Pmc) -> bool:
    has_choices = ctypes.c_bool()
    _ffi.call("paralift_pmc_has_choices", _ffi.handle(pmc, Pmc), ctypes.byref(has_choices))
    return has_choices.value


def pmc_has_intervals(pmc: Pmc) -> bool:
    has_intervals = ctypes.c_bool()
    _ffi.call("paralift_pmc_has_intervals", _ffi.handle(pmc, Pmc), ctypes.byref(has_intervals))
    return has_intervals.value


def pmc_choice_count(pmc: Pmc) -> int:
    count = ctypes.c_size_t()
    _ffi.call("paralift_pmc_choice_count", _ffi.handle(pmc, Pmc), ctypes.byref(count))
    return count.value


def pmc_row_groups(pmc: Pmc) -> tuple["array[int]", "array[int]", "array[int]", "array[int]"]:
    group_starts = _ffi.Block()
    state_count = ctypes.c_size_t()
    row_starts = _ffi.Block()
    choice_count = ctypes.c_size_t()
    targets = _ffi.Block()
    weights = _ffi.Block()
    edge_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_row_groups",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(group_starts),
        ctypes.byref(state_count),
        ctypes.byref(row_starts),
        ctypes.byref(choice_count),
        ctypes.byref(targets),
        ctypes.byref(weights),
        ctypes.byref(edge_count),
    )
    return (
        group_starts.numbers(ctypes.c_size_t, state_count.value + 1),
        row_starts.numbers(ctypes.c_size_t, choice_count.value + 1),
        targets.numbers(ctypes.c_uint32, edge_count.value),
        weights.numbers(ctypes.c_uint32, edge_count.value),
    )


def pmc_actions(pmc: Pmc) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_actions", _ffi.handle(pmc, Pmc), ctypes.byref(names), ctypes.byref(count)
    )
    return names.texts(count.value)


def pmc_intervals(pmc: Pmc) -> tuple["array[int]", "array[int]", "array[int]", "array[int]"]:
    row_starts = _ffi.Block()
    state_count = ctypes.c_size_t()
    targets = _ffi.Block()
    lower_ends = _ffi.Block()
    upper_ends = _ffi.Block()
    edge_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_intervals",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(row_starts),
        ctypes.byref(state_count),
        ctypes.byref(targets),
        ctypes.byref(lower_ends),
        ctypes.byref(upper_ends),
        ctypes.byref(edge_count),
    )
    return (
        row_starts.numbers(ctypes.c_size_t, state_count.value + 1),
        targets.numbers(ctypes.c_uint32, edge_count.value),
        lower_ends.numbers(ctypes.c_uint32, edge_count.value),
        upper_ends.numbers(ctypes.c_uint32, edge_count.value),
    )


def property_parse(text: str) -> Property:
    property = Property()
    _ffi.call("paralift_property_parse", _ffi.text(text, "text"), ctypes.byref(property))
    return property


def property_load(path: _ffi.FilePath) -> Property:
    property = Property()
    _ffi.call("paralift_property_load", _ffi.path(path, "path"), ctypes.byref(property))
    return property


def property_to_text(property: Property) -> str:
    text = _ffi.Block()
    _ffi.call("paralift_property_to_text", _ffi.handle(property, Property), ctypes.byref(text))
    return text.text()


def pmc_property_names(pmc: Pmc) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_pmc_property_names",
        _ffi.handle(pmc, Pmc),
        ctypes.byref(names),
        ctypes.byref(count),
    )
    return names.texts(count.value)


def pmc_property(pmc: Pmc, name_or_text: str) -> Property:
    property = Property()
    _ffi.call(
        "paralift_pmc_property",
        _ffi.handle(pmc, Pmc),
        _ffi.text(name_or_text, "name_or_text"),
        ctypes.byref(property),
    )
    return property


def property_with_threshold(property: Property, threshold: Numbers) -> Property:
    changed = Property()
    _ffi.call(
        "paralift_property_with_threshold",
        _ffi.handle(property, Property),
        _ffi.handle(threshold, Numbers),
        ctypes.byref(changed),
    )
    return changed


def property_and(first: Property, second: Property) -> Property:
    both = Property()
    _ffi.call(
        "paralift_property_and",
        _ffi.handle(first, Property),
        _ffi.handle(second, Property),
        ctypes.byref(both),
    )
    return both


def property_conjuncts(property: Property) -> list[str]:
    texts = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_property_conjuncts",
        _ffi.handle(property, Property),
        ctypes.byref(texts),
        ctypes.byref(count),
    )
    return texts.texts(count.value)


def property_file_load(path: _ffi.FilePath, constants: str) -> PropertyFile:
    file = PropertyFile()
    _ffi.call(
        "paralift_property_file_load",
        _ffi.path(path, "path"),
        _ffi.text(constants, "constants"),
        ctypes.byref(file),
    )
    return file


def property_file_parse(text: str, constants: str) -> PropertyFile:
    file = PropertyFile()
    _ffi.call(
        "paralift_property_file_parse",
        _ffi.text(text, "text"),
        _ffi.text(constants, "constants"),
        ctypes.byref(file),
    )
    return file


def property_file_names(file: PropertyFile) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_property_file_names",
        _ffi.handle(file, PropertyFile),
        ctypes.byref(names),
        ctypes.byref(count),
    )
    return names.texts(count.value)


def property_file_get(file: PropertyFile, position: SupportsIndex) -> Property:
    property = Property()
    _ffi.call(
        "paralift_property_file_get",
        _ffi.handle(file, PropertyFile),
        _ffi.integer(position, "position", ctypes.c_size_t),
        ctypes.byref(property),
    )
    return property


def property_file_other_constants(file: PropertyFile, constants: str) -> str:
    others = _ffi.Block()
    _ffi.call(
        "paralift_property_file_other_constants",
        _ffi.handle(file, PropertyFile),
        _ffi.text(constants, "constants"),
        ctypes.byref(others),
    )
    return others.text()


def points_new(names: Collection[str], values: Collection[SupportsFloat]) -> Points:
    points = Points()
    _ffi.call(
        "paralift_points_new",
        _ffi.texts(names, "names"),
        _ffi.length(len(names)),
        _ffi.numbers(values, "values", ctypes.c_double),
        _ffi.length(len(values)),
        ctypes.byref(points),
    )
    return points


def points_from_numbers(names: Collection[str], values: Numbers) -> Points:
    points = Points()
    _ffi.call(
        "paralift_points_from_numbers",
        _ffi.texts(names, "names"),
        _ffi.length(len(names)),
        _ffi.handle(values, Numbers),
        ctypes.byref(points),
    )
    return points


def points_grid(pmc: Pmc, region: Region, steps: SupportsIndex) -> Points:
    points = Points()
    _ffi.call(
        "paralift_points_grid",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(region, Region),
        _ffi.integer(steps, "steps", ctypes.c_size_t),
        ctypes.byref(points),
    )
    return points


def points_load(pmc: Pmc, path: _ffi.FilePath) -> Points:
    points = Points()
    _ffi.call(
        "paralift_points_load", _ffi.handle(pmc, Pmc), _ffi.path(path, "path"), ctypes.byref(points)
    )
    return points


def points_to_doubles(points: Points) -> tuple[list[str], "array[float]"]:
    names = _ffi.Block()
    name_count = ctypes.c_size_t()
    values = _ffi.Block()
    value_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_points_to_doubles",
        _ffi.handle(points, Points),
        ctypes.byref(names),
        ctypes.byref(name_count),
        ctypes.byref(values),
        ctypes.byref(value_count),
    )
    return names.texts(name_count.value), values.numbers(ctypes.c_double, value_count.value)


def region_new() -> Region:
    region = Region()
    _ffi.call("paralift_region_new", ctypes.byref(region))
    return region


def region_parse(text: str) -> Region:
    region = Region()
    _ffi.call("paralift_region_parse", _ffi.text(text, "text"), ctypes.byref(region))
    return region


def region_load(path: _ffi.FilePath) -> Region:
    region = Region()
    _ffi.call("paralift_region_load", _ffi.path(path, "path"), ctypes.byref(region))
    return region


def region_set_range(region: Region, name: str, lower: str, upper: str) -> None:
    _ffi.call(
        "paralift_region_set_range",
        _ffi.handle(region, Region),
        _ffi.text(name, "name"),
        _ffi.text(lower, "lower"),
        _ffi.text(upper, "upper"),
    )


def region_set_discrete(region: Region, name: str) -> None:
    _ffi.call("paralift_region_set_discrete", _ffi.handle(region, Region), _ffi.text(name, "name"))


def region_set_logarithmic(region: Region, name: str) -> None:
    _ffi.call(
        "paralift_region_set_logarithmic", _ffi.handle(region, Region), _ffi.text(name, "name")
    )


def region_to_text(region: Region) -> str:
    text = _ffi.Block()
    _ffi.call("paralift_region_to_text", _ffi.handle(region, Region), ctypes.byref(text))
    return text.text()


def region_copy(region: Region) -> Region:
    copy = Region()
    _ffi.call("paralift_region_copy", _ffi.handle(region, Region), ctypes.byref(copy))
    return copy


def region_from_numbers(names: Collection[str], ends: Numbers) -> Region:
    region = Region()
    _ffi.call(
        "paralift_region_from_numbers",
        _ffi.texts(names, "names"),
        _ffi.length(len(names)),
        _ffi.handle(ends, Numbers),
        ctypes.byref(region),
    )
    return region


def region_numbers(region: Region) -> tuple[list[str], Numbers]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    ends = Numbers()
    _ffi.call(
        "paralift_region_numbers",
        _ffi.handle(region, Region),
        ctypes.byref(names),
        ctypes.byref(count),
        ctypes.byref(ends),
    )
    return names.texts(count.value), ends


def region_is_discrete(region: Region, name: str) -> bool:
    is_discrete = ctypes.c_bool()
    _ffi.call(
        "paralift_region_is_discrete",
        _ffi.handle(region, Region),
        _ffi.text(name, "name"),
        ctypes.byref(is_discrete),
    )
    return is_discrete.value


def point_new() -> Point:
    point = Point()
    _ffi.call("paralift_point_new", ctypes.byref(point))
    return point


def point_parse(text: str) -> Point:
    point = Point()
    _ffi.call("paralift_point_parse", _ffi.text(text, "text"), ctypes.byref(point))
    return point


def point_load(path: _ffi.FilePath) -> Point:
    point = Point()
    _ffi.call("paralift_point_load", _ffi.path(path, "path"), ctypes.byref(point))
    return point


def point_set(point: Point, name: str, value: str) -> None:
    _ffi.call(
        "paralift_point_set",
        _ffi.handle(point, Point),
        _ffi.text(name, "name"),
        _ffi.text(value, "value"),
    )


def point_get(point: Point, name: str) -> str:
    value = _ffi.Block()
    _ffi.call(
        "paralift_point_get",
        _ffi.handle(point, Point),
        _ffi.text(name, "name"),
        ctypes.byref(value),
    )
    return value.text()


def point_entries(point: Point) -> tuple[list[str], list[str]]:
    names = _ffi.Block()
    values = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_point_entries",
        _ffi.handle(point, Point),
        ctypes.byref(names),
        ctypes.byref(values),
        ctypes.byref(count),
    )
    return names.texts(count.value), values.texts(count.value)


def point_to_text(point: Point) -> str:
    text = _ffi.Block()
    _ffi.call("paralift_point_to_text", _ffi.handle(point, Point), ctypes.byref(text))
    return text.text()


def point_from_numbers(names: Collection[str], values: Numbers) -> Point:
    point = Point()
    _ffi.call(
        "paralift_point_from_numbers",
        _ffi.texts(names, "names"),
        _ffi.length(len(names)),
        _ffi.handle(values, Numbers),
        ctypes.byref(point),
    )
    return point


def point_numbers(point: Point) -> tuple[list[str], Numbers]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    values = Numbers()
    _ffi.call(
        "paralift_point_numbers",
        _ffi.handle(point, Point),
        ctypes.byref(names),
        ctypes.byref(count),
        ctypes.byref(values),
    )
    return names.texts(count.value), values


def options_new() -> Options:
    options = Options()
    _ffi.call("paralift_options_new", ctypes.byref(options))
    return options


def options_set_threads(options: Options, threads: SupportsIndex) -> None:
    _ffi.call(
        "paralift_options_set_threads",
        _ffi.handle(options, Options),
        _ffi.integer(threads, "threads", ctypes.c_size_t),
    )


def options_set_big_step(options: Options, big_step: BigStep) -> None:
    _ffi.call(
        "paralift_options_set_big_step",
        _ffi.handle(options, Options),
        _ffi.choice(big_step, "big_step", BIG_STEP),
    )


def options_set_plain(options: Options, plain: bool) -> None:
    _ffi.call(
        "paralift_options_set_plain", _ffi.handle(options, Options), _ffi.truth(plain, "plain")
    )


def options_set_splitting(options: Options, splitting: Splitting) -> None:
    _ffi.call(
        "paralift_options_set_splitting",
        _ffi.handle(options, Options),
        _ffi.choice(splitting, "splitting", SPLITTING),
    )


def options_set_vectorize(options: Options, vectorize: bool) -> None:
    _ffi.call(
        "paralift_options_set_vectorize",
        _ffi.handle(options, Options),
        _ffi.truth(vectorize, "vectorize"),
    )


def options_set_certify(options: Options, certify: bool) -> None:
    _ffi.call(
        "paralift_options_set_certify",
        _ffi.handle(options, Options),
        _ffi.truth(certify, "certify"),
    )


def options_set_planes(options: Options, planes: bool) -> None:
    _ffi.call(
        "paralift_options_set_planes", _ffi.handle(options, Options), _ffi.truth(planes, "planes")
    )


def options_set_strict(options: Options, strict: bool) -> None:
    _ffi.call(
        "paralift_options_set_strict", _ffi.handle(options, Options), _ffi.truth(strict, "strict")
    )


def session_new_verify(pmc: Pmc, property: Property, region: Region, options: Options) -> Session:
    session = Session()
    _ffi.call(
        "paralift_session_new_verify",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(region, Region),
        _ffi.handle(options, Options),
        ctypes.byref(session),
    )
    return session


def session_new_optimize(
    pmc: Pmc,
    property: Property,
    region: Region,
    direction: Direction,
    precision: SupportsFloat,
    options: Options,
) -> Session:
    session = Session()
    _ffi.call(
        "paralift_session_new_optimize",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(region, Region),
        _ffi.choice(direction, "direction", DIRECTION),
        _ffi.real(precision, "precision"),
        _ffi.handle(options, Options),
        ctypes.byref(session),
    )
    return session


def session_new_optimize_subject_to(
    pmc: Pmc,
    property: Property,
    requirement: Property,
    region: Region,
    direction: Direction,
    precision: SupportsFloat,
    options: Options,
) -> Session:
    session = Session()
    _ffi.call(
        "paralift_session_new_optimize_subject_to",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(requirement, Property),
        _ffi.handle(region, Region),
        _ffi.choice(direction, "direction", DIRECTION),
        _ffi.real(precision, "precision"),
        _ffi.handle(options, Options),
        ctypes.byref(session),
    )
    return session


def session_new_partition(
    pmc: Pmc, property: Property, region: Region, coverage: SupportsFloat, options: Options
) -> Session:
    session = Session()
    _ffi.call(
        "paralift_session_new_partition",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(region, Region),
        _ffi.real(coverage, "coverage"),
        _ffi.handle(options, Options),
        ctypes.byref(session),
    )
    return session


def session_run(session: Session, budget: Budget, callback: _ffi.Callback | None) -> Result:
    result = Result()
    _ffi.call(
        "paralift_session_run",
        _ffi.handle(session, Session),
        _ffi.handle(budget, Budget),
        callback,
        None,
        ctypes.byref(result),
    )
    return result


def session_report(session: Session, callback: _ffi.Callback | None) -> None:
    _ffi.call("paralift_session_report", _ffi.handle(session, Session), callback, None)


def session_cancel(session: Session) -> None:
    _ffi.call("paralift_session_cancel", _ffi.handle(session, Session))


def session_boxes(session: Session) -> Boxes:
    boxes = Boxes()
    _ffi.call("paralift_session_boxes", _ffi.handle(session, Session), ctypes.byref(boxes))
    return boxes


def session_label_at(session: Session, point: Point) -> Label:
    label = ctypes.c_int32()
    _ffi.call(
        "paralift_session_label_at",
        _ffi.handle(session, Session),
        _ffi.handle(point, Point),
        ctypes.byref(label),
    )
    return LABEL[label.value]


def session_undecided_boxes(session: Session) -> Boxes:
    boxes = Boxes()
    _ffi.call(
        "paralift_session_undecided_boxes", _ffi.handle(session, Session), ctypes.byref(boxes)
    )
    return boxes


def progress_bounds(progress: Progress) -> tuple[bool, float, float]:
    has_bounds = ctypes.c_bool()
    lower = ctypes.c_double()
    upper = ctypes.c_double()
    _ffi.call(
        "paralift_progress_bounds",
        _ffi.handle(progress, Progress),
        ctypes.byref(has_bounds),
        ctypes.byref(lower),
        ctypes.byref(upper),
    )
    return has_bounds.value, lower.value, upper.value


def progress_shares(progress: Progress) -> tuple[float, float, float, float]:
    holds = ctypes.c_double()
    violated = ctypes.c_double()
    ill_defined = ctypes.c_double()
    unknown = ctypes.c_double()
    _ffi.call(
        "paralift_progress_shares",
        _ffi.handle(progress, Progress),
        ctypes.byref(holds),
        ctypes.byref(violated),
        ctypes.byref(ill_defined),
        ctypes.byref(unknown),
    )
    return holds.value, violated.value, ill_defined.value, unknown.value


def progress_regions(progress: Progress) -> int:
    regions = ctypes.c_uint64()
    _ffi.call("paralift_progress_regions", _ffi.handle(progress, Progress), ctypes.byref(regions))
    return regions.value


def progress_seconds(progress: Progress) -> float:
    seconds = ctypes.c_double()
    _ffi.call("paralift_progress_seconds", _ffi.handle(progress, Progress), ctypes.byref(seconds))
    return seconds.value


def progress_pending(progress: Progress) -> int:
    pending = ctypes.c_size_t()
    _ffi.call("paralift_progress_pending", _ffi.handle(progress, Progress), ctypes.byref(pending))
    return pending.value


def progress_new_boxes(progress: Progress) -> Boxes:
    boxes = Boxes()
    _ffi.call("paralift_progress_new_boxes", _ffi.handle(progress, Progress), ctypes.byref(boxes))
    return boxes


def progress_phase(progress: Progress) -> tuple[Phase, int, int]:
    phase = ctypes.c_int32()
    done = ctypes.c_size_t()
    states = ctypes.c_size_t()
    _ffi.call(
        "paralift_progress_phase",
        _ffi.handle(progress, Progress),
        ctypes.byref(phase),
        ctypes.byref(done),
        ctypes.byref(states),
    )
    return PHASE[phase.value], done.value, states.value


def budget_set_callback(budget: Budget, callback: _ffi.Callback | None) -> None:
    _ffi.call("paralift_budget_set_callback", _ffi.handle(budget, Budget), callback, None)


def result_verdict(result: Result) -> Verdict:
    verdict = ctypes.c_int32()
    _ffi.call("paralift_result_verdict", _ffi.handle(result, Result), ctypes.byref(verdict))
    return VERDICT[verdict.value]


def result_stop(result: Result) -> Stop:
    stop = ctypes.c_int32()
    _ffi.call("paralift_result_stop", _ffi.handle(result, Result), ctypes.byref(stop))
    return STOP[stop.value]


def result_obstacle(result: Result) -> tuple[Cause, str, str, str]:
    cause = ctypes.c_int32()
    region = _ffi.Block()
    explanation = _ffi.Block()
    advice = _ffi.Block()
    _ffi.call(
        "paralift_result_obstacle",
        _ffi.handle(result, Result),
        ctypes.byref(cause),
        ctypes.byref(region),
        ctypes.byref(explanation),
        ctypes.byref(advice),
    )
    return CAUSE[cause.value], region.text(), explanation.text(), advice.text()


def result_vacuous(result: Result) -> bool:
    vacuous = ctypes.c_bool()
    _ffi.call("paralift_result_vacuous", _ffi.handle(result, Result), ctypes.byref(vacuous))
    return vacuous.value


def result_infeasible(result: Result) -> bool:
    infeasible = ctypes.c_bool()
    _ffi.call("paralift_result_infeasible", _ffi.handle(result, Result), ctypes.byref(infeasible))
    return infeasible.value


def result_violated_conjunct(result: Result) -> tuple[bool, int]:
    is_violated = ctypes.c_bool()
    position = ctypes.c_size_t()
    _ffi.call(
        "paralift_result_violated_conjunct",
        _ffi.handle(result, Result),
        ctypes.byref(is_violated),
        ctypes.byref(position),
    )
    return is_violated.value, position.value


def result_bounds(result: Result) -> tuple[bool, float, float]:
    has_bounds = ctypes.c_bool()
    lower = ctypes.c_double()
    upper = ctypes.c_double()
    _ffi.call(
        "paralift_result_bounds",
        _ffi.handle(result, Result),
        ctypes.byref(has_bounds),
        ctypes.byref(lower),
        ctypes.byref(upper),
    )
    return has_bounds.value, lower.value, upper.value


def result_witness(result: Result) -> Point:
    witness = Point()
    _ffi.call("paralift_result_witness", _ffi.handle(result, Result), ctypes.byref(witness))
    return witness


def result_holds_at(result: Result) -> Point:
    point = Point()
    _ffi.call("paralift_result_holds_at", _ffi.handle(result, Result), ctypes.byref(point))
    return point


def result_violated_at(result: Result) -> Point:
    point = Point()
    _ffi.call("paralift_result_violated_at", _ffi.handle(result, Result), ctypes.byref(point))
    return point


def result_shares(result: Result) -> tuple[float, float, float, float]:
    holds = ctypes.c_double()
    violated = ctypes.c_double()
    ill_defined = ctypes.c_double()
    unknown = ctypes.c_double()
    _ffi.call(
        "paralift_result_shares",
        _ffi.handle(result, Result),
        ctypes.byref(holds),
        ctypes.byref(violated),
        ctypes.byref(ill_defined),
        ctypes.byref(unknown),
    )
    return holds.value, violated.value, ill_defined.value, unknown.value


def result_regions(result: Result) -> int:
    regions = ctypes.c_uint64()
    _ffi.call("paralift_result_regions", _ffi.handle(result, Result), ctypes.byref(regions))
    return regions.value


def result_seconds(result: Result) -> float:
    seconds = ctypes.c_double()
    _ffi.call("paralift_result_seconds", _ffi.handle(result, Result), ctypes.byref(seconds))
    return seconds.value


def result_warnings(result: Result) -> list[str]:
    warnings = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_result_warnings",
        _ffi.handle(result, Result),
        ctypes.byref(warnings),
        ctypes.byref(count),
    )
    return warnings.texts(count.value)


def result_excluded(result: Result) -> str:
    text = _ffi.Block()
    _ffi.call("paralift_result_excluded", _ffi.handle(result, Result), ctypes.byref(text))
    return text.text()


def boxes_count(boxes: Boxes) -> int:
    count = ctypes.c_size_t()
    _ffi.call("paralift_boxes_count", _ffi.handle(boxes, Boxes), ctypes.byref(count))
    return count.value


def boxes_label(boxes: Boxes, index: SupportsIndex) -> Label:
    label = ctypes.c_int32()
    _ffi.call(
        "paralift_boxes_label",
        _ffi.handle(boxes, Boxes),
        _ffi.integer(index, "index", ctypes.c_size_t),
        ctypes.byref(label),
    )
    return LABEL[label.value]


def boxes_ranges(boxes: Boxes, index: SupportsIndex) -> tuple[list[str], list[str]]:
    lower = _ffi.Block()
    upper = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_boxes_ranges",
        _ffi.handle(boxes, Boxes),
        _ffi.integer(index, "index", ctypes.c_size_t),
        ctypes.byref(lower),
        ctypes.byref(upper),
        ctypes.byref(count),
    )
    return lower.texts(count.value), upper.texts(count.value)


def boxes_half_spaces(
    boxes: Boxes, first: SupportsIndex, most: SupportsIndex
) -> tuple["array[int]", Numbers]:
    parts = _ffi.Block()
    count = ctypes.c_size_t()
    half_spaces = Numbers()
    _ffi.call(
        "paralift_boxes_half_spaces",
        _ffi.handle(boxes, Boxes),
        _ffi.integer(first, "first", ctypes.c_size_t),
        _ffi.integer(most, "most", ctypes.c_size_t),
        ctypes.byref(parts),
        ctypes.byref(count),
        ctypes.byref(half_spaces),
    )
    return parts.numbers(ctypes.c_uint32, count.value), half_spaces


def boxes_all(boxes: Boxes) -> tuple["array[int]", Numbers]:
    labels = _ffi.Block()
    count = ctypes.c_size_t()
    ends = Numbers()
    _ffi.call(
        "paralift_boxes_all",
        _ffi.handle(boxes, Boxes),
        ctypes.byref(labels),
        ctypes.byref(count),
        ctypes.byref(ends),
    )
    return labels.numbers(ctypes.c_int32, count.value), ends


def session_save(session: Session) -> bytes:
    bytes = _ffi.Block()
    size = ctypes.c_size_t()
    _ffi.call(
        "paralift_session_save",
        _ffi.handle(session, Session),
        ctypes.byref(bytes),
        ctypes.byref(size),
    )
    return bytes.content(size.value)


def session_restore(session: Session, bytes: bytes) -> None:
    _ffi.call(
        "paralift_session_restore",
        _ffi.handle(session, Session),
        _ffi.buffer(bytes, "bytes"),
        _ffi.length(len(bytes)),
    )


def session_split(session: Session, fraction: SupportsFloat) -> bytes:
    bytes = _ffi.Block()
    size = ctypes.c_size_t()
    _ffi.call(
        "paralift_session_split",
        _ffi.handle(session, Session),
        _ffi.real(fraction, "fraction"),
        ctypes.byref(bytes),
        ctypes.byref(size),
    )
    return bytes.content(size.value)


def session_merge(session: Session, bytes: bytes) -> bool:
    counted = ctypes.c_bool()
    _ffi.call(
        "paralift_session_merge",
        _ffi.handle(session, Session),
        _ffi.buffer(bytes, "bytes"),
        _ffi.length(len(bytes)),
        ctypes.byref(counted),
    )
    return counted.value


def session_best(session: Session) -> bytes:
    bytes = _ffi.Block()
    size = ctypes.c_size_t()
    _ffi.call(
        "paralift_session_best",
        _ffi.handle(session, Session),
        ctypes.byref(bytes),
        ctypes.byref(size),
    )
    return bytes.content(size.value)


def session_recall(session: Session) -> None:
    _ffi.call("paralift_session_recall", _ffi.handle(session, Session))


def session_is_finished(session: Session) -> bool:
    is_finished = ctypes.c_bool()
    _ffi.call(
        "paralift_session_is_finished", _ffi.handle(session, Session), ctypes.byref(is_finished)
    )
    return is_finished.value


def session_set_checkpoint(session: Session, path: _ffi.FilePath, seconds: SupportsFloat) -> None:
    _ffi.call(
        "paralift_session_set_checkpoint",
        _ffi.handle(session, Session),
        _ffi.path(path, "path"),
        _ffi.real(seconds, "seconds"),
    )


def picture_to_svg(picture: Picture) -> str:
    text = _ffi.Block()
    _ffi.call("paralift_picture_to_svg", _ffi.handle(picture, Picture), ctypes.byref(text))
    return text.text()


def picture_to_png(picture: Picture) -> bytes:
    bytes = _ffi.Block()
    size = ctypes.c_size_t()
    _ffi.call(
        "paralift_picture_to_png",
        _ffi.handle(picture, Picture),
        ctypes.byref(bytes),
        ctypes.byref(size),
    )
    return bytes.content(size.value)


def picture_write(picture: Picture, path: _ffi.FilePath) -> None:
    _ffi.call("paralift_picture_write", _ffi.handle(picture, Picture), _ffi.path(path, "path"))


def plot_options_new() -> PlotOptions:
    options = PlotOptions()
    _ffi.call("paralift_plot_options_new", ctypes.byref(options))
    return options


def plot_options_set_x(options: PlotOptions, name: str) -> None:
    _ffi.call(
        "paralift_plot_options_set_x", _ffi.handle(options, PlotOptions), _ffi.text(name, "name")
    )


def plot_options_set_y(options: PlotOptions, name: str) -> None:
    _ffi.call(
        "paralift_plot_options_set_y", _ffi.handle(options, PlotOptions), _ffi.text(name, "name")
    )


def plot_options_set_slice(options: PlotOptions, slice: Point) -> None:
    _ffi.call(
        "paralift_plot_options_set_slice",
        _ffi.handle(options, PlotOptions),
        _ffi.handle(slice, Point),
    )


def plot_options_set_title(options: PlotOptions, title: str) -> None:
    _ffi.call(
        "paralift_plot_options_set_title",
        _ffi.handle(options, PlotOptions),
        _ffi.text(title, "title"),
    )


def plot_options_add_logarithmic(options: PlotOptions, name: str) -> None:
    _ffi.call(
        "paralift_plot_options_add_logarithmic",
        _ffi.handle(options, PlotOptions),
        _ffi.text(name, "name"),
    )


def plot_options_set_logarithmic_value(options: PlotOptions, is_logarithmic: bool) -> None:
    _ffi.call(
        "paralift_plot_options_set_logarithmic_value",
        _ffi.handle(options, PlotOptions),
        _ffi.truth(is_logarithmic, "is_logarithmic"),
    )


def session_plot(session: Session, options: PlotOptions) -> Picture:
    picture = Picture()
    _ffi.call(
        "paralift_session_plot",
        _ffi.handle(session, Session),
        _ffi.handle(options, PlotOptions),
        ctypes.byref(picture),
    )
    return picture


def session_to_svg(session: Session, options: PlotOptions) -> str:
    text = _ffi.Block()
    _ffi.call(
        "paralift_session_to_svg",
        _ffi.handle(session, Session),
        _ffi.handle(options, PlotOptions),
        ctypes.byref(text),
    )
    return text.text()


def draw_partition(
    names: Collection[str],
    region: Region,
    labels: Collection[SupportsIndex],
    ends: Collection[str],
    holds: SupportsFloat,
    violated: SupportsFloat,
    ill_defined: SupportsFloat,
    unknown: SupportsFloat,
    options: PlotOptions,
) -> str:
    text = _ffi.Block()
    _ffi.call(
        "paralift_draw_partition",
        _ffi.texts(names, "names"),
        _ffi.length(len(names)),
        _ffi.handle(region, Region),
        _ffi.numbers(labels, "labels", ctypes.c_uint32),
        _ffi.length(len(labels)),
        _ffi.texts(ends, "ends"),
        _ffi.length(len(ends)),
        _ffi.real(holds, "holds"),
        _ffi.real(violated, "violated"),
        _ffi.real(ill_defined, "ill_defined"),
        _ffi.real(unknown, "unknown"),
        _ffi.handle(options, PlotOptions),
        ctypes.byref(text),
    )
    return text.text()


def draw_partition_with_planes(
    names: Collection[str],
    region: Region,
    labels: Collection[SupportsIndex],
    ends: Collection[str],
    parts: Collection[SupportsIndex],
    half_spaces: Numbers,
    holds: SupportsFloat,
    violated: SupportsFloat,
    ill_defined: SupportsFloat,
    unknown: SupportsFloat,
    options: PlotOptions,
) -> str:
    text = _ffi.Block()
    _ffi.call(
        "paralift_draw_partition_with_planes",
        _ffi.texts(names, "names"),
        _ffi.length(len(names)),
        _ffi.handle(region, Region),
        _ffi.numbers(labels, "labels", ctypes.c_uint32),
        _ffi.length(len(labels)),
        _ffi.texts(ends, "ends"),
        _ffi.length(len(ends)),
        _ffi.numbers(parts, "parts", ctypes.c_uint32),
        _ffi.length(len(parts)),
        _ffi.handle(half_spaces, Numbers),
        _ffi.real(holds, "holds"),
        _ffi.real(violated, "violated"),
        _ffi.real(ill_defined, "ill_defined"),
        _ffi.real(unknown, "unknown"),
        _ffi.handle(options, PlotOptions),
        ctypes.byref(text),
    )
    return text.text()


def picture_of_boxes(
    names: Collection[str],
    region: Region,
    labels: Collection[SupportsIndex],
    ends: Collection[str],
    parts: Collection[SupportsIndex],
    half_spaces: Numbers,
    holds: SupportsFloat,
    violated: SupportsFloat,
    ill_defined: SupportsFloat,
    unknown: SupportsFloat,
    holds_at: Point,
    violated_at: Point,
    options: PlotOptions,
) -> Picture:
    picture = Picture()
    _ffi.call(
        "paralift_picture_of_boxes",
        _ffi.texts(names, "names"),
        _ffi.length(len(names)),
        _ffi.handle(region, Region),
        _ffi.numbers(labels, "labels", ctypes.c_uint32),
        _ffi.length(len(labels)),
        _ffi.texts(ends, "ends"),
        _ffi.length(len(ends)),
        _ffi.numbers(parts, "parts", ctypes.c_uint32),
        _ffi.length(len(parts)),
        _ffi.handle(half_spaces, Numbers),
        _ffi.real(holds, "holds"),
        _ffi.real(violated, "violated"),
        _ffi.real(ill_defined, "ill_defined"),
        _ffi.real(unknown, "unknown"),
        _ffi.handle(holds_at, Point),
        _ffi.handle(violated_at, Point),
        _ffi.handle(options, PlotOptions),
        ctypes.byref(picture),
    )
    return picture


def session_write_svg(session: Session, path: _ffi.FilePath, options: PlotOptions) -> None:
    _ffi.call(
        "paralift_session_write_svg",
        _ffi.handle(session, Session),
        _ffi.path(path, "path"),
        _ffi.handle(options, PlotOptions),
    )


def bounds(
    pmc: Pmc, property: Property, region: Region, options: Options, budget: Budget
) -> tuple[bool, float, float]:
    has_bounds = ctypes.c_bool()
    lower = ctypes.c_double()
    upper = ctypes.c_double()
    _ffi.call(
        "paralift_bounds",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(region, Region),
        _ffi.handle(options, Options),
        _ffi.handle(budget, Budget),
        ctypes.byref(has_bounds),
        ctypes.byref(lower),
        ctypes.byref(upper),
    )
    return has_bounds.value, lower.value, upper.value


def review(pmc: Pmc, property: Property, region: Region, budget: Budget) -> tuple[str, list[str]]:
    excluded = _ffi.Block()
    warnings = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_review",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(region, Region),
        _ffi.handle(budget, Budget),
        ctypes.byref(excluded),
        ctypes.byref(warnings),
        ctypes.byref(count),
    )
    return excluded.text(), warnings.texts(count.value)


def region_from_point(point: Point) -> Region:
    region = Region()
    _ffi.call("paralift_region_from_point", _ffi.handle(point, Point), ctypes.byref(region))
    return region


def evaluate(pmc: Pmc, property: Property, point: Point, budget: Budget) -> tuple[str, float]:
    exact = _ffi.Block()
    value = ctypes.c_double()
    _ffi.call(
        "paralift_evaluate",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(point, Point),
        _ffi.handle(budget, Budget),
        ctypes.byref(exact),
        ctypes.byref(value),
    )
    return exact.text(), value.value


def enclose(
    pmc: Pmc, property: Property, point: Point, of_all_states: bool, budget: Budget
) -> tuple[Numbers, "array[float]"]:
    exact = Numbers()
    ends = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_enclose",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(point, Point),
        _ffi.truth(of_all_states, "of_all_states"),
        _ffi.handle(budget, Budget),
        ctypes.byref(exact),
        ctypes.byref(ends),
        ctypes.byref(count),
    )
    return exact, ends.numbers(ctypes.c_double, count.value)


def evaluate_states(pmc: Pmc, property: Property, point: Point, budget: Budget) -> Numbers:
    values = Numbers()
    _ffi.call(
        "paralift_evaluate_states",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(point, Point),
        _ffi.handle(budget, Budget),
        ctypes.byref(values),
    )
    return values


def evaluate_number(pmc: Pmc, property: Property, point: Point, budget: Budget) -> Numbers:
    value = Numbers()
    _ffi.call(
        "paralift_evaluate_number",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(point, Point),
        _ffi.handle(budget, Budget),
        ctypes.byref(value),
    )
    return value


def scheduler_new(pmc: Pmc, property: Property, point: Point, budget: Budget) -> Scheduler:
    scheduler = Scheduler()
    _ffi.call(
        "paralift_scheduler_new",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(point, Point),
        _ffi.handle(budget, Budget),
        ctypes.byref(scheduler),
    )
    return scheduler


def scheduler_is_exact(scheduler: Scheduler) -> bool:
    is_exact = ctypes.c_bool()
    _ffi.call(
        "paralift_scheduler_is_exact", _ffi.handle(scheduler, Scheduler), ctypes.byref(is_exact)
    )
    return is_exact.value


def scheduler_decisions(scheduler: Scheduler) -> tuple["array[int]", "array[int]", "array[int]"]:
    states = _ffi.Block()
    steps = _ffi.Block()
    choices = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_scheduler_decisions",
        _ffi.handle(scheduler, Scheduler),
        ctypes.byref(states),
        ctypes.byref(steps),
        ctypes.byref(choices),
        ctypes.byref(count),
    )
    return (
        states.numbers(ctypes.c_uint32, count.value),
        steps.numbers(ctypes.c_size_t, count.value),
        choices.numbers(ctypes.c_size_t, count.value),
    )


def scheduler_actions(scheduler: Scheduler) -> list[str]:
    names = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_scheduler_actions",
        _ffi.handle(scheduler, Scheduler),
        ctypes.byref(names),
        ctypes.byref(count),
    )
    return names.texts(count.value)


def scheduler_successors(scheduler: Scheduler) -> tuple["array[int]", "array[int]", Numbers]:
    row_starts = _ffi.Block()
    decision_count = ctypes.c_size_t()
    targets = _ffi.Block()
    edge_count = ctypes.c_size_t()
    probabilities = Numbers()
    _ffi.call(
        "paralift_scheduler_successors",
        _ffi.handle(scheduler, Scheduler),
        ctypes.byref(row_starts),
        ctypes.byref(decision_count),
        ctypes.byref(targets),
        ctypes.byref(edge_count),
        ctypes.byref(probabilities),
    )
    return (
        row_starts.numbers(ctypes.c_size_t, decision_count.value + 1),
        targets.numbers(ctypes.c_uint32, edge_count.value),
        probabilities,
    )


def scheduler_to_csv(scheduler: Scheduler) -> str:
    text = _ffi.Block()
    _ffi.call("paralift_scheduler_to_csv", _ffi.handle(scheduler, Scheduler), ctypes.byref(text))
    return text.text()


def scheduler_write_csv(scheduler: Scheduler, path: _ffi.FilePath) -> None:
    _ffi.call(
        "paralift_scheduler_write_csv", _ffi.handle(scheduler, Scheduler), _ffi.path(path, "path")
    )


def function_new(pmc: Pmc, property: Property, options: Options, budget: Budget) -> Function:
    function = Function()
    _ffi.call(
        "paralift_function_new",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(options, Options),
        _ffi.handle(budget, Budget),
        ctypes.byref(function),
    )
    return function


def function_warnings(function: Function) -> list[str]:
    warnings = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_function_warnings",
        _ffi.handle(function, Function),
        ctypes.byref(warnings),
        ctypes.byref(count),
    )
    return warnings.texts(count.value)


def function_code(function: Function, language: Language) -> str:
    text = _ffi.Block()
    _ffi.call(
        "paralift_function_code",
        _ffi.handle(function, Function),
        _ffi.choice(language, "language", LANGUAGE),
        ctypes.byref(text),
    )
    return text.text()


def fraction_new(function: Function, budget: Budget) -> Fraction:
    fraction = Fraction()
    _ffi.call(
        "paralift_fraction_new",
        _ffi.handle(function, Function),
        _ffi.handle(budget, Budget),
        ctypes.byref(fraction),
    )
    return fraction


def fraction_to_texts(fraction: Fraction) -> tuple[str, str]:
    numerator = _ffi.Block()
    denominator = _ffi.Block()
    _ffi.call(
        "paralift_fraction_to_texts",
        _ffi.handle(fraction, Fraction),
        ctypes.byref(numerator),
        ctypes.byref(denominator),
    )
    return numerator.text(), denominator.text()


def fraction_terms(
    fraction: Fraction,
) -> tuple["array[int]", Numbers, "array[int]", "array[int]", "array[int]"]:
    term_starts = _ffi.Block()
    polynomial_count = ctypes.c_size_t()
    coefficients = Numbers()
    power_starts = _ffi.Block()
    term_count = ctypes.c_size_t()
    parameters = _ffi.Block()
    exponents = _ffi.Block()
    power_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_fraction_terms",
        _ffi.handle(fraction, Fraction),
        ctypes.byref(term_starts),
        ctypes.byref(polynomial_count),
        ctypes.byref(coefficients),
        ctypes.byref(power_starts),
        ctypes.byref(term_count),
        ctypes.byref(parameters),
        ctypes.byref(exponents),
        ctypes.byref(power_count),
    )
    return (
        term_starts.numbers(ctypes.c_size_t, polynomial_count.value + 1),
        coefficients,
        power_starts.numbers(ctypes.c_size_t, term_count.value + 1),
        parameters.numbers(ctypes.c_uint32, power_count.value),
        exponents.numbers(ctypes.c_uint32, power_count.value),
    )


def sweep_new(
    pmc: Pmc,
    property: Property,
    points: Points,
    with_gradients: bool,
    options: Options,
    budget: Budget,
) -> Sweep:
    sweep = Sweep()
    _ffi.call(
        "paralift_sweep_new",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(points, Points),
        _ffi.truth(with_gradients, "with_gradients"),
        _ffi.handle(options, Options),
        _ffi.handle(budget, Budget),
        ctypes.byref(sweep),
    )
    return sweep


def sweep_values(
    sweep: Sweep,
) -> tuple["array[int]", "array[float]", "array[float]", "array[float]"]:
    findings = _ffi.Block()
    values = _ffi.Block()
    lower = _ffi.Block()
    upper = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_sweep_values",
        _ffi.handle(sweep, Sweep),
        ctypes.byref(findings),
        ctypes.byref(values),
        ctypes.byref(lower),
        ctypes.byref(upper),
        ctypes.byref(count),
    )
    return (
        findings.numbers(ctypes.c_int32, count.value),
        values.numbers(ctypes.c_double, count.value),
        lower.numbers(ctypes.c_double, count.value),
        upper.numbers(ctypes.c_double, count.value),
    )


def sweep_gradients(sweep: Sweep) -> "array[float]":
    gradients = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_sweep_gradients",
        _ffi.handle(sweep, Sweep),
        ctypes.byref(gradients),
        ctypes.byref(count),
    )
    return gradients.numbers(ctypes.c_double, count.value)


def sweep_review(sweep: Sweep) -> tuple[str, list[str]]:
    excluded = _ffi.Block()
    warnings = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_sweep_review",
        _ffi.handle(sweep, Sweep),
        ctypes.byref(excluded),
        ctypes.byref(warnings),
        ctypes.byref(count),
    )
    return excluded.text(), warnings.texts(count.value)


def sweep_to_csv(sweep: Sweep) -> str:
    text = _ffi.Block()
    _ffi.call("paralift_sweep_to_csv", _ffi.handle(sweep, Sweep), ctypes.byref(text))
    return text.text()


def sweep_plot(sweep: Sweep, options: PlotOptions) -> Picture:
    picture = Picture()
    _ffi.call(
        "paralift_sweep_plot",
        _ffi.handle(sweep, Sweep),
        _ffi.handle(options, PlotOptions),
        ctypes.byref(picture),
    )
    return picture


def sweep_to_svg(sweep: Sweep, options: PlotOptions) -> str:
    text = _ffi.Block()
    _ffi.call(
        "paralift_sweep_to_svg",
        _ffi.handle(sweep, Sweep),
        _ffi.handle(options, PlotOptions),
        ctypes.byref(text),
    )
    return text.text()


def estimator_new(pmc: Pmc, property: Property, options: Options, budget: Budget) -> Estimator:
    estimator = Estimator()
    _ffi.call(
        "paralift_estimator_new",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(options, Options),
        _ffi.handle(budget, Budget),
        ctypes.byref(estimator),
    )
    return estimator


def estimator_warnings(estimator: Estimator) -> list[str]:
    warnings = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_estimator_warnings",
        _ffi.handle(estimator, Estimator),
        ctypes.byref(warnings),
        ctypes.byref(count),
    )
    return warnings.texts(count.value)


def estimator_estimate(
    estimator: Estimator,
    box_count: SupportsIndex,
    ends: Collection[SupportsFloat],
    side: Side,
    cuts: bool,
    states: bool,
    budget: Budget,
) -> Estimates:
    estimates = Estimates()
    _ffi.call(
        "paralift_estimator_estimate",
        _ffi.handle(estimator, Estimator),
        _ffi.integer(box_count, "box_count", ctypes.c_size_t),
        _ffi.numbers(ends, "ends", ctypes.c_double),
        _ffi.length(len(ends)),
        _ffi.choice(side, "side", SIDE),
        _ffi.truth(cuts, "cuts"),
        _ffi.truth(states, "states"),
        _ffi.handle(budget, Budget),
        ctypes.byref(estimates),
    )
    return estimates


def estimator_estimate_exact(
    estimator: Estimator,
    box_count: SupportsIndex,
    ends: Numbers,
    side: Side,
    cuts: bool,
    states: bool,
    budget: Budget,
) -> Estimates:
    estimates = Estimates()
    _ffi.call(
        "paralift_estimator_estimate_exact",
        _ffi.handle(estimator, Estimator),
        _ffi.integer(box_count, "box_count", ctypes.c_size_t),
        _ffi.handle(ends, Numbers),
        _ffi.choice(side, "side", SIDE),
        _ffi.truth(cuts, "cuts"),
        _ffi.truth(states, "states"),
        _ffi.handle(budget, Budget),
        ctypes.byref(estimates),
    )
    return estimates


def estimates_boxes(
    estimates: Estimates,
) -> tuple["array[float]", "array[float]", "array[int]", "array[int]", "array[int]"]:
    lower = _ffi.Block()
    upper = _ffi.Block()
    labels = _ffi.Block()
    well_defined = _ffi.Block()
    cuts = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_estimates_boxes",
        _ffi.handle(estimates, Estimates),
        ctypes.byref(lower),
        ctypes.byref(upper),
        ctypes.byref(labels),
        ctypes.byref(well_defined),
        ctypes.byref(cuts),
        ctypes.byref(count),
    )
    return (
        lower.numbers(ctypes.c_double, count.value),
        upper.numbers(ctypes.c_double, count.value),
        labels.numbers(ctypes.c_int32, count.value),
        well_defined.numbers(ctypes.c_bool, count.value),
        cuts.numbers(ctypes.c_uint32, count.value),
    )


def estimates_states(estimates: Estimates) -> tuple["array[float]", "array[float]"]:
    lower = _ffi.Block()
    upper = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_estimates_states",
        _ffi.handle(estimates, Estimates),
        ctypes.byref(lower),
        ctypes.byref(upper),
        ctypes.byref(count),
    )
    return lower.numbers(ctypes.c_double, count.value), upper.numbers(ctypes.c_double, count.value)


def transform_options_new() -> TransformOptions:
    options = TransformOptions()
    _ffi.call("paralift_transform_options_new", ctypes.byref(options))
    return options


def transform_options_set_big_step(options: TransformOptions, big_step: BigStep) -> None:
    _ffi.call(
        "paralift_transform_options_set_big_step",
        _ffi.handle(options, TransformOptions),
        _ffi.choice(big_step, "big_step", BIG_STEP),
    )


def transform_options_set_max_degree(options: TransformOptions, max_degree: SupportsIndex) -> None:
    _ffi.call(
        "paralift_transform_options_set_max_degree",
        _ffi.handle(options, TransformOptions),
        _ffi.integer(max_degree, "max_degree", ctypes.c_uint32),
    )


def transform_options_set_max_terms(options: TransformOptions, max_terms: SupportsIndex) -> None:
    _ffi.call(
        "paralift_transform_options_set_max_terms",
        _ffi.handle(options, TransformOptions),
        _ffi.integer(max_terms, "max_terms", ctypes.c_size_t),
    )


def transform(
    pmc: Pmc,
    property: Property,
    transformation: Transformation,
    options: TransformOptions,
    budget: Budget,
) -> Transformed:
    transformed = Transformed()
    _ffi.call(
        "paralift_transform",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.choice(transformation, "transformation", TRANSFORMATION),
        _ffi.handle(options, TransformOptions),
        _ffi.handle(budget, Budget),
        ctypes.byref(transformed),
    )
    return transformed


def transformed_pmc(transformed: Transformed) -> Pmc:
    pmc = Pmc()
    _ffi.call("paralift_transformed_pmc", _ffi.handle(transformed, Transformed), ctypes.byref(pmc))
    return pmc


def transformed_state_map(transformed: Transformed) -> "array[int]":
    states = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_state_map",
        _ffi.handle(transformed, Transformed),
        ctypes.byref(states),
        ctypes.byref(count),
    )
    return states.numbers(ctypes.c_uint32, count.value)


def transformed_lost_constraints(transformed: Transformed) -> list[str]:
    constraints = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_lost_constraints",
        _ffi.handle(transformed, Transformed),
        ctypes.byref(constraints),
        ctypes.byref(count),
    )
    return constraints.texts(count.value)


def transformed_merged_parameters(transformed: Transformed) -> tuple[list[str], list[str]]:
    names = _ffi.Block()
    definitions = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_merged_parameters",
        _ffi.handle(transformed, Transformed),
        ctypes.byref(names),
        ctypes.byref(definitions),
        ctypes.byref(count),
    )
    return names.texts(count.value), definitions.texts(count.value)


def transformed_states(transformed: Transformed) -> tuple[int, int]:
    before = ctypes.c_size_t()
    after = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_states",
        _ffi.handle(transformed, Transformed),
        ctypes.byref(before),
        ctypes.byref(after),
    )
    return before.value, after.value


def transformed_transitions(transformed: Transformed) -> tuple[int, int]:
    before = ctypes.c_size_t()
    after = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_transitions",
        _ffi.handle(transformed, Transformed),
        ctypes.byref(before),
        ctypes.byref(after),
    )
    return before.value, after.value


def transformed_shortcuts(transformed: Transformed) -> int:
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_shortcuts", _ffi.handle(transformed, Transformed), ctypes.byref(count)
    )
    return count.value


def transformed_groupings(transformed: Transformed) -> int:
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_groupings", _ffi.handle(transformed, Transformed), ctypes.byref(count)
    )
    return count.value


def transformed_seconds(transformed: Transformed) -> float:
    seconds = ctypes.c_double()
    _ffi.call(
        "paralift_transformed_seconds", _ffi.handle(transformed, Transformed), ctypes.byref(seconds)
    )
    return seconds.value


def transformed_origins(transformed: Transformed) -> "array[int]":
    states = _ffi.Block()
    count = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_origins",
        _ffi.handle(transformed, Transformed),
        ctypes.byref(states),
        ctypes.byref(count),
    )
    return states.numbers(ctypes.c_uint32, count.value)


def transformed_lost_polynomials(
    transformed: Transformed,
) -> tuple["array[int]", "array[int]", Numbers, "array[int]", "array[int]", "array[int]"]:
    demands = _ffi.Block()
    count = ctypes.c_size_t()
    term_starts = _ffi.Block()
    polynomial_count = ctypes.c_size_t()
    coefficients = Numbers()
    power_starts = _ffi.Block()
    term_count = ctypes.c_size_t()
    parameters = _ffi.Block()
    exponents = _ffi.Block()
    power_count = ctypes.c_size_t()
    _ffi.call(
        "paralift_transformed_lost_polynomials",
        _ffi.handle(transformed, Transformed),
        ctypes.byref(demands),
        ctypes.byref(count),
        ctypes.byref(term_starts),
        ctypes.byref(polynomial_count),
        ctypes.byref(coefficients),
        ctypes.byref(power_starts),
        ctypes.byref(term_count),
        ctypes.byref(parameters),
        ctypes.byref(exponents),
        ctypes.byref(power_count),
    )
    return (
        demands.numbers(ctypes.c_int32, count.value),
        term_starts.numbers(ctypes.c_size_t, polynomial_count.value + 1),
        coefficients,
        power_starts.numbers(ctypes.c_size_t, term_count.value + 1),
        parameters.numbers(ctypes.c_uint32, power_count.value),
        exponents.numbers(ctypes.c_uint32, power_count.value),
    )


def session_write_certificate(session: Session, path: _ffi.FilePath, budget: Budget) -> int:
    leaves = ctypes.c_uint64()
    _ffi.call(
        "paralift_session_write_certificate",
        _ffi.handle(session, Session),
        _ffi.path(path, "path"),
        _ffi.handle(budget, Budget),
        ctypes.byref(leaves),
    )
    return leaves.value


def check_certificate(
    pmc: Pmc, property: Property, region: Region, path: _ffi.FilePath, budget: Budget
) -> Check:
    check = Check()
    _ffi.call(
        "paralift_check_certificate",
        _ffi.handle(pmc, Pmc),
        _ffi.handle(property, Property),
        _ffi.handle(region, Region),
        _ffi.path(path, "path"),
        _ffi.handle(budget, Budget),
        ctypes.byref(check),
    )
    return check


def check_verdict(check: Check) -> Verdict:
    verdict = ctypes.c_int32()
    _ffi.call("paralift_check_verdict", _ffi.handle(check, Check), ctypes.byref(verdict))
    return VERDICT[verdict.value]


def check_leaves(check: Check) -> int:
    leaves = ctypes.c_uint64()
    _ffi.call("paralift_check_leaves", _ffi.handle(check, Check), ctypes.byref(leaves))
    return leaves.value


def check_reason(check: Check) -> str:
    reason = _ffi.Block()
    _ffi.call("paralift_check_reason", _ffi.handle(check, Check), ctypes.byref(reason))
    return reason.text()


def check_proof(check: Check) -> Proof:
    proof = ctypes.c_int32()
    _ffi.call("paralift_check_proof", _ffi.handle(check, Check), ctypes.byref(proof))
    return PROOF[proof.value]


def check_bounds(check: Check) -> tuple[bool, float, float]:
    has_bounds = ctypes.c_bool()
    lower = ctypes.c_double()
    upper = ctypes.c_double()
    _ffi.call(
        "paralift_check_bounds",
        _ffi.handle(check, Check),
        ctypes.byref(has_bounds),
        ctypes.byref(lower),
        ctypes.byref(upper),
    )
    return has_bounds.value, lower.value, upper.value


def check_witness(check: Check) -> Point:
    witness = Point()
    _ffi.call("paralift_check_witness", _ffi.handle(check, Check), ctypes.byref(witness))
    return witness


def check_shares(check: Check) -> tuple[float, float, float, float]:
    holds = ctypes.c_double()
    violated = ctypes.c_double()
    ill_defined = ctypes.c_double()
    unknown = ctypes.c_double()
    _ffi.call(
        "paralift_check_shares",
        _ffi.handle(check, Check),
        ctypes.byref(holds),
        ctypes.byref(violated),
        ctypes.byref(ill_defined),
        ctypes.byref(unknown),
    )
    return holds.value, violated.value, ill_defined.value, unknown.value


def check_boxes(check: Check) -> Boxes:
    boxes = Boxes()
    _ffi.call("paralift_check_boxes", _ffi.handle(check, Check), ctypes.byref(boxes))
    return boxes
