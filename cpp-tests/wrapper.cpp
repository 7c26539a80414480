// All of paralift.hpp. The model is the chain p, 1-p, q with the value p * (1-p) * q.

#include <cmath>
#include <fstream>
#include <future>
#include <paralift.hpp>
#include <sstream>
#include <tuple>

#include "expect.h"

using namespace paralift;

namespace {

using Texts = std::vector<std::string>;

template <class T, class = void>
constexpr bool is_reward = false;
template <class T>
constexpr bool is_reward<T, std::void_t<decltype(Builder().add_reward("", 0, std::declval<T>()))>> =
    true;
static_assert(is_reward<PolyId> && is_reward<const char*> && !is_reward<int> && !is_reward<double>);

const char* const query = R"(P=? [F "goal"])";
const char* const region = "0.3<=p<=0.6, 0.6<=q<=0.7";

std::string at_most(const std::string& bound) { return "P<=" + bound + R"( [F "goal"])"; }

bool contains(const std::string& text, const char* part) { return text.find(part) != text.npos; }

std::string read_file(const char* path) {
    std::ostringstream content;
    content << std::ifstream(path).rdbuf();
    return content.str();
}

bool fails(Status status, const char* cause, const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        return error.status() == status && contains(error.what(), cause);
    }
    return false;
}

Builder chain_builder() {
    Builder builder;
    EXPECT(builder.add_parameter("p") == 0 && builder.add_parameter("q") == 1);
    builder.add_label("goal", {3});
    builder.add_label("end", {3, 4});
    return builder;
}

Pmc chain() {
    Builder builder = chain_builder();
    const Texts onward = {"p", "1-p", "q"};
    for (StateId state = 0; state < 3; ++state) {
        builder.add_edge(state, state + 1, onward[state]);
        builder.add_edge(state, 4, "1-(" + onward[state] + ")");
        builder.add_reward("steps", state, "1");
    }
    const PolyId one = builder.add_terms({{"1", {}}});
    builder.add_edge(3, 3, one);
    builder.add_edge(4, 4, one);
    builder.set_initial_state(0);
    return builder.build();
}

Options plain() {
    Options options;
    options.plain = true;
    return options;
}

double value_at(double p, double q) { return p * (1 - p) * q; }
double value_at(const Point& at) { return value_at(to_double(at.at("p")), to_double(at.at("q"))); }

void expect_chain(const Pmc& pmc) {
    EXPECT(evaluate(pmc, query, {{"p", "1/3"}, {"q", "0.7"}}).exact == "7/45");
}

void a_model_reads_back() {
    const Pmc pmc = chain();
    EXPECT(pmc.state_count() == 5 && pmc.transition_count() == 8 && pmc.initial_state() == 0);
    EXPECT(pmc.parameters() == Texts{"p", "q"} && pmc.labels() == Texts{"end", "goal"});
    EXPECT(pmc.label_states("end") == std::vector<StateId>{3, 4} && pmc.warnings().empty());
    EXPECT(pmc.reward_structures() == Texts{"steps"} &&
           pmc.polynomials()[pmc.rewards(0)[2]] == "1");
    EXPECT(evaluate(pmc, R"(R=? [F "end"])", {{"*", "1/2"}}).approximate == 1 + 0.5 + 0.25);

    std::vector<Polynomial> table;
    for (PolyId id = 0; id < pmc.polynomial_count(); ++id) table.push_back(pmc.terms(id));
    Builder from_text = chain_builder(), from_terms = chain_builder();
    from_text.add_rows(pmc.rows(), pmc.polynomials());
    from_terms.add_rows_with_terms(pmc.rows(), table);
    pmc.write_drn("chain é.drn");
    for (const Pmc& copy : {pmc, from_text.build(), from_terms.build(), Pmc::parse(pmc.to_drn()),
                            Pmc::load("chain é.drn")}) {
        expect_chain(copy);
    }
}

