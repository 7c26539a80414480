"""Takes a model over from stormpy, without importing it."""

from typing import Any

from ._errors import UnsupportedError
from ._model import Builder, Model


def from_stormpy(model: Any) -> Model:
    """Copies a sparse DTMC or CTMC with its state numbers, labels and rewards.

    Parametric and exact models are copied exactly. A double stands for the decimal that it prints
    as, and a row of them that misses a sum of 1 by rounding is rescaled, with a warning.
    """
    _check(model)
    parameters = model.collect_all_parameters() if model.supports_parameters else ()
    names = sorted(parameter.name for parameter in parameters)
    builder = Builder(names, continuous_time=model.model_type.name == "CTMC")
    _add_rows(builder, model.transition_matrix)
    builder.set_initial_states(model.initial_states)
    for label in model.labeling.get_labels():
        builder.add_label(label, model.labeling.get_states(label))
    for name, rewards in model.reward_models.items():
        _add_rewards(builder, name, rewards)
    return builder.build()


def _check(model: Any) -> None:
    if not hasattr(model, "model_type") or not hasattr(model, "is_sparse_model"):
        raise TypeError(f"`model` must be one that stormpy has built, not {type(model).__name__}")
    if (kind := model.model_type.name) not in ("DTMC", "CTMC"):
        raise UnsupportedError(f"the model is of type {kind}, and neither a DTMC nor a CTMC")
    if not model.is_sparse_model or model.supports_uncertainty:
        raise UnsupportedError("the model is symbolic, or has intervals")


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
    builder.add_rewards(name, map(str, rewards.state_rewards if rewards.has_state_rewards else ()))
    if rewards.has_state_action_rewards:
        builder.add_step_rewards(name, map(str, rewards.state_action_rewards))
