// Answers a question on all ranks of an MPI job, through paralift's C API. In each turn, rank 0
// deals its open boxes out, every rank works on its share, and rank 0 merges what has become of them.
//
//     mpicxx mpi.cpp $(pkg-config --cflags --libs paralift) -o host
//     mpiexec -n 8 ./host verify|max|min|partition MODEL PROPERTY REGION [PRECISION_OR_COVERAGE]

#include <mpi.h>

#include <algorithm>
#include <cstdio>
#include <paralift.hpp>
#include <string>
#include <vector>

using namespace paralift;

namespace {

// No ranks wait for each other for much longer than a turn, which takes this part of the time so far.
constexpr double turn_part = 1.0 / 25, shortest_turn = 0.02, longest_turn = 10;

void send(const std::string& bytes, int rank) {
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, 0, MPI_COMM_WORLD);
}

std::string receive(int rank) {
    MPI_Status status;
    int size = 0;
    MPI_Probe(rank, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &size);
    std::string bytes(static_cast<std::size_t>(size), '\0');
    MPI_Recv(bytes.data(), size, MPI_BYTE, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return bytes;
}

Session ask(const std::vector<std::string>& words) {
    const Pmc pmc = Pmc::load(words.at(2));
    const std::string &goal = words.at(1), &property = words.at(3), &region = words.at(4);
    Options options;
    options.threads = 1;
    if (goal == "verify") return Session::verify(pmc, property, region, options);
    const double number = std::stod(words.at(5));
    if (goal == "partition") return Session::partition(pmc, property, region, number, options);
    if (goal != "max" && goal != "min") throw std::invalid_argument(goal + " is no question");
    const Direction direction = goal == "max" ? Direction::maximize : Direction::minimize;
    return Session::optimize(pmc, property, region, direction, number, options);
}

// Nothing becomes of no share.
std::string work_on(Session& worker, const std::string& share, double seconds) {
    if (share.empty()) return {};
    Budget budget;
    worker.restore(share);
    worker.run(budget.set_pause(std::chrono::duration<double>(seconds)));
    return worker.save();
}

// Tells all ranks how long the next turn takes. That is 0 after the last.
double agree(double seconds) {
    MPI_Bcast(&seconds, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    return seconds;
}

void lead(Session whole, Session worker, int ranks) {
    const double started = MPI_Wtime();
    int merged = 0;
    for (std::string own; !(own = whole.split(1.0 / ranks)).empty();) {
        const double seconds =
            agree(std::clamp(turn_part * (MPI_Wtime() - started), shortest_turn, longest_turn));
        for (int rank = 1; rank < ranks; ++rank) send(whole.split(1.0 / (ranks - rank)), rank);
        whole.merge(work_on(worker, own, seconds));
        for (int rank = 1; rank < ranks; ++rank) {
            const std::string result = receive(rank);
            merged += !result.empty() && whole.merge(result);
        }
    }
    agree(0);
    const Result result = whole.run();
    const Bounds bounds = result.bounds.value_or(Bounds{});
    const char* verdict = result.verdict == Verdict::holds      ? "holds"
                          : result.verdict == Verdict::violated ? "violated"
                                                                : "unknown";
    std::printf("verdict %s\ndone %d\n", verdict, result.stop == Stop::done);
    std::printf("lower %.17g\nupper %.17g\n", bounds.lower, bounds.upper);
    std::printf("holds %.17g\nviolated %.17g\n", result.shares.holds, result.shares.violated);
    std::printf("shares_of_other_ranks %d\n", merged);
}

void follow(Session worker) {
    for (double seconds; (seconds = agree(0)) > 0;) send(work_on(worker, receive(0), seconds), 0);
}

}  // namespace

int main(int count, char** words) {
    int rank = 0, ranks = 0;
    MPI_Init(&count, &words);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    try {
        const std::vector<std::string> all(words, words + count);
        if (rank == 0) {
            lead(ask(all), ask(all), ranks);
        } else {
            follow(ask(all));
        }
    } catch (const std::exception& error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        MPI_Abort(MPI_COMM_WORLD, 2);
    }
    MPI_Finalize();
}
