"""
    Estimator(model, property; options = Options(), budget = Budget())

Bounds the value of one property on any boxes, for a refinement loop of your own. If the property
has a bound, a side that decides it is tightened no further. It serves one call at a time.
"""
struct Estimator
    handle::Handle{ABI.paralift_estimator}
    property::String
    parameters::Vector{String}
end

function Estimator(model::Model, property; options = Options(), budget = Budget())
    question = (subject(model, property)..., options_handle(options))
    handle = under((limits, _) -> ABI.estimator_new(question..., limits), budget)
    ABI.weigh!(handle, 4 * ABI.model_size(model.handle))
    return Estimator(handle, property, parameters(model))
end

Base.show(io::IO, estimator::Estimator) = print(io, "Paralift.Estimator of ", estimator.property)

"What could make an estimator's bounds mislead, on any box."
warnings(estimator::Estimator) = ABI.estimator_warnings(estimator.handle)

"""
    estimate(estimator, boxes; side = :both, cuts = false, states = false, budget = Budget())

Each of `boxes` has a range for every parameter, by name or in the model's order. An array of the
size (2, parameters, boxes) is the fastest. `side` may be `:lower` or `:upper`.

The answer has a vector in each field. `lower` and `upper` bound the value at the well-defined
points of a box, and are NaN if there are none. `labels` tells what is proved of those points, and
`well_defined` whether all points are proved to be. On request, `cuts` has the parameter that is
most to blame for an unknown box, and `state_lower` and `state_upper` have a column for each box.
"""
function estimate(
    estimator::Estimator, boxes; side = :both, cuts = false, states = false, budget = Budget()
)
    count, ends = flat_ends(boxes, estimator.parameters)
    (lower, upper, codes, well_defined, blamed), (below, above) = try
        under((limits, _) -> ask(estimator, count, ends, side, cuts, states, limits), budget)
    catch failure
        failure isa ParaliftError || rethrow()
        throw(ParaliftError(failure.status, with_box_from_1(failure.message, estimator.parameters)))
    end
    by_box(all) = reshape(all, length(all) ÷ max(count, 1), count)
    return (;
        lower, upper, labels = Symbol[ABI.LABEL[code] for code in codes], well_defined,
        cuts = Union{Nothing,String}[get(estimator.parameters, at + 1, nothing) for at in blamed],
        state_lower = by_box(below), state_upper = by_box(above))
end

function ask(estimator, count, ends, request...)
    is_floats = all(it -> it isa Float64, ends)
    list = is_floats ? ABI.numbers_from_decimals(ends) : ABI.numbers_from_texts(to_text.(ends))
    found = ABI.estimator_estimate_exact(estimator.handle, count, list, request...)
    answer = ABI.estimates_boxes(found), ABI.estimates_states(found)
    foreach(close, (found, list))
    return answer
end

function with_box_from_1(message, names)
    found = match(r"^(box |number |texts\[)(\d+)\]?(.*)"s, message)
    found === nothing && return message
    found[1] == "box " && return "box $(parse(Int, found[2]) + 1)$(found[3])"
    box, parameter = divrem(parse(Int, found[2]) ÷ 2, length(names))
    return "box $(box + 1): the range of `$(names[parameter + 1])`$(found[3])"
end

function flat_ends(boxes::AbstractArray{<:Real,3}, names)
    wanted = (2, length(names), size(boxes, 3))
    size(boxes) == wanted ||
        throw(ArgumentError("the array must have the size $wanted, not $(size(boxes))"))
    return size(boxes, 3), vec(boxes)
end

function flat_ends(boxes, names)
    boxes isa Union{NamedTuple,AbstractDict,Box,AbstractString} &&
        throw(ArgumentError("`boxes` must be a list of boxes; put one box in brackets"))
    ends, count = Any[], 0
    for box in boxes
        count += 1
        is_named(entry) = entry isa Pair && first(entry) in [names; Symbol.(names)]
        is_ordered = box isa Union{Tuple,AbstractVector} && !any(is_named, box)
        ranges = is_ordered ? Dict(zip(names, box)) : Dict(named(box, "box $count"))
        issetequal(keys(ranges), names) && !(is_ordered && length(box) != length(names)) ||
            throw(ArgumentError("box $count must have one range for each of $names"))
        # Otherwise one box of two ranges would pass for two points.
        is_ordered && any(it -> it isa Union{Real,AbstractString}, box) &&
            throw(ArgumentError("box $count must be a pair of ends for each parameter, or named"))
        foreach(name -> append!(ends, range_ends(name, ranges[name])), names)
    end
    return count, ends
end



const Owner = Union{Model,Builder,Session,Estimator}

"Frees a model, a builder, a session or an estimator now, or as soon as no call uses it."
Base.close(owner::Owner) = close(owner.handle)

Base.broadcastable(one::Union{Owner,Options,Budget,Box}) = Ref(one)