void files_load_with_options() {
    const std::string program =
        "dtmc const int N; const double p; module m s : [0..N+1]; "
        "[] s<N -> p : (s'=s+1) + 1-p : (s'=N+1); [] s>=N -> true; endmodule";
    const Pmc pmc = Pmc::parse(program, {"N=3", Format::prism});
    std::ofstream("property.txt") << "P>=1/8 [F s=3]";
    std::ofstream("region.txt") << "1/2<=p<=1";
    const Property property = Property::load("property.txt");
    EXPECT(verify(pmc, property, Region::load("region.txt")).verdict == Verdict::holds);
    EXPECT(evaluate(pmc, pmc.property(property.to_string()), {{"p", "2/3"}}).exact == "8/27");
    EXPECT(
        fails(Status::limit, "states", [&] { Pmc::parse(program, {"N=30", Format::prism, 5}); }));
    EXPECT(pmc.property_names().empty());
    EXPECT(!Pmc::load("examples/gambler.jani").property_names().empty());
}

void verification_decides() {
    const Pmc pmc = chain();
    const Result holds = verify(pmc, at_most("0.2"), region);
    EXPECT(holds.verdict == Verdict::holds && holds.stop == Stop::done && !holds.witness);
    EXPECT(holds.bounds->upper >= 0.175 && !holds.vacuous && holds.shares.holds == 1);
    const Result violated = verify(pmc, at_most("0.17"), region);
    EXPECT(violated.verdict == Verdict::violated && value_at(*violated.witness) > 0.17);
    EXPECT(std::abs(bounds(pmc, query, region, plain())->upper - 0.294) < 1e-9);

    const Result vacuous = verify(pmc, at_most("0"), "2<=*<=3");
    EXPECT(vacuous.vacuous && !vacuous.warnings.empty() && !bounds(pmc, query, "2<=*<=3"));
    Region ends;
    ends.set_range("p", "0", "1").set_range("q", "1", "1").set_discrete("p");
    EXPECT(verify(pmc, at_most("0.01"), ends).verdict == Verdict::holds);
    EXPECT(verify(pmc, at_most("0.01"), ends.to_string()).verdict == Verdict::violated);
}

void a_session_resumes() {
    Session session = Session::verify(chain(), at_most("0.1751"), region, plain());
    EXPECT(session.run(Budget().set_time(std::chrono::seconds(0))).stop == Stop::time);
    const Result first = session.run(Budget().set_regions(1));
    EXPECT(first.verdict == Verdict::unknown && first.stop == Stop::regions && first.regions == 1);
    EXPECT(session.run(Budget().set_memory(0)).stop == Stop::memory);
    Budget budget;
    budget.cancel();
    EXPECT(session.run(budget).stop == Stop::cancelled);
    EXPECT(session.run([](const Progress&) { return false; }).stop == Stop::cancelled);
    budget.reset();
    EXPECT(session.run(budget).verdict == Verdict::holds);
}

void an_exception_crosses_a_run() {
    Session session = Session::verify(chain(), at_most("0.1751"), region, plain());
    int reports = 0;
    try {
        session.run([&](const Progress&) -> bool { throw ++reports; });
    } catch (int thrown) {
        EXPECT(thrown == 1);
    }
    EXPECT(reports == 1);
    EXPECT(fails(Status::busy, "in use",
                 [&] { session.run([&](const Progress&) { return session.boxes().empty(); }); }));
    EXPECT(session.run().verdict == Verdict::holds);
}

void another_thread_cancels() {
    // The border between the labels is a curve, so the coverage is never reached.
    Session session = Session::partition(chain(), at_most("0.1"), "0<=*<=1", 1.0);
    const Result result = session.run([&](const Progress&) {
        std::async(std::launch::async, [&] { session.cancel(); }).get();
        return true;
    });
    EXPECT(result.stop == Stop::cancelled);
}

void threads_share_a_model() {
    const Pmc pmc = chain();
    std::vector<std::future<Result>> runs;
    for (int percent = 15; percent <= 20; ++percent) {
        const std::string property = at_most(std::to_string(percent) + "/100");
        runs.push_back(
            std::async(std::launch::async, [=] { return verify(pmc, property, region); }));
    }
    for (std::size_t at = 0; at < runs.size(); ++at) {
        EXPECT(runs[at].get().verdict == (at < 3 ? Verdict::violated : Verdict::holds));
    }
}

