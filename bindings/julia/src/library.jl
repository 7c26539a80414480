# Finding the shared library, and calling into it.

library = "libparalift"

function __init__()
    global library = get(ENV, "PARALIFT_LIBRARY", "libparalift")
    return nothing
end

function find_function(name::Symbol)
    advice = """Build it with `cargo build --release` in a checkout of paralift. Then set the \
        environment variable PARALIFT_LIBRARY to the full path of \
        `target/release/libparalift.$(Base.Libc.Libdl.dlext)`, before `using Paralift`."""
    opened = try
        Base.Libc.Libdl.dlopen(library)
    catch failure
        failure isa ErrorException || rethrow()
        error("paralift's library `$library` cannot be opened. $advice\n$(failure.msg)")
    end
    found = Base.Libc.Libdl.dlsym(opened, name; throw_error = false)
    found === nothing && error("`$library` has no $name, so it is older than this package. $advice")
    return found
end

"""
Like `@ccall`, for a function of the library. From Julia 1.12 on, other threads can collect garbage
during the call. Before that they wait for its next report, about 50 ms.
"""
macro foreign(call)
    name, arguments = call.args[1].args[1], call.args[1].args[2:end]
    # A precompiled pointer comes back as null.
    known, address = Ref(C_NULL), gensym(name)
    by_address = Expr(:(::), Expr(:call, Expr(:$, address), arguments...), call.args[2])
    flags = VERSION >= v"1.12" ? [:(gc_safe = true)] : []
    return esc(quote
        $known[] == C_NULL && ($known[] = find_function($(QuoteNode(name))))
        $address = $known[]
        $(Expr(:macrocall, Symbol("@ccall"), __source__, flags..., by_address))
    end)
end
