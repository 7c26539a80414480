"Whether the model is an MDP."
has_choices(model::Model) = ABI.pmc_has_choices(model.handle)

"Whether the model is an interval chain."
has_intervals(model::Model) = ABI.pmc_has_intervals(model.handle)

"The number of choices of all states. A chain has one in each."
choice_count(model::Model) = ABI.pmc_choice_count(model.handle)

"Makes the model an interval chain, and adds an edge. Ends between the same states add up."
function add_interval!(builder::Builder, source, target, lower, upper)
    states = (state_number(state, builder.first_state) for state in (source, target))
    ABI.builder_add_interval(builder.handle, states..., enter!(builder, lower), enter!(builder, upper))
    return builder
end

"""
    add_choice!(builder, state, successors; action = "", rewards = ())

Makes the model an MDP, and gives `state` a choice. `successors` has pairs of a target and its
probability, and `rewards` pairs of the name of a structure and what the choice earns there. The edges
that a state has otherwise are one more choice.
"""
function add_choice!(builder::Builder, state, successors; action = "", rewards = ())
    targets = [state_number(target, builder.first_state) for (target, _) in successors]
    weights = [enter!(builder, probability) for (_, probability) in successors]
    earned = [(string(structure), enter!(builder, reward)) for (structure, reward) in rewards]
    source = state_number(state, builder.first_state)
    choice = ABI.builder_add_choice(builder.handle, source, string(action), targets, weights)
    for (structure, reward) in earned
        ABI.builder_add_choice_rewards(builder.handle, structure, choice, [reward])
    end
    return builder
end

"""
    scheduler(model, property, point = ""; budget = Budget())

A scheduler that attains the value at a well-defined point, such as a witness. It has `decisions`, the
same as a table in `csv`, and `is_exact` unless it is only the best up to rounding.

A decision applies in its `state` once a path has taken `step` steps, until the state's next one does.
It has the position of its `choice` among those of the state, its `action`, and its `successors` with
their probabilities. States and choices count from 0. Only states that a path can meet are listed.
"""
function scheduler(model::Model, property, point = ""; budget = Budget())
    question = (subject(model, property)..., point_handle(point))
    found = under((limits, _) -> ABI.scheduler_new(question..., limits), budget)
    states, steps, choices = ABI.scheduler_decisions(found)
    actions, (starts, targets, shares) = ABI.scheduler_actions(found), ABI.scheduler_successors(found)
    edges = Int.(targets) .=> exact_numbers(shares)
    decision(at) = (
        state = Int(states[at]), step = Int(steps[at]), choice = Int(choices[at]),
        action = actions[at], successors = edges[(starts[at] + 1):starts[at + 1]],
    )
    return (
        decisions = map(decision, eachindex(states)),
        is_exact = ABI.scheduler_is_exact(found),
        csv = ABI.scheduler_to_csv(found),
    )
end