void optima_are_enclosed() {
    for (const auto& [direction, optimum] :
         {std::pair(Direction::maximize, 0.175), std::pair(Direction::minimize, 0.126)}) {
        const Result result = Session::optimize(chain(), query, region, direction, 1e-4).run();
        EXPECT(result.bounds->lower <= optimum && optimum <= result.bounds->upper);
        EXPECT(result.bounds->upper - result.bounds->lower <= 1e-4 * optimum);
        EXPECT(std::abs(value_at(*result.witness) - optimum) <= 1e-4 * optimum);
    }
}

void a_partition_labels_boxes_as_they_come() {
    Session session = Session::partition(chain(), at_most("0.1"), "0<=*<=1", 0.9);
    std::size_t reported = 0;
    const Result result = session.run([&](const Progress& progress) {
        reported += progress.new_boxes.size();
        return true;
    });
    EXPECT(result.shares.holds + result.shares.violated >= 0.9 && !result.bounds);
    EXPECT(reported == session.boxes().size() && !session.undecided_boxes().empty());
    double covered = 0;
    for (const Box& box : session.boxes()) {
        const double p0 = to_double(box.ranges[0].lower), p1 = to_double(box.ranges[0].upper);
        const double q0 = to_double(box.ranges[1].lower), q1 = to_double(box.ranges[1].upper);
        const bool holds = value_at((p0 + p1) / 2, (q0 + q1) / 2) <= 0.1;
        EXPECT(box.label == (holds ? Label::holds : Label::violated));
        covered += (p1 - p0) * (q1 - q0);
    }
    EXPECT(std::abs(covered + result.shares.unknown - 1) < 1e-9);

    const PlotOptions options{"q", {}, {{"p", "1/2"}}, "a < b"};
    session.write_svg("partition.svg", options);
    EXPECT(read_file("partition.svg") == session.to_svg(options));
    EXPECT(contains(session.to_svg(options), "a &lt; b") && contains(session.to_svg(), "<svg"));
    EXPECT(fails(Status::invalid, "`r`", [&] { session.to_svg({"p", "r"}); }));
    session.plot(options).write("partition.png");
    EXPECT(read_file("partition.png") == session.plot(options).to_png());
    EXPECT(read_file("partition.png").substr(1, 3) == "PNG");
}

void transformations_keep_the_value() {
    Budget cancelled;
    cancelled.cancel();
    for (const auto how :
         {Transformation::slice, Transformation::eliminate_constants, Transformation::bisimulation,
          Transformation::big_step, Transformation::reduce}) {
        const Transformed after = transform(chain(), query, how, {BigStep::on, 8, 8});
        expect_chain(after.pmc);
        EXPECT(after.state_map.size() == 5 && after.state_map[0] == after.pmc.initial_state());
        EXPECT(after.statistics.states_before == 5 && after.statistics.transitions_before == 8);
        EXPECT(after.statistics.states_after == after.pmc.state_count());
        EXPECT(after.statistics.transitions_after == after.pmc.transition_count());
        EXPECT(fails(Status::interrupted, "cancelled",
                     [&] { transform(chain(), query, how, {}, cancelled); }));
    }
    const Pmc shortened = transform(chain(), query, Transformation::big_step).pmc;
    EXPECT(std::abs(bounds(shortened, query, region, plain())->upper - 0.175) < 1e-9);
}

void certificates_prove_their_verdict_alone() {
    for (const auto& [bound, other_bound, verdict] :
         {std::tuple("0.2", "0.17", Verdict::holds),
          std::tuple("0.17", "0.2", Verdict::violated)}) {
        Session session = Session::verify(chain(), at_most(bound), region);
        EXPECT(fails(Status::invalid, "unknown", [&] { session.write_certificate("proof"); }));
        session.run();
        EXPECT(fails(Status::limit, "30 bytes", [&] {
            Budget small;
            session.write_certificate("proof", small.set_certificate_size(30));
        }));
        const std::uint64_t leaves = session.write_certificate("proof");
        const Check accepted = check_certificate(chain(), at_most(bound), region, "proof");
        EXPECT(accepted.verdict == verdict && accepted.leaves == leaves && accepted.reason.empty());
        const Check rejected = check_certificate(chain(), at_most(other_bound), region, "proof");
        EXPECT(rejected.verdict == Verdict::unknown && !rejected.reason.empty());
    }
    EXPECT(fails(Status::io, "missing",
                 [] { (void)check_certificate(chain(), at_most("1"), region, "missing"); }));
}

