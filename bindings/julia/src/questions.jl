# Each question in one call. `settings` are the keywords of the function that makes its session.

function run_with(session, checkpoint, budget, progress)
    checkpoint === nothing || set_checkpoint!(session, checkpoint)
    return run!(session; budget, progress)
end

"""
Proves the property on the region, or finds a witness at which it fails. The work is saved in the file
`checkpoint`, and goes on from it if it exists.
"""
function verify(
    model::Model, property, region;
    budget = Budget(), progress = nothing, checkpoint = nothing, settings...,
)
    session = verify_session(model, property, region; settings...)
    return run_with(session, checkpoint, budget, progress)
end

"Encloses the optimum. `direction` is `:minimize` or `:maximize`."
function optimize(
    model::Model, property, region, direction;
    budget = Budget(), progress = nothing, checkpoint = nothing, settings...,
)
    session = optimize_session(model, property, region, direction; settings...)
    return run_with(session, checkpoint, budget, progress)
end

"Labels boxes. The result also has `boxes`, and the `session` for `plot` and `label_at`."
function partition(
    model::Model, property, region;
    budget = Budget(), progress = nothing, checkpoint = nothing, settings...,
)
    session = partition_session(model, property, region; settings...)
    result = run_with(session, checkpoint, budget, progress)
    return merge(result, (boxes = boxes(session), session = session))
end

"One estimate, without splitting. `nothing` if no point is well-defined."
function bounds(
    model::Model, property, region; discrete = (), options = Options(), budget = Budget()
)
    question = (subject(model, property, region, discrete)..., options_handle(options))
    return read_bounds(under((limits, _) -> ABI.bounds(question..., limits), budget))
end

"The `warnings` and `excluded` that a result would have, for the calls that answer with a value."
function review(model::Model, property, region; discrete = (), budget = Budget())
    question = subject(model, property, region, discrete)
    excluded, messages = under((limits, _) -> ABI.review(question..., limits), budget)
    return (warnings = messages, excluded = text_or_nothing(excluded))
end

"""
What a certificate proves. `proof` is `:verdict`, with the `verdict`; `:minimum` or `:maximum`, with
`bounds` and a `witness`; `:partition`, with `shares` and `boxes`; or `:rejected`, with a `reason`.
"""
function check_certificate(model::Model, property, region, path; discrete = (), budget = Budget())
    question = subject(model, property, region, discrete)
    check = under((limits, _) -> ABI.check_certificate(question..., path, limits), budget)
    return (
        verdict = ABI.check_verdict(check),
        leaves = ABI.check_leaves(check),
        reason = ABI.check_reason(check),
        proof = ABI.check_proof(check),
        bounds = read_bounds(ABI.check_bounds(check)),
        witness = read_witness(ABI.check_witness(check)),
        shares = read_shares(ABI.check_shares(check)),
        boxes = read_boxes(ABI.check_boxes, check, parameters(model)),
    )
end

"""
The exact value at a well-defined point. Infinity is `1//0`. It is a `Float64` where it may be
irrational, as after a time, or where its fraction takes too much work; `enclose` has proved bounds.
"""
function evaluate(model::Model, property, point = ""; budget = Budget())
    return only(values_of(at_point(model, property, point, false, budget)...))
end

"Like `evaluate`, for each state as the one to start from. `valuations` has their variables."
function evaluate_states(model::Model, property, point = ""; budget = Budget())
    return values_of(at_point(model, property, point, true, budget)...)
end

"Proved `lower` and `upper` bounds on the value at a well-defined point, mostly within a relative 1e-9."
function enclose(model::Model, property, point = ""; budget = Budget())
    return only(last(at_point(model, property, point, false, budget)))
end

"Like `enclose`, for each state as the one to start from."
function enclose_states(model::Model, property, point = ""; budget = Budget())
    return last(at_point(model, property, point, true, budget))
end

function at_point(model, property, point, of_all_states, budget)
    question = (subject(model, property)..., point_handle(point), of_all_states)
    exact, ends = under((limits, _) -> ABI.enclose(question..., limits), budget)
    return exact, [(lower = ends[at], upper = ends[at + 1]) for at in 1:2:length(ends)]
end

function values_of(list, bounds)
    exact = exact_numbers(list)
    return isempty(exact) ? [it.lower / 2 + it.upper / 2 for it in bounds] : exact
end

"""
    transform(model, property, transformation = :reduce; big_step = :auto, budget = Budget(),
              progress = nothing)

A new `model` on which the property has the same values. The other transformations are `:slice`,
`:eliminate_constants`, `:bisimulation`, `:big_step` and `:merge`. The last replaces parameters that
occur only together by one, which `merged_parameters` defines. `progress` is as in `load`.

`lost_constraints` are those on well-defined points that the model keeps but its DRN does not, and
`lost_polynomials` has the `terms` and the `demand` of each. `state_map` has the new state with each
old state's value, and `origins` the old state that each new one comes from. Both give positions in
vectors by state, which count from 1, or `nothing`.
"""
function transform(
    model::Model, property, transformation = :reduce;
    big_step = :auto, budget = Budget(), progress = nothing,
)
    options = ABI.transform_options_new()
    ABI.transform_options_set_big_step(options, big_step)
    job = (subject(model, property)..., transformation, options)
    handle = under((limits, _) -> ABI.transform(job..., limits), budget, hear_activity(progress))
    positions(all) = Union{Nothing,Int}[it == typemax(UInt32) ? nothing : it + 1 for it in all]
    answer = (
        model = Model(ABI.transformed_pmc(handle)),
        lost_constraints = ABI.transformed_lost_constraints(handle),
        lost_polynomials = read_constraints(handle, parameters(model)),
        state_map = positions(ABI.transformed_state_map(handle)),
        origins = positions(ABI.transformed_origins(handle)),
        merged_parameters = Dict{String,String}(zip(ABI.transformed_merged_parameters(handle)...)),
    )
    close(handle)
    return answer
end

function read_constraints(transformed, names)
    demands, table... = under((_, _) -> ABI.transformed_lost_polynomials(transformed), Budget())
    pairs = zip(read_polynomials(names, table...), demands)
    return [(terms = terms, demand = ABI.DEMAND[code]) for (terms, code) in pairs]
end
