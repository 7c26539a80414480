@testset "merged parameters and planes" begin
    rarely = "P<=1/8 [F \"failed\"]"  # It holds where pq >= 1/2.
    merged = Paralift.transform(retry(), rarely, :merge)
    @test merged.merged_parameters == Dict("p_q" => "p*q")
    @test evaluate(merged.model, FAILS, "p_q=1/2") == 1//8

    found = Paralift.partition(retry(), rarely, "0.5<=*<=1"; options = Options(planes = true))
    seen = Set{Symbol}()
    for box in found.boxes, (label, half) in (:holds => box.holds_where, :violated => box.violated_where)
        for (p, q) in zip(box.ranges["p"], box.ranges["q"])
            half !== nothing && half.slopes["p"] * p + half.slopes["q"] * q <= half.at_most || continue
            @test (p * q >= 1//2) == (label == :holds)
            @test Paralift.label_at(found.session, (; p, q)) == label
            push!(seen, label)
        end
    end
    @test seen == Set([:holds, :violated])
    @test Options(0, :auto, false, :estimate, true, false, true).strict
end