void certificates_prove_an_optimum_or_a_map() {
    Session best = Session::optimize(chain(), at_most("1"), region, Direction::maximize, 1e-3);
    const Result found = best.run();
    best.write_certificate("proof");
    const Check optimum = check_certificate(chain(), at_most("1"), region, "proof");
    EXPECT(optimum.proof == Proof::maximum && optimum.witness == found.witness);
    EXPECT(optimum.bounds->lower <= 0.175 && 0.175 <= optimum.bounds->upper);
    EXPECT(optimum.verdict == Verdict::unknown && optimum.boxes.empty());

    Session map = Session::partition(chain(), at_most("0.15"), region, 0.9);
    map.run();
    map.write_certificate("proof");
    const Check labels = check_certificate(chain(), at_most("0.15"), region, "proof");
    EXPECT(labels.proof == Proof::partition && labels.boxes.size() == map.boxes().size());
    EXPECT(labels.shares.holds + labels.shares.violated >= 0.9 && !labels.bounds);
    EXPECT(check_certificate(chain(), at_most("0.1"), region, "proof").proof == Proof::rejected);
}

void work_is_saved_divided_and_merged() {
    const auto ask = [] { return Session::verify(chain(), at_most("0.1751"), region, plain()); };
    Session whole = ask(), worker = ask(), later = ask();
    std::filesystem::remove("work");
    whole.set_checkpoint("work");
    Budget brief;
    EXPECT(whole.run(brief.set_pause(std::chrono::seconds(0))).stop == Stop::time);
    worker.restore(whole.split(1));
    EXPECT(whole.split(1).empty() && !whole.is_finished() && whole.progress().pending > 0);
    EXPECT(worker.run().stop == Stop::exhausted);
    EXPECT(whole.merge(worker.save()) && !whole.merge(worker.save()) && !later.merge(whole.best()));
    whole.recall();
    EXPECT(whole.is_finished() && whole.run().verdict == Verdict::holds);
    later.set_checkpoint("work");
    EXPECT(later.is_finished());
    EXPECT(fails(Status::syntax, "checkpoint", [&] { later.restore("nonsense"); }));
}

void failures_throw() {
    using namespace std::string_literals;
    EXPECT(fails(Status::io, "missing.pm", [] { Pmc::load("missing.pm"); }));
    EXPECT(fails(Status::invalid, "goal", [] { verify(chain(), R"(P<=1 [F "gaol"])", region); }));
    EXPECT(fails(Status::argument, "NUL", [] { Region("0<=p<=1\0, q=1"s); }));
    EXPECT(fails(Status::invalid, "starts", [] { Builder().add_rows({}, {}); }));
    EXPECT(fails(Status::invalid, "length", [] { Builder().add_rows({{0, 1}, {0}, {}}, {"1"}); }));

    Session session = Session::verify(chain(), at_most("0.2"), region), heir = std::move(session);
    Budget budget;
    const Budget other = std::move(budget);
    EXPECT(fails(Status::argument, "null", [&] { session.run(); }));
    EXPECT(fails(Status::argument, "moved", [&] { heir.run(budget); }));
}

void a_model_crosses_as_bytes_with_its_mask() {
    Builder builder = chain_builder();
    for (StateId state = 0; state < 5; ++state) builder.add_edge(state, state, "1");
    builder.add_label("listed", {false, false, false, true});
    builder.add_label("masked", std::vector<bool>{false, false, true});
    const std::string bytes = builder.build().serialize();
    const Pmc again = Pmc::deserialize(bytes);
    EXPECT(again.label_states("listed") == std::vector<StateId>{3});
    EXPECT(again.label_states("masked") == std::vector<StateId>{2});
    EXPECT(fails(Status::syntax, "damaged", [&] { Pmc::deserialize(bytes + "x"); }));
}

void what_is_left_out_is_told() {
    const Result result = verify(chain(), at_most("1"), "p=1:2, q=0:1");
    const Review alone = review(chain(), query, "p=1:2, q=0:1");
    EXPECT(contains(result.excluded, "1 - p") && contains(result.warnings.at(0), "no volume"));
    EXPECT(alone.excluded == result.excluded && alone.warnings == result.warnings);
    EXPECT(review(chain(), query, Region::at({{"*", "1"}})).excluded.empty());
    Options options;
    options.strict = true;
    EXPECT(fails(Status::invalid, "volume", [&] { bounds(chain(), query, "*=1:2", options); }));
}

