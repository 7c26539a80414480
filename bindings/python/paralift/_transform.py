"""Smaller models with the same values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from . import _abi, _values
from ._budget import Activity, Budget, Call
from ._errors import warn
from ._model import Model, subject

_NO_STATE = 2**32 - 1


class Constraint(NamedTuple):
    """What a well-defined point makes of a polynomial."""

    terms: list[_values.Term]
    demand: _abi.Demand


@dataclass(frozen=True)
class Transformed:
    """A new model, and how it came from the old one."""

    model: Model
    state_map: list[int | None] = field(repr=False)
    """For each old state, the new state that has its value, if one is left."""
    lost_constraints: list[str]
    """Constraints on well-defined points that `model` keeps, but its edges and its DRN do not."""
    shortcuts: int
    """The rows that big-step replaced."""
    groupings: int
    """The states that big-step added for common factors."""
    seconds: float
    origins: list[int | None] = field(default_factory=list, repr=False)
    """For each new state, the old one that it comes from. It has that state's value if `state_map`
    leads back to it, and else big-step has split it off that state's row."""
    lost_polynomials: list[Constraint] = field(default_factory=list, repr=False)
    """`lost_constraints` as polynomials."""
    merged_parameters: dict[str, str] = field(default_factory=dict, repr=False)
    """After `"merge"`: each new parameter, as a polynomial in the old ones."""


def transform(
    model: Model,
    prop: str,
    transformation: _abi.Transformation = "reduce",
    *,
    big_step: _abi.BigStep = "auto",
    max_degree: int | None = None,
    max_terms: int | None = None,
    budget: Budget | None = None,
    progress: Callable[[Activity], object] | None = None,
) -> Transformed:
    """Rewrites the model so that the property keeps its value at every well-defined point.

    `"merge"` replaces parameters that occur only together by one. `"reduce"` runs all the others,
    as verification does, and `big_step` says whether that includes big-step. `max_degree` and
    `max_terms` limit the polynomial of a shortcut. `progress` is as in `load`.
    """
    options = _abi.transform_options_new()
    _abi.transform_options_set_big_step(options, big_step)
    if max_degree is not None:
        _abi.transform_options_set_max_degree(options, max_degree)
    if max_terms is not None:
        _abi.transform_options_set_max_terms(options, max_terms)
    job = (*subject(model, prop), transformation, options)
    handle = Call(budget, progress).run(lambda limits: _abi.transform(*job, limits))
    new = Model(_abi.transformed_pmc(handle))
    warn(new.warnings[len(model.warnings) :])
    lost = _abi.transformed_lost_polynomials(handle)
    polynomials = _values.polynomials(model.parameters, *lost[1:])
    return Transformed(
        model=new,
        state_map=_states(_abi.transformed_state_map(handle)),
        lost_constraints=_abi.transformed_lost_constraints(handle),
        shortcuts=_abi.transformed_shortcuts(handle),
        groupings=_abi.transformed_groupings(handle),
        seconds=_abi.transformed_seconds(handle),
        origins=_states(_abi.transformed_origins(handle)),
        lost_polynomials=list(map(Constraint, polynomials, (_abi.DEMAND[it] for it in lost[0]))),
        merged_parameters=dict(zip(*_abi.transformed_merged_parameters(handle), strict=True)),
    )


def _states(states: Iterable[int]) -> list[int | None]:
    return [None if state == _NO_STATE else state for state in states]
