@testset "printing, broadcasting and equality" begin
    model = retry()
    parts = Paralift.partition(model, RARELY, "*=0:1"; coverage = 0.9)
    estimator = Paralift.Estimator(model, FAILS)
    for object in (model, Builder("p"), parts.session, estimator, parts.boxes[1])
        @test startswith(repr(object), "Paralift.") && !occursin("Ptr", repr(object))
    end
    @test evaluate.(model, FAILS, ["*=0", "*=1"]) == [1, 0]
    again = Paralift.boxes(parts.session)
    @test again == deepcopy(parts).boxes && length(union(again, parts.boxes)) == length(again)
    safe = first(filter(box -> box.label == :holds, again))
    @test Paralift.verify(model, RARELY, safe).verdict == :holds
end

@testset "closing and copying" begin
    model = retry()
    session, copied = Paralift.verify_session(model, RARELY, "*=0.9:1"), deepcopy(model)
    @test_throws "cannot be copied" deepcopy(session)
    @test_throws "cannot be copied" deepcopy(Builder())
    close(model), close(model)
    @test_throws "the model is closed" evaluate(model, FAILS, "*=0")
    @test evaluate(copied, FAILS, "*=1/2") == 27//64
    @test Paralift.run!(session; progress = _ -> close(session)).verdict == :holds
    @test_throws "the session is closed" Paralift.run!(session)
end

@testset "the collector feels a model" begin
    # Without its size, these would be some 100 kB to the collector, and it would not run.
    GC.gc()
    models = [WeakRef(retry(20_000).handle) for _ in 1:100]
    @test any(model -> model.value === nothing, models)
end

@testset "other processes" begin
    model, buffer = retry(), IOBuffer()
    serialize(buffer, (model, model, Builder()))
    back, same, builder = deserialize(seekstart(buffer))
    @test evaluate(back, FAILS, "*=1/2") == 27//64 && back === same
    @test_throws "belongs to another process" build(builder)
    @test_throws ParaliftError Paralift.deserialize(Paralift.serialize(model)[1:end-1])

    worker = addprocs(1; exeflags = "--project=$(Base.active_project())")
    Distributed.remotecall_eval(Main, worker, :(using Paralift))
    @test pmap(Paralift.evaluate, [model, model], [FAILS, FAILS], ["*=0", "*=1/2"]) == [1, 27//64]
    rmprocs(worker)

    folder = mktempdir()
    write(joinpath(folder, "Holder.jl"), """module Holder
        using Paralift
        const MODEL = Paralift.load($(repr(RETRY)); constants = "N=3")
        end""")
    code = """push!(LOAD_PATH, $(repr(folder))); pushfirst!(DEPOT_PATH, $(repr(folder)))
        using Holder, Paralift
        print(Base.isprecompiled(Base.PkgId(Holder)))
        print(Paralift.evaluate(Holder.MODEL, $(repr(FAILS)), "*=1/2"))"""
    @test elsewhere(code) == "true27//64"
end

@testset "a missing library" begin
    code = "using Paralift; try Paralift.Builder() catch failure; showerror(stdout, failure) end"
    message = elsewhere(code; environment = ["PARALIFT_LIBRARY" => tempname()])
    @test occursin("cargo build --release", message) && occursin("PARALIFT_LIBRARY", message)
end