void a_quotient_is_built_and_an_obstacle_is_told() {
    Builder builder = chain_builder();
    const PolyId sum = builder.add_polynomial("3*p + 3*q");
    const PolyId share = builder.add_quotient(builder.add_polynomial("2*p + q"), sum);
    builder.add_edge(0, 3, share);
    builder.add_edge(0, 4, "(p + 2*q) / (3*p + 3*q)");
    for (StateId state = 1; state < 5; ++state) builder.add_edge(state, state, "1");
    const Pmc race = builder.build();
    EXPECT(evaluate(race, query, {{"p", "-1"}, {"q", "-2"}}).exact == "4/9");
    EXPECT(fails(Status::unsupported, "quotient", [&] { race.all_terms(); }));
    EXPECT(race.all_quotients().term_starts.size() == 2 * race.polynomial_count() + 1);
    const Result proved = verify(race, at_most("0.67"), "*=0:1");
    EXPECT(proved.verdict == Verdict::holds && !proved.obstacle);

    Options plain;
    plain.plain = true;
    Budget budget;
    budget.set_regions(2000);
    const Obstacle obstacle = verify(race, at_most("0.67"), "*=0:1", plain, budget).obstacle.value();
    EXPECT(obstacle.cause == Cause::pole && contains(obstacle.explanation, "denominator"));
    EXPECT(Region(obstacle.region).ranges().at("p").lower == "0" && !obstacle.advice.empty());
}

void rates_are_built_and_an_irrational_value_is_enclosed() {
    Builder builder;
    builder.set_continuous_time();
    builder.add_parameter("f");
    builder.add_edge(0, 1, "f");
    builder.add_edge(1, 0, "3");
    builder.add_label("down", {1});
    builder.add_step_rewards("failures", 0, {builder.add_polynomial("1")});
    const Pmc machine = builder.build();
    const Point at{{"f", "1"}};
    EXPECT(machine.is_continuous_time() && !chain().is_continuous_time());
    EXPECT(evaluate(machine, Property("R=? [S]"), at).exact == "3/4");

    const Property soon("P<=0.64 [F<=1 \"down\"]");
    const double expected = 0.63212055882855767;  // 1 - 1/e
    const Bounds found = enclose(machine, soon, at);
    EXPECT(found.lower <= expected && expected <= found.upper && found.upper - found.lower < 1e-10);
    const Value value = evaluate(machine, soon, at);
    EXPECT(value.exact.empty());
    EXPECT(found.lower <= value.approximate && value.approximate <= found.upper);
    EXPECT(enclose_states(machine, soon, at).at(1).lower == 1);
    EXPECT(verify(machine, soon, "f=0:1").verdict == Verdict::holds);

    builder.set_initial_states({1, 0});
    EXPECT(builder.build().initial_states() == std::vector<StateId>({0, 1}));
    EXPECT(verify(builder.build(), soon, "f=0:1").verdict == Verdict::violated);

    LoadOptions options;
    options.parameters = {"r"};
    const Pmc freed = Pmc::parse(
        "ctmc const double r = 1; module m b : bool; [] !b -> r : (b'=true); endmodule", options);
    EXPECT(evaluate(freed, Property("T=? [F b]"), {{"r", "4"}}).exact == "1/4");
}

