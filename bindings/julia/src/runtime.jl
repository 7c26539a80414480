# What the generated calls rest on: conversions and errors.

"A failure in the library. `status` is a symbol such as `:syntax`, `:invalid` or `:io`."
struct ParaliftError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, failure::ParaliftError) = print(io, "ParaliftError: ", failure.message)

"The version of the shared library."
version() = unsafe_string(@foreign paralift_version()::Cstring)

"""
Makes one call, whose `handles` stay alive and whose status is checked. No Ctrl-C may tear through
the library, so it is let in only by a report.
"""
function checked(call, handles...)
    failure, borrowed = Ref{Ptr{paralift_error}}(C_NULL), 0
    for handle in handles
        handle isa Handle && handle.address == C_NULL && wake!(handle)
    end
    disable_sigint() do
        try
            for handle in handles
                borrow(handle)
                borrowed += 1
            end
            throw_unless_ok(call(failure), failure[])
        finally
            foreach(give_back, handles[1:borrowed])
        end
    end
end

function throw_unless_ok(code, failure)
    code == 0 && return nothing
    message = unsafe_string(@foreign paralift_error_message(failure::Ptr{paralift_error})::Cstring)
    release(failure)
    throw(ParaliftError(get(STATUS, code, :other), message))
end

free_block(block::Ptr) = @foreign paralift_free(block::Ptr{Cvoid})::Cvoid

function take_text(block::Cstring)
    text = unsafe_string(block)
    free_block(pointer(block))
    return text
end

function take_array(block::Ptr{Cstring}, count)
    texts = String[unsafe_string(unsafe_load(block, at)) for at in 1:Int(count)]
    free_block(block)
    return texts
end

function take_array(block::Ptr{T}, count) where {T<:Union{Bool,Integer,Cdouble}}
    entries = unsafe_wrap(Array, block, Int(count))
    # A limb keeps its bits.
    numbers = T <: Union{Bool,Cdouble} ? copy(entries) : Int[entry % Int for entry in entries]
    free_block(block)
    return numbers
end

function take_array(block::Ptr{Cvoid}, count)
    bytes = copy(unsafe_wrap(Array, Ptr{UInt8}(block), Int(count)))
    free_block(block)
    return bytes
end

function to_constant(name, table)
    constant = findfirst(isequal(name), table)
    constant === nothing || return constant
    throw(ArgumentError("$(repr(name)) is none of $(sort(collect(values(table))))"))
end

function common_length(count, others...)
    count >= 0 && all(isequal(count), others) && return count
    throw(ArgumentError("the lengths of the arrays do not fit together"))
end
