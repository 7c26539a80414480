"Refinement that `run!` starts and resumes. It serves one call at a time."
struct Session
    handle::Handle{ABI.paralift_session}
    model::Model
    goal::Symbol
    property::String
    parameters::Vector{String}
    size::Int
    is_done::Base.RefValue{Bool}
end

"A session that is done changes no more, so the result of a partition can be copied with it."
function Base.deepcopy_internal(session::Session, seen::IdDict)
    return session.is_done[] ? session : Base.deepcopy_internal(session.handle, seen)
end

function new_session(make, goal, (model, property, region...), settings...)
    question = subject(model, property, region...)
    handle = under((_, _) -> make(question..., settings...), Budget())
    size = ABI.model_size(model.handle)
    return Session(handle, model, goal, property_text(property), parameters(model), size, Ref(false))
end

Base.show(io::IO, it::Session) = print(io, "Paralift.Session to $(it.goal) $(it.property)")

"A session that asks whether the property holds at every well-defined point of the region."
function verify_session(model::Model, property, region; discrete = (), options = Options())
    question = (model, property, region, discrete)
    return new_session(ABI.session_new_verify, :verify, question, options_handle(options))
end

"""
A session that encloses the optimum. `direction` is `:minimize` or `:maximize`. Only the points count at
which every bound of `subject_to` holds.
"""
function optimize_session(
    model::Model, property, region, direction;
    subject_to = (), precision = 1e-6, discrete = (), options = Options(),
)
    bounds = [last(subject(model, bound)) for bound in listed(subject_to)]
    function make(pmc, asked, rest...)
        isempty(bounds) && return ABI.session_new_optimize(pmc, asked, rest...)
        return ABI.session_new_optimize_subject_to(pmc, asked, reduce(ABI.property_and, bounds), rest...)
    end
    settings = (direction, precision, options_handle(options))
    return new_session(make, :optimize, (model, property, region, discrete), settings...)
end

"""
A session that labels boxes until the share `coverage` of the region is decided. The parameters in `log` are on a
logarithmic scale, where each decade counts the same.
"""
function partition_session(
    model::Model, property, region; coverage = 0.99, discrete = (), log = (), options = Options()
)
    settings = (coverage, options_handle(options))
    question = (model, property, region, discrete, log)
    return new_session(ABI.session_new_partition, :partition, question, settings...)
end

"""
    run!(session; budget = Budget(), progress = nothing)

Works until the question is answered or the budget is spent. The next run goes on from there.
`progress` is called about every 50 ms. If it throws, or on Ctrl-C, the run stops and the exception
passes to the caller.
"""
function run!(session::Session; budget = Budget(), progress = nothing)
    hear = progress === nothing ? nothing : address -> progress(read_progress(address))
    result = under(budget, hear) do limits, listener
        read_result(ABI.session_run(session.handle, limits, report_pointer(), listener))
    end
    session.is_done[] = result.stop in (:done, :exhausted)
    boxes = session.goal == :partition ? 64 * result.regions : 0
    ABI.weigh!(session.handle, session.size + min(boxes, 2^30))
    return result
end

"Writes the evidence for the verdict, the optimum or the labelled boxes: all of it, or nothing."
function write_certificate(path::AbstractString, session::Session; budget = Budget())
    return under((limits, _) -> ABI.session_write_certificate(session.handle, path, limits), budget)
end

"""
Has each run save its work to `path`, about once in so many `seconds` and when it stops. If the file
exists, the session is first restored from it.
"""
function set_checkpoint!(session::Session, path::AbstractString; seconds = 10)
    changing(handle -> ABI.session_set_checkpoint(handle, path, seconds), session)
    return session
end

function changing(work, session::Session)
    session.is_done[] = false
    return under((_, _) -> work(session.handle), Budget())
end

"The work so far as bytes, for `restore!` or `merge!` in this or any later release."
save(session::Session) = under((_, _) -> ABI.session_save(session.handle), Budget())

"Replaces the work so far by that of `save` or `split!`. With a share, the verdict is never `:holds`."
function restore!(session::Session, bytes)
    changing(handle -> ABI.session_restore(handle, bytes), session)
    return session
end

"""
Lends this fraction of the boxes that wait, or returns `nothing` if none does or the work is over.
Another session restores the share, runs for any time, and saves what is to be merged.
"""
function split!(session::Session, fraction)
    share = under((_, _) -> ABI.session_split(session.handle, fraction), Budget())
    return isempty(share) ? nothing : share
end

"Takes in a share's result, and tells whether that has counted. Its best point is taken in any case."
function Base.merge!(session::Session, bytes::AbstractVector{UInt8})
    return changing(handle -> ABI.session_merge(handle, bytes), session)
end

"The best point so far, as bytes that any session of this question can `merge!`."
best(session::Session) = under((_, _) -> ABI.session_best(session.handle), Budget())

"Takes back all shares that are not merged."
recall!(session::Session) = under((_, _) -> ABI.session_recall(session.handle), Budget())

"A report between runs."
function progress(session::Session)
    heard = Ref{Any}()
    under(Budget(), address -> heard[] = read_progress(address)) do _, listener
        ABI.session_report(session.handle, report_pointer(), listener)
    end
    return heard[]
end

"Whether a run would estimate no further box."
is_finished(session::Session) = ABI.session_is_finished(session.handle)

"Stops the run that is in progress, from any thread."
cancel!(session::Session) = ABI.session_cancel(session.handle)

"The labelled boxes of a partition in the order they came, then the undecided ones."
function boxes(session::Session)
    lists = (ABI.session_boxes, ABI.session_undecided_boxes)
    return vcat((read_boxes(list, session.handle, session.parameters) for list in lists)...)
end

"What the partition so far proves at a point of its region."
function label_at(session::Session, point)
    return under((_, _) -> ABI.session_label_at(session.handle, point_handle(point)), Budget())
end
