"The method. No option can make an answer wrong."
Base.@kwdef struct Options
    threads::Int = 0
    big_step::Symbol = :auto
    plain::Bool = false
    splitting::Symbol = :estimate
    vectorize::Bool = true
    certify::Bool = false
    strict::Bool = false
    planes::Bool = false
end

function Options(threads, big_step, plain, splitting, vectorize, certify, strict = false)
    return Options(threads, big_step, plain, splitting, vectorize, certify, strict, false)
end

function options_handle(options::Options)
    handle = ABI.options_new()
    ABI.options_set_threads(handle, options.threads)
    ABI.options_set_big_step(handle, options.big_step)
    ABI.options_set_plain(handle, options.plain)
    ABI.options_set_splitting(handle, options.splitting)
    ABI.options_set_vectorize(handle, options.vectorize)
    ABI.options_set_certify(handle, options.certify)
    ABI.options_set_strict(handle, options.strict)
    ABI.options_set_planes(handle, options.planes)
    return handle
end

"""
Limits that each call gets afresh. Only refinement heeds `regions`, and `pause`: after so many seconds, a
run ends with its current round of boxes. The sizes are in bytes.
"""
Base.@kwdef struct Budget
    seconds::Float64 = Inf
    regions::UInt64 = typemax(UInt64)
    memory::Csize_t = typemax(Csize_t)
    certificate_size::UInt64 = 4 * 2^30
    pause::Float64 = Inf
end

Budget(seconds, regions, memory) = Budget(; seconds, regions, memory)

function budget_handle(budget::Budget)
    handle = ABI.budget_new()
    ABI.budget_set_time(handle, budget.seconds)
    ABI.budget_set_pause(handle, budget.pause)
    ABI.budget_set_regions(handle, budget.regions)
    ABI.budget_set_memory(handle, budget.memory)
    ABI.budget_set_certificate_size(handle, budget.certificate_size)
    return handle
end

mutable struct Listener
    hear::Any
    exception::Any
end

# The library calls this on the caller's thread. No exception may leave it, so Ctrl-C is let in only
# inside the `try`.
function report(address::Ptr{ABI.paralift_progress}, data::Ptr{Cvoid})::Int32
    listener = unsafe_pointer_to_objref(data)::Listener
    listener.exception === nothing || return 1
    try
        reenable_sigint(() -> listener.hear === nothing || listener.hear(address))
    catch exception
        listener.exception = exception
        return 1
    end
    return 0
end

report_pointer() = @cfunction(report, Int32, (Ptr{ABI.paralift_progress}, Ptr{Cvoid}))

"""
Runs `work(limits, listener)` so that Ctrl-C stops it, and gives each report to `hear`. Without
`hear` nothing yields, so the budget can also hold for the thread's calls that take none.
"""
function under(work, budget::Budget, hear = nothing)
    line = hear === nothing ? line_if_wanted() : nothing
    listener = Listener(line === nothing ? hear : address -> draw!(line, address), nothing)
    limits, task = budget_handle(budget), current_task()
    was_sticky = task.sticky
    # `hear` may yield, and the task must not move to another thread while the library waits.
    task.sticky = true
    answer = try
        GC.@preserve listener begin
            ABI.budget_set_callback(limits, report_pointer(), pointer_from_objref(listener))
            hear === nothing && ABI.budget_bind(limits)
            work(limits, pointer_from_objref(listener))
        end
    catch
        listener.exception === nothing && rethrow()
    finally
        disable_sigint() do
            # This also keeps the listener alive for as long as the library knows of it.
            GC.@preserve listener hear === nothing && ABI.budget_bind(C_NULL)
            task.sticky = was_sticky
            erase(line)
        end
    end
    listener.exception === nothing || throw(listener.exception)
    return answer
end

"Gives `progress` the phase of a call that is no run."
function hear_activity(progress)
    progress === nothing && return nothing
    return function (address)
        phase, done, states = ABI.progress_phase(address)
        return progress((; phase, done, states, seconds = ABI.progress_seconds(address)))
    end
end
