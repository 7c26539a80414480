"""
    Builder(parameter_names = []; continuous_time = false)
    Builder(matrix, parameter_names = []; polynomials = nothing, continuous_time = false)

Collects a model. A probability or a reward is a number, or text such as `"1 - p^2"` or `"a / (a + b)"`.

The first form numbers states from 0, as DRN does. The second starts from a square matrix, such as a
`SparseMatrixCSC`, and numbers states from 1 in all calls on it. `matrix[s, t]` is the probability
of going from `s` to `t`, or its position in `polynomials` if those are given.

With `continuous_time`, the edges have rates, a state without one is absorbing, and a reward is earned
in each unit of time. An entry on the diagonal is the rate of a loop, so leave a generator's out.
"""
struct Builder
    handle::Handle{ABI.paralift_builder}
    parameters::Vector{String}
    first_state::Int
    size::Base.RefValue{Int}
end

"Tells the collector of more edges, rewards or labels, and of more polynomials."
function grow!(builder::Builder, entries, polynomials)
    ABI.weigh!(builder.handle, builder.size[] += 16 * entries + 320 * polynomials)
    return builder
end

function new_builder(parameter_names, first_state, continuous_time)
    builder = Builder(ABI.builder_new(), name_list(parameter_names), first_state, Ref(0))
    foreach(name -> ABI.builder_add_parameter(builder.handle, name), builder.parameters)
    ABI.builder_set_continuous_time(builder.handle, continuous_time)
    return builder
end

function Builder(parameter_names = String[]; continuous_time::Bool = false)
    return new_builder(parameter_names, 0, continuous_time)
end

function Builder(
    matrix::AbstractMatrix, parameter_names = String[];
    polynomials = nothing, continuous_time::Bool = false,
)
    count = size(matrix, 1)
    axes(matrix) == (1:count, 1:count) ||
        throw(ArgumentError("the matrix is not square, but $(size(matrix))"))
    builder = new_builder(parameter_names, 1, continuous_time)
    sources, targets, entries = stored_entries(matrix)
    table = polynomials === nothing ? unique(entries) : polynomials
    places = polynomials === nothing ? indexin(entries, table) : entries
    bad = findfirst(place -> !(place isa Integer && place in eachindex(table)), places)
    bad === nothing || throw(ArgumentError(
        "matrix[$(sources[bad]), $(targets[bad])] is no position in `polynomials`"))
    order, sizes = sortperm(sources), zeros(Int, count + 1)
    foreach(source -> sizes[source + 1] += 1, sources)
    texts = String[to_text(polynomial) for polynomial in table]
    under(Budget()) do _, _
        rows = (cumsum(sizes), targets[order] .- 1, Int.(places[order]) .- firstindex(table))
        ABI.builder_add_rows(builder.handle, rows..., texts)
    end
    return grow!(builder, length(order), length(texts))
end

"The rows, the columns and the values of the entries that are not 0."
function stored_entries(matrix)
    is_edge(value) = !(value isa Number && iszero(value))
    if all(in(propertynames(matrix)), (:colptr, :rowval, :nzval))
        stored(column) = filter(k -> is_edge(matrix.nzval[k]), UnitRange(
            matrix.colptr[column], matrix.colptr[column + 1] - 1))
        places = Tuple{Int,Int}[(k, column) for column in axes(matrix, 2) for k in stored(column)]
        return Int.(matrix.rowval[first.(places)]), last.(places), matrix.nzval[first.(places)]
    end
    places = findall(is_edge, matrix)
    return Int[at[1] for at in places], Int[at[2] for at in places], matrix[places]
end

function Base.show(io::IO, builder::Builder)
    first, names = builder.first_state, join(builder.parameters, ", ")
    return print(io, "Paralift.Builder with states from $first and the parameters [$names]")
end

function enter!(builder::Builder, value)
    id = ABI.builder_add_polynomial(builder.handle, to_text(value))
    # Ids count up, so a new polynomial shows as one beyond the size so far.
    grow!(builder, 1, 320 * id > builder.size[])
    return id
end

"Adds an edge. Edges between the same states add up."
function add_edge!(builder::Builder, source, target, probability)
    ends = (state_number(state, builder.first_state) for state in (source, target))
    ABI.builder_add_edge(builder.handle, ends..., enter!(builder, probability))
    return builder
end

"Takes the numbers of states, or a mask whose first entry stands for the first state."
function add_label!(builder::Builder, label, states)
    ABI.builder_add_label(builder.handle, string(label), state_list(states, builder.first_state))
    return builder
end

"Adds to what leaving `state` earns in the reward structure of this name."
function add_reward!(builder::Builder, structure, state, reward)
    state = state_number(state, builder.first_state)
    ABI.builder_add_reward(builder.handle, string(structure), state, enter!(builder, reward))
    return builder
end

"Like `add_reward!`, with a reward for each state from the first on."
function add_rewards!(builder::Builder, structure, rewards::AbstractVector)
    return add_for_each!(ABI.builder_add_rewards, builder, structure, rewards)
end

"Like `add_rewards!`, for each step. `I=k` does not count these, and with rates each firing does."
function add_step_rewards!(builder::Builder, structure, rewards::AbstractVector)
    return add_for_each!(ABI.builder_add_step_rewards, builder, structure, rewards)
end

function add_for_each!(add, builder, structure, rewards)
    texts = String[to_text(reward) for reward in rewards]
    under(Budget()) do _, _
        ids = ABI.builder_parse_polynomials(builder.handle, texts)
        add(builder.handle, string(structure), 0, ids)
    end
    return grow!(builder, length(texts), length(texts))
end

"""
Makes the model. It starts in the first state, unless `initial_state` is another. With several
`initial_states`, a bound must hold in all of them, and a query needs a filter.
"""
function build(
    builder::Builder;
    initial_state = builder.first_state, initial_states = nothing, budget = Budget(),
)
    first = builder.first_state
    starts = isnothing(initial_states) ? [state_number(initial_state, first)] :
        state_list(initial_states, first)
    ABI.builder_set_initial_states(builder.handle, starts)
    try
        return Model(under((_, _) -> ABI.builder_build(builder.handle), budget))
    catch failure
        failure isa ParaliftError || rethrow()
        throw(ParaliftError(failure.status, in_own_numbers(failure.message, builder.first_state)))
    end
end

function in_own_numbers(message, first_state)
    if first_state == 0 && startswith(message, "state 0: it has no transition")
        return message * ". This builder numbers states from 0; `Builder(matrix)` does so from 1"
    end
    return replace(message, r"(?<=^state )\d+" => state -> string(parse(Int, state) + first_state))
end
