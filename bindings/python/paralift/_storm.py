"""Takes a model over from stormpy, without importing it."""

from typing import Any

from ._errors import UnsupportedError
from ._model import Builder, Model


def from_stormpy(model: Any) -> Model:
    """Copies a sparse DTMC, CTMC, MDP or interval DTMC with its state numbers, labels and rewards.

    Parametric and exact models are copied exactly. A double stands for the decimal that it prints
    as, and a row of them that misses a sum of 1 by rounding is rescaled, with a warning.
    """
    _check(model)
    parameters = model.collect_all_parameters() if model.supports_parameters else ()
    names = sorted(parameter.name for parameter in parameters)
    builder = Builder(names, continuous_time=model.model_type.name == "CTMC")
    if model.model_type.name == "MDP":
        groups, actions = model.nondeterministic_choice_indices, _actions(model)
        builder.add_row_groups(groups, *_rows(model.transition_matrix), actions=actions)
    elif model.supports_uncertainty:
        _add_intervals(builder, model.transition_matrix)
    else:
        builder.add_rows(*_rows(model.transition_matrix))
    builder.set_initial_states(model.initial_states)
    for label in model.labeling.get_labels():
        builder.add_label(label, model.labeling.get_states(label))
    for name, rewards in model.reward_models.items():
        _add_rewards(builder, name, rewards, model)
    return builder.build()


def _check(model: Any) -> None:
    if not hasattr(model, "model_type") or not hasattr(model, "is_sparse_model"):
        raise TypeError(f"`model` must be one that stormpy has built, not {type(model).__name__}")
    if (kind := model.model_type.name) not in ("DTMC", "CTMC", "MDP"):
        raise UnsupportedError(f"the model is of type {kind}, and no DTMC, CTMC or MDP")
    if not model.is_sparse_model:
        raise UnsupportedError("the model is symbolic")
    if model.supports_uncertainty and kind != "DTMC":
        raise UnsupportedError(f"interval {kind}s are not supported")


def _actions(model: Any) -> list[str]:
    """Storm keeps them only if it is asked to build choice labels."""
    if not model.has_choice_labeling():
        return []
    labels = map(model.choice_labeling.get_labels_of_choice, range(model.nr_choices))
    return ["+".join(sorted(names)) for names in labels]


def _add_intervals(builder: Builder, matrix: Any) -> None:
    for state in range(matrix.nr_rows):
        for entry in matrix.get_row(state):
            ends = (str(entry.value.lower()), str(entry.value.upper()))
            builder.add_interval(state, entry.column, *ends)


def _point(interval: Any) -> str:
    if interval.lower() != interval.upper():
        raise UnsupportedError("only a probability can be an interval")
    return str(interval.lower())


def _rows(matrix: Any) -> tuple[list[int], list[int], list[int], list[str]]:
    starts, targets, weights = [0], [], []
    table: dict[str, int] = {}
    for state in range(matrix.nr_rows):
        for entry in matrix.get_row(state):
            targets.append(entry.column)
            weights.append(table.setdefault(str(entry.value), len(table)))
        starts.append(len(targets))
    return starts, targets, weights, list(table)


def _add_rewards(builder: Builder, name: str, rewards: Any, model: Any) -> None:
    if rewards.has_transition_rewards:
        raise UnsupportedError(
            f"the rewards {name!r} are on transitions: call reduce_to_state_based_rewards() first"
        )
    text = _point if model.supports_uncertainty else str
    builder.add_rewards(name, map(text, rewards.state_rewards if rewards.has_state_rewards else ()))
    if rewards.has_state_action_rewards:
        is_mdp = model.model_type.name == "MDP"
        add = builder.add_choice_rewards if is_mdp else builder.add_step_rewards
        add(name, map(text, rewards.state_action_rewards))
