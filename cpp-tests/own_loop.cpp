// A checker that holds its model over GMP, takes big-step and the estimator from paralift, and
// refines with a queue of its own. No number passes through text.
//
//     own_loop             the test
//     own_loop speed       what a box of a batch costs, beside a session's region
//     own_loop memory      builds and verifies a million states, and prints the peak
//     own_loop boxes       what reading a partition's boxes costs, beside computing them
//     own_loop bounds      the seconds of one call of `bounds`, for tools/bench_python.py

#include <sys/resource.h>

#include <deque>

#include "expect.h"
#include "own_matrix.hpp"

namespace {

using namespace paralift;

/// The ends of p, and then those of q.
template <class End>
using OwnBox = std::vector<End>;

const OwnBox<mpq_class> whole = {{1, 10}, {9, 10}, {1, 5}, {2, 3}};

Property at_most(const mpq_class& threshold) {
    return Property(R"(P<=0 [F "goal"])").with_threshold(from_mpq({threshold}));
}

double seconds_of(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class End>
class Loop {
public:
    Loop(const Pmc& pmc, const Property& property, const OwnBox<End>& region, Side side,
         const Options& options = {})
        : estimator_(pmc, property, options), queue_{{region, 0}}, side_(side) {}

    /// For a map, it goes on after a violation.
    Verdict run(std::size_t limit, bool is_map = false) {
        while (!queue_.empty() && boxes < limit) {
            std::vector<End> ends;
            for (std::size_t at = 0; at < std::min<std::size_t>(queue_.size(), 1024); ++at) {
                ends.insert(ends.end(), queue_[at].box.begin(), queue_[at].box.end());
            }
            std::vector<BoxEstimate> found;
            seconds += seconds_of([&] { found = estimate(ends); });
            for (const BoxEstimate& one : found) {
                const bool has_witness = one.label == Label::violated && one.is_well_defined;
                if (has_witness && !is_map) return Verdict::violated;
                if (one.label == Label::unknown || (one.label == Label::violated && !has_witness))
                    split(one.cut);
                queue_.pop_front();
                ++boxes;
            }
        }
        return queue_.empty() ? Verdict::holds : Verdict::unknown;
    }

    std::size_t boxes = 0;
    double seconds = 0;

private:
    struct Open {
        OwnBox<End> box;
        unsigned depth;
    };

    std::vector<BoxEstimate> estimate(const std::vector<double>& ends) {
        return estimator_.estimate(ends, {side_, true});
    }
    std::vector<BoxEstimate> estimate(const std::vector<mpq_class>& ends) {
        return estimator_.estimate_exact(from_mpq(ends), {side_, true});
    }

    /// Every eighth cut takes the widest side, whatever is to blame.
    void split(std::optional<ParamId> blamed) {
        const auto [box, depth] = queue_.front();
        const ParamId widest = box[1] - box[0] < box[3] - box[2];
        const std::size_t lower = 2 * (depth % 8 == 7 ? widest : blamed.value_or(widest));
        for (const std::size_t end : {lower, lower + 1}) {
            queue_.push_back({box, depth + 1});
            queue_.back().box[end] = (box[lower] + box[lower + 1]) / 2;
        }
    }

    Estimator estimator_;
    std::deque<Open> queue_;
    Side side_;
};

Region whole_region() { return {{"p", "q"}, from_mpq(whole)}; }

double maximum(const Pmc& pmc, double precision, std::uint64_t regions) {
    Session session =
        Session::optimize(pmc, at_most(1), whole_region(), Direction::maximize, precision);
    return session.run(Budget().set_regions(regions)).bounds->lower;
}

void big_step_keeps_the_values(const own::Matrix& matrix, const Pmc& pmc,
                               const Transformed& after) {
    const std::vector<mpq_class> point = {{2, 7},
                                          mpq_class(1, 3) + 1 / mpq_class(mpz_class(1) << 90)};
    const auto given = own::solve(matrix, point),
               kept = own::solve(own::from_paralift(after.pmc), point);
    EXPECT(to_mpq(evaluate_states(pmc, at_most(1), from_mpq(point))) == given);
    EXPECT(to_mpq(evaluate_number(after.pmc, at_most(1), from_mpq(point)))[0] == given[0]);
    EXPECT(after.statistics.shortcuts > 0 && after.origins.size() == kept.size());
    EXPECT(after.origins[after.pmc.initial_state()] == 0u);
    for (StateId state = 0; state < kept.size(); ++state) {
        const StateId origin = after.origins[state].value();
        EXPECT(after.state_map[origin] != state || kept[state] == given[origin]);
    }
    // No shortcut tells that p must not be negative.
    bool is_ruled_out = false;
    for (const auto& lost : own::from_paralift(after.lost_polynomials)) {
        EXPECT(own::value_of(lost, point) > 0);
        is_ruled_out |= own::value_of(lost, {{-1, 2}, {1, 2}}) < 0;
    }
    EXPECT(is_ruled_out && after.lost_demands[0] == Demand::non_negative);
}

void test() {
    const own::Matrix matrix = own::layers(12);
    const Pmc pmc = own::to_paralift(matrix, 10);
    const Transformed after = transform(pmc, at_most(1), Transformation::big_step);
    big_step_keeps_the_values(matrix, pmc, after);

    const mpq_class top = maximum(pmc, 1e-6, 1000000);
    for (const int per_mille : {500, 999, 1001, 1500}) {
        const Property claim = at_most(top * per_mille / 1000);
        const Result result = verify(pmc, claim, whole_region());
        EXPECT(result.verdict == (per_mille < 1000 ? Verdict::violated : Verdict::holds));
        EXPECT(Loop(after.pmc, claim, whole, Side::both).run(100000) == result.verdict);
        EXPECT(!result.witness_values ||
               own::solve(matrix, to_mpq(*result.witness_values))[0] > top * per_mille / 1000);
    }
}

/// One line of the table, with the least of three runs in each column. A map bounds both sides.
void compare(const Pmc& pmc, const Property& claim, bool is_map, const Options& options,
             std::uint64_t limit) {
    double session_cost = INFINITY, doubles = INFINITY, exact = INFINITY;
    Result result;
    for (int repeat = 0; repeat < 3; ++repeat) {
        Session session = is_map ? Session::partition(pmc, claim, whole_region(), 1, options)
                                 : Session::verify(pmc, claim, whole_region(), options);
        session.run(Budget().set_regions(0));
        const double time = seconds_of([&] { result = session.run(Budget().set_regions(limit)); });
        session_cost = std::min(session_cost, time / static_cast<double>(result.regions));
        const auto cost = [&](const auto& region) {
            Loop loop(pmc, claim, region, is_map ? Side::both : Side::upper, options);
            loop.run(result.regions, is_map);
            return loop.seconds / static_cast<double>(loop.boxes);
        };
        doubles = std::min(doubles, cost(from_mpq(whole).doubles()));
        exact = std::min(exact, cost(whole));
    }
    std::printf("%6zu %-9s %7s %7.0f %9.2f %7.2f %5.2f\n", pmc.state_count(),
                is_map ? "partition" : "verify", options.threads == 1 ? "1" : "all",
                static_cast<double>(result.regions), 1e6 * session_cost, doubles / session_cost,
                exact / session_cost);
}

void speed() {
    std::printf("states session   threads regions us/region doubles exact\n");
    for (const auto& [depth, limit] : {std::pair(6u, 100000u), {44u, 5000u}, {244u, 400u}}) {
        const Pmc pmc = own::to_paralift(own::layers(depth, true), 10000);
        const double top = maximum(pmc, 1e-9, limit);
        for (const std::size_t threads : {1u, 0u}) {
            compare(pmc, at_most(top * (1 + 1e-7)), false, {threads}, limit);
            compare(pmc, at_most(top / 2), true, {threads}, limit);
        }
    }
}

void boxes() {
    const Pmc pmc = Pmc::load("examples/retry.pm");
    Session session = Session::partition(pmc, R"(P<=0.2 [F "failed"])", "*=0:1", 0.99999);
    std::size_t count = 0;
    const double computing = seconds_of([&] { session.run(); });
    const double pairs = seconds_of([&] { count = session.box_arrays().ends.pairs().size() / 4; });
    const double texts = seconds_of([&] { session.boxes(); });
    std::printf("%zu boxes in %.2f s; reading takes %.2f of that as pairs, %.2f as text\n", count,
                computing, pairs / computing, texts / computing);
}

void one_bound() {
    const Pmc pmc = Pmc::load("examples/retry.pm");
    const Property claim = R"(P<=0.2 [F "failed"])";
    double least = INFINITY;
    for (int repeat = 0; repeat < 7; ++repeat) {
        least = std::min(least, seconds_of([&] {
                             for (int at = 0; at < 2000; ++at)
                                 bounds(pmc, claim, "0.8<=p<=0.9, 0.7<=q<=0.8");
                         }));
    }
    std::printf("%g\n", least / 2000);
}

void tell(const char* step, const std::function<void()>& work) {
    const double seconds = seconds_of(work);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("%-28s %6.1f s, peak %5ld MB\n", step, seconds, usage.ru_maxrss / 1000);
}

/// The host keeps its own matrix all the while.
void memory() {
    own::Matrix matrix;
    std::optional<Pmc> pmc;
    const OwnBox<mpq_class> box = {{2, 5}, {41, 100}, {2, 5}, {41, 100}};
    const Property claim = at_most({1, 10});
    tell("the host's matrix", [&] { matrix = own::layers(1413); });
    tell("built", [&] { pmc = own::to_paralift(matrix, 10000); });
    tell("verified by a session", [&] {
        EXPECT(verify(*pmc, claim, {{"p", "q"}, from_mpq(box)}).verdict == Verdict::holds);
    });
    tell("verified by the host's loop",
         [&] { EXPECT(Loop(*pmc, claim, box, Side::upper).run(1000) == Verdict::holds); });
    std::printf("%zu states, %zu polynomials\n", pmc->state_count(), pmc->polynomial_count());
}

}  // namespace

int main(int argc, char** argv) {
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    const std::map<std::string, void (*)()> modes = {{"test", test},
                                                     {"speed", speed},
                                                     {"memory", memory},
                                                     {"boxes", boxes},
                                                     {"bounds", one_bound}};
    modes.at(argc > 1 ? argv[1] : "test")();
}
