# Pointers that the package owns.

"A pointer that `close` or the collector frees, once no call uses it."
mutable struct Handle{T}
    address::Ptr{T}
    "The running calls that use it, and one more until it is closed."
    @atomic users::Int
    @atomic is_open::Bool
    "As large as the object and never touched, so that the collector feels it and the system not."
    ballast::Vector{UInt8}
    "Of a model that will wake up in another process, where its address is null."
    bytes::Vector{UInt8}
end

const WAKING = ReentrantLock()

is_precompiling() = ccall(:jl_generating_output, Cint, ()) == 1

noun(opaque) = replace(string(nameof(opaque)), "paralift_" => "", "pmc" => "model")

function own(address::Ptr{T}) where {T}
    address == C_NULL && return nothing
    handle = finalizer(close, Handle{T}(address, 1, true, UInt8[], UInt8[]))
    if T == paralift_pmc && is_precompiling()
        handle.bytes = pmc_serialize(handle, C_NULL)
    end
    T == paralift_pmc && weigh!(handle, model_size(handle))
    return handle
end

"About what a model takes, with its preparation for a question."
function model_size(pmc)
    return 64 * (pmc_state_count(pmc) + pmc_transition_count(pmc)) + 512 * pmc_polynomial_count(pmc)
end

"Tells the collector that the object takes about so many bytes."
function weigh!(handle::Handle, bytes)
    bytes > 2 * length(handle.ballast) && !is_precompiling() || return handle
    try
        handle.ballast = Vector{UInt8}(undef, bytes)
    catch failure
        failure isa OutOfMemoryError || rethrow()
    end
    return handle
end

function Base.close(handle::Handle)
    # What is closed as its package's precompilation ends must still wake up.
    isempty(handle.bytes) || !is_precompiling() || return nothing
    (@atomicswap handle.is_open = false) && give_back(handle)
    return nothing
end

function borrow(handle::Handle{T}) where {T}
    users = @atomic handle.users
    while users > 0 && (@atomic handle.is_open) && handle.address != C_NULL
        users, is_counted = @atomicreplace handle.users users => users + 1
        is_counted && return nothing
    end
    fate = (@atomic handle.is_open) ? "belongs to another process" : "is closed"
    throw(ParaliftError(:argument, "the $(noun(T)) $fate"))
end

function give_back(handle::Handle)
    (@atomic handle.users -= 1) == 0 || return nothing
    handle.address == C_NULL || release(handle.address)
    handle.address, handle.ballast = C_NULL, UInt8[]
    return nothing
end

borrow(::Ptr) = nothing
give_back(::Ptr) = nothing

function wake!(handle::Handle)
    return lock(WAKING) do
        handle.address == C_NULL && !isempty(handle.bytes) && (@atomic handle.is_open) || return
        new = pmc_deserialize(handle.bytes, C_NULL)
        handle.address, handle.ballast, new.address = new.address, new.ballast, C_NULL
        is_precompiling() || (handle.bytes = UInt8[])
        finalizer(close, handle)
    end
end

Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = handle.address

"A model travels as its bytes."
function Serialization.serialize(to::AbstractSerializer, handle::Handle{T}) where {T}
    Serialization.serialize_cycle(to, handle) && return nothing
    Serialization.serialize_type(to, Handle{T}, true)
    is_model = T == paralift_pmc && (@atomic handle.is_open)
    return Serialization.serialize(to, is_model ? pmc_serialize(handle, C_NULL) : UInt8[])
end

function Serialization.deserialize(from::AbstractSerializer, ::Type{Handle{T}}) where {T}
    handle = Handle{T}(C_NULL, 1, true, UInt8[], UInt8[])
    Serialization.deserialize_cycle(from, handle)
    handle.bytes = Serialization.deserialize(from)
    return handle
end

"A model is copied, so that each copy can be closed. Anything else would change with its copy."
function Base.deepcopy_internal(handle::Handle{T}, seen::IdDict) where {T}
    T == paralift_pmc || throw(ArgumentError("a paralift $(noun(T)) cannot be copied"))
    return get!(() -> pmc_deserialize(pmc_serialize(handle, C_NULL), C_NULL), seen, handle)
end
