@testset "choices" begin
    builder = Builder(["p"])
    Paralift.add_choice!(builder, 0, [1 => "p", 2 => "1-p"]; action = :bet)
    Paralift.add_choice!(builder, 0, Dict(1 => 1//2, 2 => 1//2); action = "toss", rewards = ["fee" => 3])
    foreach(state -> add_edge!(builder, state, state, 1), 1:2)
    add_label!(builder, "won", [1])
    game, claim = build(builder), "P<=0.6 [F \"won\"]"
    @test Paralift.has_choices(game) && Paralift.choice_count(game) == 4
    @test evaluate(game, "Rmax=? [C<=2]", "p=1") == 3
    witness = Paralift.verify(game, claim, "p=0:1").witness
    @test only(Paralift.scheduler(game, claim, witness).decisions).action == "bet"
    careful = Paralift.scheduler(game, claim, "p=1/3")
    @test careful.is_exact && endswith(careful.csv, "0,0,1,toss,1:1/2 2:1/2\n")

    builder = Builder()
    Paralift.add_interval!(builder, 0, 1, 1//4, 2//3)
    Paralift.add_interval!(builder, 0, 2, 1//2, 1)
    foreach(state -> add_edge!(builder, state, state, 1), 1:2)
    add_label!(builder, "won", [1])
    spread = build(builder)
    @test Paralift.has_intervals(spread) && evaluate(spread, "Pmin=? [F \"won\"]") == 1//4
    @test only(Paralift.scheduler(spread, claim).decisions).successors == [1 => 1//2, 2 => 1//2]
end