void choices_and_intervals() {
    Builder builder;
    builder.add_parameter("p");
    const PolyId p = builder.add_polynomial("p"), rest = builder.add_polynomial("1-p");
    const PolyId one = builder.add_polynomial("1");
    const Rows rows{{0, 2, 3, 4}, {1, 2, 1, 2}, {p, rest, one, one}};
    EXPECT(builder.add_row_groups(0, {{0, 1, 2, 3}, rows, {"bet", "", ""}}) == 0);
    EXPECT(builder.add_choice(0, "toss", {{1, "1/2"}, {2, "1/2"}}) == 3);
    builder.add_choice_rewards("cost", 3, {one});
    builder.add_label("won", {1});
    const Pmc game = builder.build();
    EXPECT(game.has_choices() && !game.has_intervals() && game.choice_count() == 4);
    EXPECT(game.row_groups().starts == std::vector<std::size_t>({0, 2, 3, 4}));
    EXPECT(game.row_groups().actions == std::vector<std::string>({"bet", "toss", "", ""}));
    EXPECT(evaluate(game, Property("Rmax=? [C<=2]"), {{"p", "1"}}).exact == "1");

    const Property claim("P<=0.6 [F \"won\"]");
    const Result result = verify(game, claim, "p=0:1");
    EXPECT(result.verdict == Verdict::violated);
    EXPECT(Scheduler(game, claim, *result.witness).decisions().at(0).action == "bet");
    const Scheduler careful(game, claim, {{"p", "1/3"}});
    EXPECT(careful.is_exact() && careful.decisions().at(0).choice == 1);
    EXPECT(careful.to_csv() == "state,step,choice,action,successors\n0,0,1,toss,1:1/2 2:1/2\n");

    Builder vague;
    vague.add_interval(0, 1, "1/4", "2/3");
    vague.add_interval(0, 2, "1/2", "1");
    vague.add_edge(1, 1, "1");
    vague.add_edge(2, 2, "1");
    vague.add_label("won", {1});
    const Pmc spread = vague.build();
    EXPECT(spread.polynomials().at(spread.intervals().second.weights.at(0)) == "2/3");
    EXPECT(Scheduler(spread, claim, {}).decisions().at(0).successors.at(0).second == "1/2");
}

void a_scope_lends_its_budget() {
    Builder builder;
    for (StateId state = 0; state < 10000; ++state) builder.add_edge(state, state, "1");
    Budget budget;
    budget.cancel();
    EXPECT(fails(Status::interrupted, "cancelled", [&] {
        const BudgetScope scope(budget);
        builder.build();
    }));
    EXPECT(builder.build().state_count() == 10000);
}

void numbers_cross_in_every_form() {
    const Numbers given = Numbers::from_pairs({{2, -4}, {0, 5}, {INT64_MIN, 1}});
    EXPECT(Numbers::from_limbs(given.limbs()).strings() ==
           Texts{"-1/2", "0", "-9223372036854775808"});
    EXPECT(given.pairs()[0].denominator == 2 && given.pairs()[2].numerator == INT64_MIN);
    EXPECT(Numbers::from_limbs({{-2}, {1}, {0, 3, 6}}).strings()[0] == "-9223372036854775808");
    EXPECT(Numbers::from_decimals({0.1, -2e3}).strings() == Texts{"1/10", "-2000"});
    EXPECT(Numbers::from_strings({"0.375"}).doubles()[0] == 0.375 && Numbers().size() == 0);
}

void a_region_is_copied_read_and_made_from_a_box() {
    Region first = region, second = first;
    second.set_range("p", "0", "1").set_discrete("p");
    EXPECT(first.ranges().at("p").upper == "3/5" && !first.is_discrete("p"));
    first = second;
    EXPECT(first.ranges().at("p").upper == "1" && first.is_discrete("p"));

    const Pmc pmc = Pmc::load("examples/retry.pm");
    const Property claim = R"(P<=0.2 [F "failed"])";
    Session session = Session::partition(pmc, claim, "*=0:1", 0.5);
    session.run();
    const Box box = session.boxes().at(0);
    EXPECT(box.label == Label::violated && session.box_arrays().labels[0] == box.label);
    EXPECT(session.box_arrays().ends.strings()[3] == box.ranges[1].upper);
    EXPECT(bounds(pmc, claim, Region(pmc.parameters(), box))->lower > 0.2);
}

