@testset "warnings and errors" begin
    model = Paralift.load(model_file("dtmc const double p; const double q; module m s : [0..2];
        [] s=0  -> q : (s'=1) + 1-p : (s'=2); [] s>0 -> true;  endmodule"))
    question = (model, "P<=0.4 [F s=2]", "*=0.8:1")
    result, review = Paralift.verify(question...), Paralift.review(question...)
    @test occursin("no volume", only(result.warnings)) && result.excluded == review.excluded
    @test_throws ParaliftError Paralift.verify(question...; options = Options(strict = true))
    @test_throws ParaliftError Paralift.load("missing.pm")
    budget = Budget(seconds = 0)
    @test_throws ParaliftError Paralift.write_drn(tempname(), retry(20_000); budget)
end

@testset "quotients and obstacles" begin
    builder = add_label!(Builder(["p", "q"]), "g", [1])
    for edge in ((0, 1, "(2*p+q)/(3*p+3*q)"), (0, 2, "(p+2*q)/(3*p+3*q)"), (1, 1, 1), (2, 2, 1))
        add_edge!(builder, edge...)
    end
    question = (build(builder), "P<=0.67 [F \"g\"]", "*=0:1")
    @test evaluate(question[1:2]..., "p=-1, q=-2") == 4//9
    @test Paralift.verify(question...).obstacle === nothing
    options, budget = Options(plain = true), Budget(regions = 2000)
    obstacle = Paralift.verify(question...; options, budget).obstacle
    @test obstacle.cause == :pole && startswith(obstacle.region, "0<=p<=")
end

@testset "all states" begin
    model = retry()
    variables, values = Paralift.valuations(model), Paralift.evaluate_states(model, FAILS, "*=1/2")
    @test values == @. ifelse(variables["ok"], 0, (3//4)^(3 - variables["tries"]))
    apart = Paralift.add_rewards!(add_label!(Builder([1 0; 0 1]), "g", [1]), "", [1, 1])
    @test Paralift.evaluate_states(build(apart), "R=? [F \"g\"]") == [0, Inf]
    after = Paralift.transform(model, FAILS, :bisimulation)
    @test Paralift.evaluate_states(after.model, FAILS, "*=1/2") == values[after.origins]
    @test after.state_map[after.origins] == eachindex(after.origins)
end

@testset "lost constraints" begin
    matrix = [0 1 0 2; 0 0 1 2; 0 0 3 0; 0 0 0 3]
    builder = Builder(matrix, ["p"]; polynomials = ["p", "1-p", "1"])
    model = build(add_label!(builder, "g", [3]))
    lost = first(Paralift.transform(model, "P=? [F \"g\"]", :big_step).lost_polynomials)
    @test lost == (terms = [(coefficient = 1, powers = Dict("p" => 1))], demand = :non_negative)
end

@testset "the estimator" begin
    estimator = Paralift.Estimator(retry(), RARELY)
    boxes = [((0.9, 1.0), (0.9, 1.0)), ((0.1, 0.2), (0.1, 0.2)),
             ((0.1, 0.9), (1.0, 1.0)), ((2.0, 3.0), (2.0, 3.0))]
    exact = [(p = rationalize.(p), q = rationalize.(q)) for (p, q) in boxes]
    array = reshape([it for box in boxes for range in box for it in range], 2, 2, :)
    for given in (boxes, exact, array)
        found = Paralift.estimate(estimator, given; cuts = true, states = true)
        @test found.labels == [:holds, :violated, :unknown, :ill_defined]
        @test found.cuts == [nothing, nothing, "p", nothing]
        @test found.lower[3] <= 1//1000 && 729//1000 <= found.upper[3] < 0.73
        @test isnan(found.upper[4])
        @test size(found.state_upper) == (7, 4) && 729//1000 <= found.state_upper[1, 3] < 0.73
    end
    @test_throws "box 1 must have" Paralift.estimate(estimator, [(p = (0, 1),)])
    @test_throws "box 1: the range of `p`" Paralift.estimate(estimator, [((1, 0), (0, 1))])
    @test_throws "box 1: the range of `q`" Paralift.estimate(estimator, [((0., 1.), (0., NaN))])
    @test_throws "put one box in brackets" Paralift.estimate(estimator, exact[1])
    @test_throws "must be a pair of ends" Paralift.estimate(estimator, boxes[1])
    tied = Paralift.Estimator(retry(1), "P<=0.7 [F \"failed\"]")
    @test Paralift.estimate(tied, [((0.3, 0.4), (1.0, 1.0))]).labels == [:holds]
end

@testset "a model can be loaded for its property" begin
    path = model_file("""
        dtmc const double p; const int a.N; module m wins : [0..1000000000]; out : bool;
        [] !out -> p : (wins'=wins+a.N) + 1-p : (out'=true); [] out & wins>0 -> true; endmodule""")
    three = "P=? [F wins=3]"
    model = Paralift.load(path; constants = "a.N" => 1, properties = three, states_beyond = 10)
    @test Paralift.evaluate(model, three, "p=1/2") == 1//8
    @test_throws "loaded for" Paralift.evaluate(model, "P=? [F out]", "p=1/2")
    @test Paralift.variable_ranges(model) == Dict("wins" => 0:10^9, "out" => 0:1)
    @test Paralift.deadlocks(model) == [2] && isempty(Paralift.property_names(model))
end

@testset "certificates of an optimum and of a map" begin
    model, region, path = retry(), "0.8<=*<=1", tempname()
    best = Paralift.optimize_session(model, FAILS, region, :maximize)
    found = Paralift.run!(best)
    small = Budget(certificate_size = 30)
    @test_throws ParaliftError Paralift.write_certificate(path, best; budget = small)
    Paralift.write_certificate(path, best)
    check = Paralift.check_certificate(model, FAILS, region, path)
    @test check.proof == :maximum && check.witness == found.witness
    @test check.bounds.lower <= 0.046656 <= check.bounds.upper < 0.046657

    claim = "P<=0.01 [F \"failed\"]"
    map = Paralift.partition(model, claim, region; coverage = 0.9)
    Paralift.write_certificate(path, map.session)
    check = Paralift.check_certificate(model, claim, region, path)
    @test check.proof == :partition && check.shares.unknown <= 0.1
    @test Set(check.boxes) == Set(filter(box -> box.label != :unknown, map.boxes))
end
