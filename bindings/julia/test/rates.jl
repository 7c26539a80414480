@testset "rates" begin
    builder = Builder(["f"]; continuous_time = true)
    add_edge!(builder, 0, 1, "f")
    add_edge!(builder, 1, 0, 3)
    add_label!(builder, "down", [1])
    Paralift.add_step_rewards!(builder, "failures", [1])
    machine, soon = build(builder), "P<=0.64 [F<=1 \"down\"]"
    @test Paralift.is_continuous_time(machine) && !Paralift.is_continuous_time(retry())
    @test evaluate(machine, "R=? [S]", "f=1") == 3//4
    @test evaluate(machine, soon, "f=1") ≈ -expm1(-1)
    @test Paralift.evaluate_states(machine, soon, "f=2") ≈ [-expm1(-2), 1]

    found = Paralift.enclose(machine, soon, "f=1")
    @test found.lower <= -expm1(-1) <= found.upper <= found.lower + 1e-10
    @test Paralift.enclose_states(machine, soon, "f=1")[2] == (lower = 1, upper = 1)

    both = build(builder; initial_states = [0, 1])
    @test Paralift.initial_states(both) == [0, 1]
    @test Paralift.verify(machine, soon, "f=0:1").verdict == :holds
    @test Paralift.verify(both, soon, "f=0:1").verdict == :violated

    path = model_file("ctmc const double r = 1; module m b : bool; [] !b -> r : (b'=true); endmodule")
    @test evaluate(Paralift.load(path; parameters = :r), "T=? [F b]", (r = 4,)) == 1//4
end
