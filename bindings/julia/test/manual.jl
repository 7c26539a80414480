@testset "the manual" begin
    root = joinpath(@__DIR__, "..", "..", "..")
    page = joinpath(root, "docs", "julia.md")
    if isfile(page)
        code = join(block[1] for block in eachmatch(r"```julia\n(.*?)```"s, read(page, String)))
        @test occursin("@assert", code)
        cd(() -> include_string(Module(), code), root)
    end
end

@testset "docstrings" begin
    public = split("""Model Builder Session Estimator Options Budget Box load state_count
        transition_count parameters warnings valuations with_label write_drn serialize deserialize
        add_edge! add_label! add_reward! add_rewards! build verify optimize partition bounds review
        evaluate evaluate_states transform check_certificate verify_session optimize_session
        partition_session run! cancel! boxes label_at to_svg write_certificate estimate
        set_checkpoint! save restore! split! best recall! progress is_finished""")
    documented = [string(binding.var) for binding in keys(Base.Docs.meta(Paralift))]
    @test isempty(setdiff(public, documented))
end