void all_states_have_bounds_values_and_variables() {
    const Pmc pmc = Pmc::load("examples/retry.pm").with_label("start", {0});
    EXPECT(fails(Status::invalid, "mask", [&] { pmc.with_label("short", {true, false}); }));
    const auto values = evaluate_states(pmc, R"(P=? [F "failed"])", {{"*", "1/2"}}).doubles();
    const auto found = Estimator(pmc, R"(P=? [F "failed"])")
                           .estimate({0.5, 0.5, 0.5, 0.5, 2, 3, 0, 1}, {Side::both, false, true});
    EXPECT(values[0] == 27.0 / 64 && !found[1].bounds && found[0].is_well_defined);
    for (std::size_t state = 0; state < values.size(); ++state) {
        const auto [lower, upper] = found[0].states.at(state);
        EXPECT(lower <= values[state] && values[state] <= upper && upper - lower < 1e-12);
    }
    EXPECT(pmc.valuations().size() == pmc.variables().size() * values.size());
    EXPECT(pmc.label_states("start") == std::vector<StateId>{0});
}

void a_model_can_be_loaded_for_its_property() {
    const std::string three = "P=? [F wins=3]";
    LoadOptions options;
    options.properties = {three};
    options.states_beyond = 10;
    const char* const endless =
        "dtmc const double p; module m wins : [0..1000000000]; out : bool;"
        "[] !out -> p : (wins'=wins+1) + 1-p : (out'=true); endmodule";
    const Pmc pmc = Pmc::parse(endless, options);
    EXPECT(evaluate(pmc, three, {{"p", "1/2"}}).exact == "1/8");
    const auto other = [&] { evaluate(pmc, "P=? [F out]", {{"p", "1/2"}}); };
    EXPECT(fails(Status::invalid, "loaded for", other));
    EXPECT(pmc.variables().at(0).upper == 1000000000 && pmc.deadlocks().size() == 3);
}

// `retry.pm` fails with the probability (1-pq)^3, which is at most 1/8 where pq >= 1/2.
void parameters_merge_and_planes_divide_boxes() {
    const Pmc pmc = Pmc::load("examples/retry.pm");
    const char* const rarely = R"(P<=1/8 [F "failed"])";
    const Transformed merged = transform(pmc, rarely, Transformation::merge);
    EXPECT(merged.pmc.parameters() == Texts{"p_q"} && merged.merged_parameters.at("p_q") == "p*q");
    EXPECT(evaluate(merged.pmc, rarely, {{"p_q", "1/2"}}).exact == "1/8");

    Options options;
    options.planes = true;
    Session map = Session::partition(pmc, rarely, "0.69<=*<=0.72", 0.5, options);
    map.run();
    EXPECT(map.label_at({{"*", "0.719"}}) == Label::holds);
    EXPECT(map.label_at({{"*", "0.691"}}) == Label::violated);
    const std::vector<Planes> planes = map.undecided_planes();
    EXPECT(planes.size() == map.undecided_boxes().size());
    EXPECT(planes.at(0).holds_where.value().slopes.at(1).front() == '-');
    EXPECT(planes.at(0).violated_where.value().slopes.size() == 2);
}

void loading_reports_its_phases() {
    std::vector<Phase> phases;
    Budget budget;
    budget.set_callback([&](const Activity& now) { return phases.push_back(now.phase), true; });
    Pmc::load("examples/retry.pm", {}, budget);
    EXPECT(phases.front() == Phase::reading && phases.back() == Phase::exploring);
    budget.set_callback([](const Activity&) { return false; });
    EXPECT(fails(Status::interrupted, "", [&] { Pmc::load("examples/retry.pm", {}, budget); }));
    budget.set_callback([](const Activity&) -> bool { throw Error(Status::io, "the host's"); });
    EXPECT(fails(Status::io, "the host's", [&] { Pmc::load("examples/retry.pm", {}, budget); }));
}

