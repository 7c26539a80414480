@testset "regions, points and constants" begin
    model = retry()
    for range in (0:1, [0, 1], 0 => 1, (0.0f0, 1)),
        region in ((p = range, q = 1//2), ["p" => range, :q => 0.5])
        best = Paralift.optimize(model, FAILS, region, :minimize)
        @test best.witness == Dict("p" => 1, "q" => 1//2)
    end
    @test Paralift.verify(model, RARELY, "*" => (0.9, 1)).verdict == :holds
    @test evaluate(model, FAILS, ["p" => 1f-7, "q" => 1]) == (1 - big(1)//10^7)^3
    for range in (0.2:0.8, 0:2:4, 1:0, [1, 2, 3], nothing)
        @test_throws "the range of `p`" Paralift.bounds(model, FAILS, (p = range, q = 1))
    end
    @test_throws "a region must be" Paralift.bounds(model, FAILS, 0:1)
    for constants in ((N = 1, p = 0.5), Dict("N" => 1, "p" => 1//2), [:N => 1, :p => "1/2"])
        @test evaluate(Paralift.load(RETRY; constants), FAILS, "q=1/2") == 3//4
    end
    @test_throws "constants=\"N=2\"" Paralift.load(RETRY)
end

@testset "masks" begin
    for mask in ([false, false, true], (0:2) .== 2)
        builder = Builder()
        for edge in ((0, 1, 1//4), (0, 2, 3//4), (1, 1, 1), (2, 2, 1))
            add_edge!(builder, edge...)
        end
        add_label!(builder, "g", mask)
        @test_throws ArgumentError add_label!(builder, "h", Any[0, true])
        @test evaluate(build(builder), "P=? [F \"g\"]") == 3//4
        other = Paralift.with_label(build(builder), :h, [false, true, false])
        @test evaluate(other, "P=? [F \"h\"]") == 1//4
    end
end

@testset "matrices" begin
    sources, targets = [1, 1, 2, 2, 3], [2, 1, 3, 1, 3]
    table = ["p", "1-p", "1"]
    for builder in (
        Builder(sparse(sources, targets, [1, 2, 1, 2, 3]), ["p"]; polynomials = table),
        Builder(sparse(sources, targets, table[[1, 2, 1, 2, 3]], 3, 3, *), ["p"]),
        Builder(sparse(sources, targets, [0.5, 0.5, 0.5, 0.5, 1]), ["p"]),
        Builder([1 1 0; 1 0 1; 0 0 2] // 2, ["p"]),
    )
        add_label!(builder, "two heads", [3])
        Paralift.add_rewards!(builder, "tosses", [1, 1, 0])
        tosses = "R=? [F \"two heads\"]"
        @test Paralift.evaluate_states(build(builder), tosses, "p=1/2") == [6, 4, 0]
        @test evaluate(build(builder; initial_state = 2), tosses, "p=1/2") == 4
        @test_throws "numbered from 1" add_label!(builder, "none", [0])
    end
    @test_throws "state 2: it has no transition" build(Builder(sparse([1], [2], [1], 2, 2)))
    @test_throws "matrix[1, 1] is no position" Builder(sparse([1], [1], [4]); polynomials = table)
    @test_throws "numbers states from 0" build(add_edge!(Builder(), 1, 1, 1))
end
