"""Takes a model over from stormpy, without importing it."""

from typing import Any

from ._errors import UnsupportedError
from ._model import Builder, Model


def from_stormpy(model: Any) -> Model:
    """Copies a sparse DTMC with its state numbers, labels and rewards.

    Parametric and exact models are copied exactly. A double stands for the decimal that it prints
    as, and a row of them that misses a sum of 1 by rounding is rescaled, with a warning.
    """
    _check(model)
    parameters = model.collect_all_parameters() if model.supports_parameters else ()
    builder = Builder(sorted(parameter.name for parameter in parameters))
    _add_rows(builder, model.transition_matrix)
    builder.set_initial_state(model.initial_states[0])
    for label in model.labeling.get_labels():
        builder.add_label(label, model.labeling.get_states(label))
    for name, rewards in model.reward_models.items():
        _add_rewards(builder, name, rewards)
    return builder.build()


def _check(model: Any) -> None:
    if not hasattr(model, "model_type") or not hasattr(model, "is_sparse_model"):
        raise TypeError(f"`model` must be one that stormpy has built, not {type(model).__name__}")
    if model.model_type.name != "DTMC":
        raise UnsupportedError(f"the model is of type {model.model_type.name}, and not a DTMC")
    if not model.is_sparse_model or model.supports_uncertainty:
        raise UnsupportedError("the model is symbolic, or has intervals")
    if (count := len(model.initial_states)) != 1:
        raise UnsupportedError(f"the model has {count} initial states, and not one")


def _add_rows(builder: Builder, matrix: Any) -> None:
    starts, targets, weights = [0], [], []
    table: dict[str, int] = {}
    for state in range(matrix.nr_rows):
        for entry in matrix.get_row(state):
            targets.append(entry.column)
            weights.append(table.setdefault(str(entry.value), len(table)))
        starts.append(len(targets))
    builder.add_rows(starts, targets, weights, list(table))


def _add_rewards(builder: Builder, name: str, rewards: Any) -> None:
    if rewards.has_transition_rewards:
        raise UnsupportedError(
            f"the rewards {name!r} are on transitions: call reduce_to_state_based_rewards() first"
        )
    builder.add_rewards(name, [])  # A structure without rewards exists too.
    for vector in (
        rewards.state_rewards if rewards.has_state_rewards else (),
        rewards.state_action_rewards if rewards.has_state_action_rewards else (),
    ):
        builder.add_rewards(name, map(str, vector))