void values_come_as_a_function_and_as_a_sweep() {
    const Pmc pmc = Pmc::load("examples/retry.pm");
    const char* const failure = R"(P=? [F "failed"])";
    const Function function(pmc, failure);
    const ReducedFraction fraction = function.fraction();
    EXPECT(fraction.numerator == "-p^3*q^3 + 3*p^2*q^2 - 3*p*q + 1" && fraction.denominator == "1");
    EXPECT(fraction.terms.term_starts == (std::vector<std::size_t>{0, 4, 5}));
    EXPECT(contains(function.code(Language::c), "value(double p") && function.warnings().empty());

    const Sweep sweep(pmc, failure, Points({"q", "p"}, {1, 0.5, 1, 2}), true);
    const std::vector<Sample> samples = sweep.samples();
    EXPECT(samples[0].value == 0.125 && samples[0].bounds.lower <= 0.125);
    EXPECT(samples[1].finding == Finding::ill_defined && contains(sweep.review().excluded, "p=2"));
    EXPECT(std::abs(sweep.gradients()[1] + 0.75) < 1e-12 && contains(sweep.to_svg(), "<svg"));
    std::ofstream("points.csv") << Sweep(pmc, failure, Points::grid(pmc, "p=0:1, q=1", 1)).to_csv();
    const Points same = Points::from_numbers({"p", "q"}, Numbers::from_doubles({0, 1, 1, 1}));
    EXPECT(Points::load(pmc, "points.csv").doubles() == same.doubles());

    Region decades = "p=1e-4:1, q=1";
    const Points ratios = Points::grid(pmc, decades.set_logarithmic("p"), 2);
    EXPECT(ratios.doubles().second == (std::vector<double>{1e-4, 1, 1e-2, 1, 1, 1}));
    PlotOptions scales;
    scales.logarithmic = {"p"};
    scales.logarithmic_value = true;
    EXPECT(contains(Sweep(pmc, failure, ratios).plot(scales).to_svg(), ">zero<"));
    const Result rare = Session::partition(pmc, R"(P<=0 [F "failed"])", decades).run();
    EXPECT(rare.holds_at == (Point{{"p", "1"}, {"q", "1"}}) && !rare.violated_at);
}

void requirements_come_from_a_file() {
    const PropertyFile file = PropertyFile::load("examples/retry.props");
    EXPECT(file.names() == (Texts{"reliable", "quick", "calm"}));
    const PropertyFile odd = PropertyFile::parse("const k; P=? [G F s=k]", "k=1, N=2");
    EXPECT(odd.other_constants("k=1, N=2") == "N=2");
    EXPECT(fails(Status::unsupported, "nested", [&] { odd.at(0); }));

    const Property both = file.at(0) & file.at(2), messages = R"(R=? [F "done"])";
    LoadOptions options;
    options.properties = {both.to_string(), messages.to_string(), "P=? [F none]"};
    options.skip_faulty_properties = true;
    const Pmc pmc = Pmc::load("examples/retry.pm", options);
    EXPECT(both.conjuncts().size() == 2 && verify(pmc, both, "0.8<=*<=1").violated_conjunct == 1u);
    const auto most = [&](const char* ranges) {
        return Session::optimize_subject_to(pmc, messages, both, ranges, Direction::maximize).run();
    };
    // It takes 1 + l + l^2 messages, and the loss l must be below 0.3.
    const Result found = most("p=0:1, q=1");
    EXPECT(found.bounds->lower <= 1.39 && 1.39 <= found.bounds->upper && !found.infeasible);
    EXPECT(most("*=0:0.8").infeasible);
}

}  // namespace

int main() {
    EXPECT(version() == paralift_version() && to_exact(0.375) == "3/8");
    a_model_reads_back();
    files_load_with_options();
    verification_decides();
    a_session_resumes();
    an_exception_crosses_a_run();
    another_thread_cancels();
    threads_share_a_model();
    optima_are_enclosed();
    a_partition_labels_boxes_as_they_come();
    transformations_keep_the_value();
    certificates_prove_their_verdict_alone();
    certificates_prove_an_optimum_or_a_map();
    work_is_saved_divided_and_merged();
    failures_throw();
    a_model_crosses_as_bytes_with_its_mask();
    what_is_left_out_is_told();
    a_quotient_is_built_and_an_obstacle_is_told();
    rates_are_built_and_an_irrational_value_is_enclosed();
    choices_and_intervals();
    a_scope_lends_its_budget();
    EXPECT(version() == std::to_string(PARALIFT_VERSION_MAJOR) + "." +
                            std::to_string(PARALIFT_VERSION_MINOR) + "." +
                            std::to_string(PARALIFT_VERSION_PATCH));
    numbers_cross_in_every_form();
    a_region_is_copied_read_and_made_from_a_box();
    all_states_have_bounds_values_and_variables();
    a_model_can_be_loaded_for_its_property();
    parameters_merge_and_planes_divide_boxes();
    loading_reports_its_phases();
    values_come_as_a_function_and_as_a_sweep();
    requirements_come_from_a_file();
}
