@testset "progress" begin
    phases = Symbol[]
    model = Paralift.load(RETRY; constants = "N=3", progress = it -> push!(phases, it.phase))
    Paralift.transform(model, FAILS, :bisimulation; progress = it -> push!(phases, it.phase))
    @test unique(phases) == [:reading, :exploring, :slicing, :bisimulation]
    @test_throws DivideError Paralift.load(RETRY; constants = "N=3", progress = _ -> div(1, 0))

    session = Paralift.partition_session(model, RARELY, "*=0:1")
    @test_throws DivideError Paralift.run!(session; progress = _ -> div(1, 0))
    GC.gc()
    @test Paralift.run!(session).stop == :done
    @test startswith(Paralift.to_svg(session), "<svg")
end

@testset "a line is drawn on request, and not into a pipe" begin
    code = """
        using Paralift
        model, budget = Paralift.load($(repr(RETRY)); constants = "N=50"), Paralift.Budget(seconds = 0.7)
        work() = Paralift.run!(Paralift.partition_session(model, $(repr(RARELY)), "*=0:1"; coverage = 1); budget)
        Paralift.show_progress()
        redirect_stderr(work, stdout)
        print("|")
        flush(stdout)
        @eval Paralift line_if_wanted() = Line(time(), 0, 80, 0)
        redirect_stderr(work, stdout)
        print("|")"""
    @test occursin(r"^\|\r.* regions, .*% settled.* \r\|$"s, elsewhere(code))
end

@testset "tasks that leave their callbacks out of order" begin
    dawdle(turns) = _ -> foreach(_ -> yield(), 1:turns)
    load_slowly(turns) = Paralift.load(RETRY; constants = "N=3", progress = dawdle(turns))
    @test evaluate.(asyncmap(load_slowly, [1, 5, 2]), FAILS, "*=1/2") == fill(27//64, 3)
end

# Each call would take many minutes, so these tests end only if it is stopped.
const ENDLESS = """
    using Paralift
    model = Paralift.load($(repr(RETRY)); constants = "N=200000")
    budget = Paralift.Budget(seconds = 60)
    endless() = Paralift.evaluate(model, $(repr(FAILS)), "*=1e-300"; budget)
    Paralift.evaluate(model, $(repr(FAILS)), "*=1")
    """

@testset "Ctrl-C" begin
    code = ENDLESS * """
        Base.exit_on_sigint(false)
        small = Paralift.load($(repr(RETRY)); constants = "N=50")
        map_all() = Paralift.partition(small, $(repr(RARELY)), "*=0:1"; coverage = 1, budget)
        for call in (endless, map_all)
            try
                run(`sh -c "sleep 2; kill -INT \$(getpid())"`; wait = false)
                call()
            catch failure
                print(typeof(failure))
            end
        end"""
    @test elsewhere(code) == "InterruptException"^2
end

@testset "other threads collect garbage during a call" begin
    code = ENDLESS * """
        task = Threads.@spawn endless()
        Libc.systemsleep(2)
        GC.gc()
        print(istaskdone(task) ? "waited" : "collected")
        flush(stdout)
        ccall(:_exit, Cvoid, (Cint,), 0)"""
    @test elsewhere(code; flags = `--threads 2`) == "collected"
end

@testset "work is saved, divided and merged" begin
    question, path = (retry(), "P<=0.01 [F \"failed\"]", "0.8<=*<=1"), tempname()
    whole, worker = (Paralift.partition_session(question...) for _ in 1:2)
    Paralift.set_checkpoint!(whole, path)
    @test Paralift.run!(whole; budget = Budget(pause = 0)).stop == :time
    Paralift.restore!(worker, Paralift.split!(whole, 1))
    @test Paralift.split!(whole, 1) === nothing && !Paralift.is_finished(whole)
    Paralift.run!(worker; budget = Budget(regions = 30))
    @test [merge!(whole, Paralift.save(worker)) for _ in 1:2] == [true, false]
    @test !merge!(worker, Paralift.best(whole)) && Paralift.progress(whole).regions == 31
    Paralift.recall!(whole)
    done = Paralift.run!(whole)
    again = Paralift.partition(question...; checkpoint = path, budget = Budget(regions = 0))
    @test again.stop == :done && again.shares == done.shares
    @test_throws ParaliftError Paralift.verify(question...; checkpoint = path)
end
