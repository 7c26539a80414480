// paralift for C++17: a header-only layer over paralift.h. MIT OR Apache-2.0.
//
// A failure throws paralift::Error. An exact number is text, such as "0.1" or "2/7", and `Numbers`
// holds many without text. The rules for threads are those of paralift.h, which also documents each
// setting. Options and results are plain structs that may gain members at their end. An object that
// was moved from throws when it is used.

#ifndef PARALIFT_HPP
#define PARALIFT_HPP

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "paralift.h"

namespace paralift {

// ---- Errors and constants ----

enum class Status : paralift_status {
    argument = PARALIFT_ERROR_ARGUMENT,
    io = PARALIFT_ERROR_IO,
    syntax = PARALIFT_ERROR_SYNTAX,
    invalid = PARALIFT_ERROR_INVALID,
    unsupported = PARALIFT_ERROR_UNSUPPORTED,
    limit = PARALIFT_ERROR_LIMIT,
    interrupted = PARALIFT_ERROR_INTERRUPTED,
    busy = PARALIFT_ERROR_BUSY,
    memory = PARALIFT_ERROR_MEMORY,
    internal = PARALIFT_ERROR_INTERNAL,
};

/// A failed call. `what()` names the cause and the place.
class Error : public std::runtime_error {
public:
    Error(Status status, const std::string& text) : std::runtime_error(text), status_(status) {}
    Status status() const noexcept { return status_; }

private:
    Status status_;
};

enum class Format : paralift_format {
    automatic = PARALIFT_FORMAT_AUTO,
    drn = PARALIFT_FORMAT_DRN,
    prism = PARALIFT_FORMAT_PRISM,
    jani = PARALIFT_FORMAT_JANI,
};

enum class BigStep : paralift_big_step {
    automatic = PARALIFT_BIG_STEP_AUTO,
    on = PARALIFT_BIG_STEP_ON,
    off = PARALIFT_BIG_STEP_OFF,
};

enum class Splitting : paralift_splitting {
    estimate = PARALIFT_SPLITTING_ESTIMATE,
    round_robin = PARALIFT_SPLITTING_ROUND_ROBIN,
};

enum class Direction : paralift_direction {
    minimize = PARALIFT_DIRECTION_MINIMIZE,
    maximize = PARALIFT_DIRECTION_MAXIMIZE,
};

enum class Verdict : paralift_verdict {
    unknown = PARALIFT_VERDICT_UNKNOWN,
    holds = PARALIFT_VERDICT_HOLDS,
    violated = PARALIFT_VERDICT_VIOLATED,
};

enum class Stop : paralift_stop {
    done = PARALIFT_STOP_DONE,
    time = PARALIFT_STOP_TIME,
    regions = PARALIFT_STOP_REGIONS,
    memory = PARALIFT_STOP_MEMORY,
    cancelled = PARALIFT_STOP_CANCELLED,
    exhausted = PARALIFT_STOP_EXHAUSTED,
};

enum class Cause : paralift_cause {
    unfinished = PARALIFT_CAUSE_UNFINISHED,
    tie = PARALIFT_CAUSE_TIE,
    closing_loop = PARALIFT_CAUSE_CLOSING_LOOP,
    pole = PARALIFT_CAUSE_POLE,
    border = PARALIFT_CAUSE_BORDER,
};

enum class Label : paralift_label {
    unknown = PARALIFT_LABEL_UNKNOWN,
    holds = PARALIFT_LABEL_HOLDS,
    violated = PARALIFT_LABEL_VIOLATED,
    ill_defined = PARALIFT_LABEL_ILL_DEFINED,
};

enum class Proof : paralift_proof {
    rejected = PARALIFT_PROOF_REJECTED,
    verdict = PARALIFT_PROOF_VERDICT,
    minimum = PARALIFT_PROOF_MINIMUM,
    maximum = PARALIFT_PROOF_MAXIMUM,
    partition = PARALIFT_PROOF_PARTITION,
};

enum class Finding : paralift_finding {
    unknown = PARALIFT_FINDING_UNKNOWN,
    defined = PARALIFT_FINDING_DEFINED,
    ill_defined = PARALIFT_FINDING_ILL_DEFINED,
};

enum class Language : paralift_language {
    python = PARALIFT_LANGUAGE_PYTHON,
    c = PARALIFT_LANGUAGE_C,
};

enum class Transformation : paralift_transformation {
    slice = PARALIFT_TRANSFORMATION_SLICE,
    eliminate_constants = PARALIFT_TRANSFORMATION_ELIMINATE_CONSTANTS,
    bisimulation = PARALIFT_TRANSFORMATION_BISIMULATION,
    big_step = PARALIFT_TRANSFORMATION_BIG_STEP,
    reduce = PARALIFT_TRANSFORMATION_REDUCE,
    merge = PARALIFT_TRANSFORMATION_MERGE,
};

enum class Side : paralift_side {
    both = PARALIFT_SIDE_BOTH,
    lower = PARALIFT_SIDE_LOWER,
    upper = PARALIFT_SIDE_UPPER,
};

enum class Demand : paralift_demand {
    non_negative = PARALIFT_DEMAND_NON_NEGATIVE,
    zero = PARALIFT_DEMAND_ZERO,
    non_zero = PARALIFT_DEMAND_NON_ZERO,
};

enum class Phase : paralift_phase {
    other = PARALIFT_PHASE_OTHER,
    reading = PARALIFT_PHASE_READING,
    exploring = PARALIFT_PHASE_EXPLORING,
    slicing = PARALIFT_PHASE_SLICING,
    elimination = PARALIFT_PHASE_ELIMINATION,
    bisimulation = PARALIFT_PHASE_BISIMULATION,
    big_step = PARALIFT_PHASE_BIG_STEP,
    lifting = PARALIFT_PHASE_LIFTING,
    solving = PARALIFT_PHASE_SOLVING,
    checking = PARALIFT_PHASE_CHECKING,
    writing = PARALIFT_PHASE_WRITING,
};

// ---- Exact numbers without text ----

/// Coming out, it is reduced, and an infinite reward is 1/0.
struct Fraction {
    std::int64_t numerator = 0;
    std::int64_t denominator = 1;
};

/// Fractions of any length, as `paralift_numbers_from_limbs` describes them.
struct Limbs {
    std::vector<std::int64_t> numerator_sizes{};
    std::vector<std::int64_t> denominator_sizes{};
    std::vector<std::uint64_t> limbs{};
};

/// A list of exact numbers. It never changes, and copies are cheap. paralift_gmp.hpp adapts GMP's.
class Numbers {
public:
    /// The empty list.
    Numbers() : Numbers(from_doubles({})) {}
    /// Takes over a handle.
    explicit Numbers(paralift_numbers* handle) : handle_(handle, paralift_numbers_free) {}

    static Numbers from_pairs(const std::vector<Fraction>& fractions);
    static Numbers from_limbs(const Limbs& limbs);
    /// The double `0.1` is not `1/10`.
    static Numbers from_doubles(const std::vector<double>& values);
    /// Each double stands for the shortest decimal that reads as it.
    static Numbers from_decimals(const std::vector<double>& values);
    static Numbers from_strings(const std::vector<std::string>& texts);

    std::size_t size() const;
    /// Throws if a number does not fit.
    std::vector<Fraction> pairs() const;
    Limbs limbs() const;
    /// Close to the numbers.
    std::vector<double> doubles() const;
    std::vector<std::string> strings() const;

    const paralift_numbers* get() const noexcept { return handle_.get(); }

private:
    std::shared_ptr<paralift_numbers> handle_;
};

// ---- Plain data ----

using StateId = std::uint32_t;
using ParamId = std::uint32_t;
using PolyId = std::uint32_t;

/// An exact value for each parameter, by name. `*` stands for every parameter that is not named.
using Point = std::map<std::string, std::string>;

struct Power {
    ParamId parameter = 0;
    std::uint32_t exponent = 0;
};

/// An exact coefficient times powers of parameters.
struct Term {
    std::string coefficient{};
    std::vector<Power> powers{};
};

/// A sum of terms.
using Polynomial = std::vector<Term>;

/// State `s` goes to `targets[k]` with the probability at position `weights[k]` of a table of
/// polynomials, for `starts[s] <= k < starts[s + 1]`.
struct Rows {
    std::vector<std::size_t> starts{};
    std::vector<StateId> targets{};
    std::vector<PolyId> weights{};
};

/// The choices of an MDP. State `s` has the rows from `starts[s]` up to `starts[s + 1]`.
struct RowGroups {
    std::vector<std::size_t> starts;
    Rows rows;
    /// A name for each row, or none at all.
    std::vector<std::string> actions;
};

/// Polynomials as flat arrays. Polynomial `i` has the terms `t` from `term_starts[i]` up to the
/// next start. Term `t` is `coefficients[t]` times each `parameters[k]` to the power
/// `exponents[k]`, for `k` from `power_starts[t]` up to the next start.
struct Polynomials {
    std::vector<std::size_t> term_starts{0};
    Numbers coefficients{};
    std::vector<std::size_t> power_starts{0};
    std::vector<ParamId> parameters{};
    std::vector<std::uint32_t> exponents{};
};

/// A variable of a PRISM or JANI model.
struct Variable {
    std::string name{};
    std::vector<std::string> value_names{};  ///< From 0 on, for a Boolean or a location.
    std::int64_t lower = 0;                  ///< The least value that it is declared to take.
    std::int64_t upper = 0;                  ///< The largest.
};

struct LoadOptions {
    std::string constants{};  ///< Such as `N=16,MAX=2`.
    Format format = Format::automatic;
    std::optional<std::size_t> max_states{};
    std::size_t threads = 0;  ///< 0 is one for each core.
    /// Those that will be asked. What they do not need may then be faulty or endless, and the model
    /// refuses other questions.
    std::vector<std::string> properties{};
    std::optional<std::size_t> states_beyond{};  ///< To explore behind those; a million by default.
    /// Constants that have a value in the model, and are to be parameters instead.
    std::vector<std::string> parameters{};
    bool skip_faulty_properties = false;  ///< A faulty one then fails only when it is asked.
};

/// The method of a session. No option can make an answer wrong.
struct Options {
    std::size_t threads = 0;  ///< 0 is one for each core.
    BigStep big_step = BigStep::automatic;
    bool plain = false;
    Splitting splitting = Splitting::estimate;
    bool vectorize = true;
    bool certify = false;  ///< Has no effect: every session can write a certificate.
    bool strict = false;   ///< Throw in place of an answer that has a warning or is vacuous.
    bool planes = false;   ///< A partition also decides the parts of boxes beyond a plane.
};

struct TransformOptions {
    BigStep big_step = BigStep::automatic;
    std::optional<std::uint32_t> max_degree{};
    std::optional<std::size_t> max_terms{};
};

struct PlotOptions {
    std::optional<std::string> x{};
    std::optional<std::string> y{};
    Point slice{};  ///< Where the other parameters are fixed; by default in the middle.
    std::string title{};
    std::vector<std::string> logarithmic{};  ///< Such axes, beside those of the region.
    bool logarithmic_value = false;          ///< Of a sweep.
};

/// Proved bounds, rounded outward. Either may be infinite.
struct Bounds {
    double lower = 0;
    double upper = 0;
};

/// The shares of a region's volume, which sum to 1.
struct Shares {
    double holds = 0;
    double violated = 0;
    double ill_defined = 0;
    double unknown = 0;
};

/// A closed range with exact ends.
struct Range {
    std::string lower{};
    std::string upper{};
};

/// A box of a partition, with a range for each parameter in the model's order.
struct Box {
    Label label = Label::unknown;
    std::vector<Range> ranges{};
};

/// The points at which the sum of each parameter times its slope is at most `at_most`.
struct HalfSpace {
    std::vector<std::string> slopes{};
    std::string at_most{};
};

/// The parts of an undecided box in which the property is proved to hold, and to fail.
struct Planes {
    std::optional<HalfSpace> holds_where{};
    std::optional<HalfSpace> violated_where{};
};

/// Many boxes. `ends` has the lower and the upper end for each parameter of the first box, then
/// those of the next.
struct BoxArrays {
    std::vector<Label> labels{};
    Numbers ends{};
};

struct Value {
    std::string exact{};  ///< A fraction or `inf`; empty where only `enclose` has an answer.
    double approximate = 0;
};

/// What holds an answer up. It is a diagnosis, and is not proved.
struct Obstacle {
    Cause cause = Cause::unfinished;
    std::string region{};       ///< The box, as text that makes a `Region`.
    std::string explanation{};  ///< The cause in words.
    std::string advice{};       ///< What the user can do.
};

/// The state of a session after a run.
struct Result {
    Verdict verdict = Verdict::unknown;
    Stop stop = Stop::done;
    bool vacuous = false;
    std::optional<Bounds> bounds{};
    std::optional<Point> witness{};
    Shares shares{};
    std::uint64_t regions = 0;
    double seconds = 0;
    std::vector<std::string> warnings{};
    std::string excluded{};  ///< Why a part of the region is left out as ill-defined, if one is.
    std::optional<Numbers> witness_values{};  ///< The witness, in the order of the parameters.
    std::optional<Obstacle> obstacle{};       ///< Unless `stop` is `Stop::done`.
    bool infeasible = false;  ///< No point meets the bounds that the optimum is subject to.
    /// The position among `Property::conjuncts` of the bound that the witness violates.
    std::optional<std::size_t> violated_conjunct{};
    /// A point of each kind that a partition has found, if it has no share of that kind.
    std::optional<Point> holds_at{}, violated_at{};
};

/// What is odd about a question, as in `Result`.
struct Review {
    std::vector<std::string> warnings{};
    std::string excluded{};
};

/// A report during a run.
struct Progress {
    std::optional<Bounds> bounds{};
    Shares shares{};
    std::uint64_t regions = 0;
    double seconds = 0;
    std::size_t pending = 0;
    std::vector<Box> new_boxes{};
};

/// Returns whether to go on. An exception stops the run, and is thrown again from it.
using ProgressCallback = std::function<bool(const Progress&)>;

/// A report from a long call that is no run.
struct Activity {
    Phase phase = Phase::other;
    std::size_t done = 0;    ///< The states that the phase is done with, if it counts them.
    std::size_t states = 0;  ///< Those that it knows of.
    double seconds = 0;
};

/// Returns whether to go on. An exception stops the call, and is thrown again from it.
using ActivityCallback = std::function<bool(const Activity&)>;

// ---- Calling C; no part of the interface ----

namespace detail {

template <class T>
using if_no_id = std::enable_if_t<std::is_arithmetic_v<T> && !std::is_same_v<T, PolyId>, int>;

template <class T>
using if_bool = std::enable_if_t<std::is_same_v<T, bool>, int>;

inline std::vector<StateId> selected(const std::vector<bool>& mask) {
    std::vector<StateId> states;
    for (std::size_t state = 0; state < mask.size(); ++state) {
        if (mask[state]) states.push_back(static_cast<StateId>(state));
    }
    return states;
}

template <class T, void (*Free)(T*)>
struct Deleter {
    void operator()(T* handle) const noexcept { Free(handle); }
};

template <class T, void (*Free)(T*)>
using Owned = std::unique_ptr<T, Deleter<T, Free>>;

/// What a budget's callback has thrown, on its way around the library's frames.
inline thread_local std::exception_ptr thrown_by_callback;

template <class Function, class... Arguments>
void call(Function function, Arguments... arguments) {
    paralift_error* error = nullptr;
    const paralift_status status = function(arguments..., &error);
    const Owned<paralift_error, paralift_error_free> owned(error);
    if (status == PARALIFT_OK) return;
    if (auto thrown = std::exchange(thrown_by_callback, nullptr)) std::rethrow_exception(thrown);
    throw Error(Status{status}, paralift_error_message(error));
}

/// The one output of a function.
template <class T, class Function, class... Arguments>
T get(Function function, Arguments... arguments) {
    T output{};
    call(function, arguments..., &output);
    return output;
}

template <class Handle, class Function, class... Arguments>
Handle make(Function function, Arguments... arguments) {
    return Handle(get<typename Handle::pointer>(function, arguments...));
}

/// A place for a text or an array that a function gives out.
template <class T>
struct Block {
    Block() = default;
    Block(const Block&) = delete;
    Block& operator=(const Block&) = delete;
    ~Block() { paralift_free(items); }
    std::vector<T> first(std::size_t count) const { return {items, items + count}; }
    T* items = nullptr;
};

template <class Function, class... Arguments>
std::string text(Function function, Arguments... arguments) {
    Block<char> block;
    call(function, arguments..., &block.items);
    return block.items;
}

template <class T, class Raw = T, class Function, class... Arguments>
std::vector<T> array(Function function, Arguments... arguments) {
    Block<Raw> block;
    const auto count = get<std::size_t>(function, arguments..., &block.items);
    return std::vector<T>(block.items, block.items + count);
}

template <class Function, class... Arguments>
std::vector<std::string> texts(Function function, Arguments... arguments) {
    return array<std::string, char*>(function, arguments...);
}

/// C would stop reading at a NUL, and so answer another question.
inline const char* c_text(const std::string& text) {
    if (text.find('\0') == std::string::npos) return text.c_str();
    throw Error(Status::argument, "a NUL character follows `" + std::string(text.c_str()) + "`");
}

inline std::vector<const char*> c_texts(const std::vector<std::string>& texts) {
    std::vector<const char*> pointers;
    for (const std::string& text : texts) pointers.push_back(c_text(text));
    return pointers;
}

template <class Function, class... Arguments>
Numbers numbers(Function function, Arguments... arguments) {
    return Numbers(get<paralift_numbers*>(function, arguments...));
}

/// C cannot check the lengths of arrays.
inline void check_lengths(bool fit, const char* arrays) {
    if (!fit) throw Error(Status::invalid, std::string(arrays) + " do not fit together in length");
}

template <class Enum>
std::vector<Enum> constants(const Block<std::int32_t>& codes, std::size_t count) {
    std::vector<Enum> values;
    for (std::size_t at = 0; at < count; ++at) values.push_back(Enum{codes.items[at]});
    return values;
}

inline std::string utf8(const std::filesystem::path& path) {
    const auto text = path.u8string();
    return std::string(text.begin(), text.end());
}

template <class Enum>
std::int32_t code(Enum value) {
    return static_cast<std::int32_t>(value);
}

using BoxesHandle = Owned<paralift_boxes, paralift_boxes_free>;
using PointHandle = Owned<paralift_point, paralift_point_free>;

inline PointHandle to_c(const Point& point) {
    auto handle = make<PointHandle>(paralift_point_new);
    for (const auto& [name, value] : point) {
        call(paralift_point_set, handle.get(), c_text(name), c_text(value));
    }
    return handle;
}

inline PointHandle to_c(const std::vector<std::string>& names, const Numbers& values) {
    return make<PointHandle>(paralift_point_from_numbers, c_texts(names).data(), names.size(),
                             values.get());
}

inline auto to_c(const LoadOptions& options) {
    using Handle = Owned<paralift_load_options, paralift_load_options_free>;
    auto handle = make<Handle>(paralift_load_options_new);
    call(paralift_load_options_set_constants, handle.get(), c_text(options.constants));
    call(paralift_load_options_set_format, handle.get(), code(options.format));
    call(paralift_load_options_set_threads, handle.get(), options.threads);
    call(paralift_load_options_set_properties, handle.get(), c_texts(options.properties).data(),
         options.properties.size());
    call(paralift_load_options_set_parameters, handle.get(), c_texts(options.parameters).data(),
         options.parameters.size());
    call(paralift_load_options_set_skip_faulty_properties, handle.get(),
         options.skip_faulty_properties);
    if (options.states_beyond) {
        call(paralift_load_options_set_states_beyond, handle.get(), *options.states_beyond);
    }
    if (options.max_states) {
        call(paralift_load_options_set_max_states, handle.get(), *options.max_states);
    }
    return handle;
}

inline auto to_c(const Options& options) {
    auto handle = make<Owned<paralift_options, paralift_options_free>>(paralift_options_new);
    call(paralift_options_set_threads, handle.get(), options.threads);
    call(paralift_options_set_big_step, handle.get(), code(options.big_step));
    call(paralift_options_set_plain, handle.get(), options.plain);
    call(paralift_options_set_splitting, handle.get(), code(options.splitting));
    call(paralift_options_set_vectorize, handle.get(), options.vectorize);
    call(paralift_options_set_certify, handle.get(), options.certify);
    call(paralift_options_set_strict, handle.get(), options.strict);
    call(paralift_options_set_planes, handle.get(), options.planes);
    return handle;
}

inline auto to_c(const TransformOptions& options) {
    using Handle = Owned<paralift_transform_options, paralift_transform_options_free>;
    auto handle = make<Handle>(paralift_transform_options_new);
    call(paralift_transform_options_set_big_step, handle.get(), code(options.big_step));
    if (options.max_degree) {
        call(paralift_transform_options_set_max_degree, handle.get(), *options.max_degree);
    }
    if (options.max_terms) {
        call(paralift_transform_options_set_max_terms, handle.get(), *options.max_terms);
    }
    return handle;
}

template <class Function, class... Arguments>
std::string bytes(Function function, Arguments... arguments) {
    void* start = nullptr;
    const auto size = get<std::size_t>(function, arguments..., &start);
    const Owned<void, paralift_free> block(start);
    return std::string(static_cast<const char*>(start), size);
}

inline auto to_c(const PlotOptions& options) {
    using Handle = Owned<paralift_plot_options, paralift_plot_options_free>;
    auto handle = make<Handle>(paralift_plot_options_new);
    if (options.x) call(paralift_plot_options_set_x, handle.get(), c_text(*options.x));
    if (options.y) call(paralift_plot_options_set_y, handle.get(), c_text(*options.y));
    call(paralift_plot_options_set_slice, handle.get(), to_c(options.slice).get());
    call(paralift_plot_options_set_title, handle.get(), c_text(options.title));
    for (const std::string& name : options.logarithmic) {
        call(paralift_plot_options_add_logarithmic, handle.get(), c_text(name));
    }
    call(paralift_plot_options_set_logarithmic_value, handle.get(), options.logarithmic_value);
    return handle;
}

/// Polynomials as the flat arrays that C takes. It points into the polynomials that were added.
struct TermArrays {
    void add(const Polynomial& polynomial) {
        for (const Term& term : polynomial) {
            coefficients.push_back(c_text(term.coefficient));
            for (const Power& power : term.powers) {
                parameters.push_back(power.parameter);
                exponents.push_back(power.exponent);
            }
            power_starts.push_back(parameters.size());
        }
        term_starts.push_back(coefficients.size());
    }

    std::vector<std::size_t> term_starts{0};
    std::vector<const char*> coefficients{};
    std::vector<std::size_t> power_starts{0};
    std::vector<ParamId> parameters{};
    std::vector<std::uint32_t> exponents{};
};

/// C cannot check the lengths of arrays.
inline std::size_t checked_state_count(const Rows& rows) {
    if (rows.starts.empty())
        throw Error(Status::invalid, "`starts` is empty, but must begin with 0");
    if (rows.targets.size() != rows.weights.size()) {
        throw Error(Status::invalid, "`targets` and `weights` differ in length");
    }
    return rows.starts.size() - 1;
}

template <class Function, class... Arguments>
std::optional<Bounds> read_bounds(Function function, Arguments... arguments) {
    bool has_bounds = false;
    Bounds bounds;
    call(function, arguments..., &has_bounds, &bounds.lower, &bounds.upper);
    return has_bounds ? std::optional(bounds) : std::nullopt;
}

template <class Function, class Handle>
Shares read_shares(Function function, Handle handle) {
    Shares shares;
    call(function, handle, &shares.holds, &shares.violated, &shares.ill_defined, &shares.unknown);
    return shares;
}

template <class Function, class... Arguments>
Polynomials read_polynomials(Function function, Arguments... arguments) {
    Block<std::size_t> term_starts, power_starts;
    Block<std::uint32_t> bases, exponents;
    paralift_numbers* coefficients = nullptr;
    std::size_t count = 0, terms = 0, powers = 0;
    call(function, arguments..., &term_starts.items, &count, &coefficients, &power_starts.items,
         &terms, &bases.items, &exponents.items, &powers);
    const Numbers owned(coefficients);
    return {term_starts.first(count + 1), owned, power_starts.first(terms + 1), bases.first(powers),
            exponents.first(powers)};
}

template <class Function, class Handle>
BoxArrays read_box_arrays(Function function, Handle handle) {
    const auto list = make<BoxesHandle>(function, handle);
    Block<paralift_label> labels;
    std::size_t count = 0;
    const Numbers ends = numbers(paralift_boxes_all, list.get(), &labels.items, &count);
    return {constants<Label>(labels, count), ends};
}

template <class Function, class Handle>
std::vector<Box> read_boxes(Function function, Handle handle) {
    const auto [labels, ends] = read_box_arrays(function, handle);
    std::vector<Box> boxes;
    std::vector<std::string> all = ends.strings();
    auto end = all.begin();
    for (const Label label : labels) {
        boxes.push_back({label, std::vector<Range>(all.size() / labels.size() / 2)});
        for (Range& range : boxes.back().ranges) range = {std::move(*end++), std::move(*end++)};
    }
    return boxes;
}

inline std::vector<Planes> read_planes(const paralift_boxes* list) {
    Block<std::uint32_t> parts;
    std::size_t count = 0, half_spaces = 0;
    const std::vector<std::string> all =
        numbers(paralift_boxes_half_spaces, list, std::size_t{0}, SIZE_MAX, &parts.items, &count)
            .strings();
    for (const std::uint32_t part : parts.first(count)) {
        half_spaces += (part & PARALIFT_PART_HOLDS ? 1 : 0) + (part & PARALIFT_PART_VIOLATED ? 1 : 0);
    }
    const std::string* next = all.data();
    const auto take = [&] {
        const std::string* first = std::exchange(next, next + all.size() / half_spaces);
        return HalfSpace{{first, next - 1}, next[-1]};
    };
    std::vector<Planes> planes(count);
    for (std::size_t at = 0; at < count; ++at) {
        if (parts.items[at] & PARALIFT_PART_HOLDS) planes[at].holds_where = take();
        if (parts.items[at] & PARALIFT_PART_VIOLATED) planes[at].violated_where = take();
    }
    return planes;
}

inline std::optional<Numbers> read_witness_values(const paralift_result* result) {
    const auto witness = make<PointHandle>(paralift_result_witness, result);
    if (!witness) return std::nullopt;
    Block<char*> names;
    std::size_t count = 0;
    return numbers(paralift_point_numbers, witness.get(), &names.items, &count);
}

template <class Function, class Handle>
std::optional<Point> read_point(Function function, Handle handle) {
    const auto found = make<PointHandle>(function, handle);
    if (!found) return std::nullopt;
    Block<char*> names, values;
    std::size_t count = 0;
    call(paralift_point_entries, found.get(), &names.items, &values.items, &count);
    Point point;
    for (std::size_t at = 0; at < count; ++at) point.emplace(names.items[at], values.items[at]);
    return point;
}

inline std::optional<Obstacle> read_obstacle(const paralift_result* result) {
    paralift_cause cause = PARALIFT_CAUSE_NONE;
    Block<char> region, explanation, advice;
    call(paralift_result_obstacle, result, &cause, &region.items, &explanation.items,
         &advice.items);
    if (cause == PARALIFT_CAUSE_NONE) return std::nullopt;
    return Obstacle{Cause{cause}, region.items, explanation.items, advice.items};
}

inline Result read_result(const paralift_result* result) {
    bool is_violated = false;
    const auto conjunct = get<std::size_t>(paralift_result_violated_conjunct, result, &is_violated);
    return {Verdict{get<paralift_verdict>(paralift_result_verdict, result)},
            Stop{get<paralift_stop>(paralift_result_stop, result)},
            get<bool>(paralift_result_vacuous, result),
            read_bounds(paralift_result_bounds, result),
            read_point(paralift_result_witness, result),
            read_shares(paralift_result_shares, result),
            get<std::uint64_t>(paralift_result_regions, result),
            get<double>(paralift_result_seconds, result),
            texts(paralift_result_warnings, result),
            text(paralift_result_excluded, result),
            read_witness_values(result),
            read_obstacle(result),
            get<bool>(paralift_result_infeasible, result),
            is_violated ? std::optional(conjunct) : std::nullopt,
            read_point(paralift_result_holds_at, result),
            read_point(paralift_result_violated_at, result)};
}

inline Progress read_progress(const paralift_progress* progress) {
    return {read_bounds(paralift_progress_bounds, progress),
            read_shares(paralift_progress_shares, progress),
            get<std::uint64_t>(paralift_progress_regions, progress),
            get<double>(paralift_progress_seconds, progress),
            get<std::size_t>(paralift_progress_pending, progress),
            read_boxes(paralift_progress_new_boxes, progress)};
}

/// Carries reports to a callback, and its exception around the library's frames.
struct Relay {
    static std::int32_t report(const paralift_progress* progress, void* user_data) noexcept {
        Relay& relay = *static_cast<Relay*>(user_data);
        try {
            return !relay.thrown && relay.callback(read_progress(progress)) ? 0 : 1;
        } catch (...) {
            relay.thrown = std::current_exception();
            return 1;
        }
    }

    const ProgressCallback& callback;
    std::exception_ptr thrown{};
};

inline std::int32_t report_activity(const paralift_progress* progress, void* callback) noexcept {
    try {
        Activity activity;
        paralift_phase phase = 0;
        call(paralift_progress_phase, progress, &phase, &activity.done, &activity.states);
        call(paralift_progress_seconds, progress, &activity.seconds);
        activity.phase = Phase{phase};
        return (*static_cast<const ActivityCallback*>(callback))(activity) ? 0 : 1;
    } catch (...) {
        thrown_by_callback = std::current_exception();
        return 1;
    }
}

}  // namespace detail

// ---- Numbers ----

inline std::string version() { return paralift_version(); }

/// A double close to an exact number.
inline double to_double(const std::string& number) {
    return detail::get<double>(paralift_number_to_double, detail::c_text(number));
}

/// The exact value of a finite double. The double `0.1` is not `1/10`.
inline std::string to_exact(double value) {
    return detail::text(paralift_number_from_double, value);
}

inline Numbers Numbers::from_pairs(const std::vector<Fraction>& fractions) {
    std::vector<std::int64_t> above, below;
    for (const Fraction& fraction : fractions) {
        above.push_back(fraction.numerator);
        below.push_back(fraction.denominator);
    }
    return detail::numbers(paralift_numbers_from_pairs, above.data(), below.data(), above.size());
}

inline Numbers Numbers::from_limbs(const Limbs& limbs) {
    const auto& [above, below, all] = limbs;
    detail::check_lengths(above.size() == below.size(), "the two lists of sizes");
    return detail::numbers(paralift_numbers_from_limbs, above.data(), below.data(), above.size(),
                           all.data(), all.size());
}

inline Numbers Numbers::from_doubles(const std::vector<double>& values) {
    return detail::numbers(paralift_numbers_from_doubles, values.data(), values.size());
}

inline Numbers Numbers::from_decimals(const std::vector<double>& values) {
    return detail::numbers(paralift_numbers_from_decimals, values.data(), values.size());
}

inline Numbers Numbers::from_strings(const std::vector<std::string>& texts) {
    return detail::numbers(paralift_numbers_from_texts, detail::c_texts(texts).data(),
                           texts.size());
}

inline std::size_t Numbers::size() const {
    return detail::get<std::size_t>(paralift_numbers_count, get());
}

inline std::vector<Fraction> Numbers::pairs() const {
    detail::Block<std::int64_t> above, below;
    std::vector<Fraction> all(
        detail::get<std::size_t>(paralift_numbers_to_pairs, get(), &above.items, &below.items));
    for (std::size_t at = 0; at < all.size(); ++at) all[at] = {above.items[at], below.items[at]};
    return all;
}

inline Limbs Numbers::limbs() const {
    detail::Block<std::int64_t> above, below;
    std::size_t count = 0;
    auto all = detail::array<std::uint64_t>(paralift_numbers_to_limbs, get(), &above.items,
                                            &below.items, &count);
    return {above.first(count), below.first(count), std::move(all)};
}

inline std::vector<double> Numbers::doubles() const {
    return detail::array<double>(paralift_numbers_to_doubles, get());
}

inline std::vector<std::string> Numbers::strings() const {
    return detail::texts(paralift_numbers_to_texts, get());
}

// ---- Questions and limits ----

/// Limits that each call gets afresh, and a way to cancel calls from any thread.
class Budget {
public:
    Budget() : handle_(detail::make<Handle>(paralift_budget_new)) {}

    Budget& set_time(std::chrono::duration<double> time) {
        detail::call(paralift_budget_set_time, get(), time.count());
        return *this;
    }
    Budget& set_regions(std::uint64_t regions) {
        detail::call(paralift_budget_set_regions, get(), regions);
        return *this;
    }
    Budget& set_memory(std::size_t bytes) {
        detail::call(paralift_budget_set_memory, get(), bytes);
        return *this;
    }
    /// After this time, a run ends with its current round of boxes. That loses no work.
    Budget& set_pause(std::chrono::duration<double> time) {
        detail::call(paralift_budget_set_pause, get(), time.count());
        return *this;
    }
    /// The default is 4 GiB.
    Budget& set_certificate_size(std::uint64_t bytes) {
        detail::call(paralift_budget_set_certificate_size, get(), bytes);
        return *this;
    }

    /// Has loading, transforming and the other calls that are no run report to `callback`, on their
    /// own threads: as each phase starts, and about every 50 ms. An empty one ends that.
    Budget& set_callback(ActivityCallback callback) {
        paralift_budget* const budget = get();
        ActivityCallback& kept = callbacks_->emplace_back(std::move(callback));
        detail::call(paralift_budget_set_callback, budget,
                     kept ? &detail::report_activity : nullptr, &kept);
        return *this;
    }

    /// Stops every call that uses this budget, now or later, until `reset`.
    void cancel() { detail::call(paralift_budget_cancel, get()); }
    void reset() { detail::call(paralift_budget_reset, get()); }

    paralift_budget* get() const {
        // C would take null for a budget without limits.
        if (!handle_) throw Error(Status::argument, "the budget was moved from");
        return handle_.get();
    }

private:
    friend class BudgetScope;
    using Handle = detail::Owned<paralift_budget, paralift_budget_free>;
    Handle handle_;
    /// A running call may still use an earlier one.
    std::shared_ptr<std::list<ActivityCallback>> callbacks_ =
        std::make_shared<std::list<ActivityCallback>>();
};

/// While it lives, the calls of its thread that take no budget keep to this one: building a model,
/// copying it out, writing a file, making a session. It ends any scope around it.
class BudgetScope {
public:
    explicit BudgetScope(const Budget& budget) : callbacks_(budget.callbacks_) {
        detail::call(paralift_budget_bind, budget.get());
    }
    BudgetScope(const BudgetScope&) = delete;
    BudgetScope& operator=(const BudgetScope&) = delete;
    ~BudgetScope() { paralift_budget_bind(nullptr, nullptr); }

private:
    std::shared_ptr<void> callbacks_;
};

/// Such as `P<=0.2 [F "error"]`. It never changes, and copies are cheap.
class Property {
public:
    Property(const char* text) : Property(Adopt{}, paralift_property_parse, text) {}
    Property(const std::string& text) : Property(detail::c_text(text)) {}

    static Property load(const std::filesystem::path& path) {
        return {Adopt{}, paralift_property_load, detail::c_text(detail::utf8(path))};
    }

    /// The same property with another threshold, which is a list of one number.
    Property with_threshold(const Numbers& threshold) const {
        return {Adopt{}, paralift_property_with_threshold, get(), threshold.get()};
    }

    /// Both bounds at once, for verifying and partitioning, and as a requirement.
    friend Property operator&(const Property& first, const Property& second) {
        return {Adopt{}, paralift_property_and, first.get(), second.get()};
    }
    /// The texts of the bounds that `&` joins, or else that of this property alone.
    std::vector<std::string> conjuncts() const {
        return detail::texts(paralift_property_conjuncts, get());
    }

    std::string to_string() const { return detail::text(paralift_property_to_text, get()); }
    const paralift_property* get() const noexcept { return handle_.get(); }

private:
    friend class Pmc;
    friend class PropertyFile;
    struct Adopt {};

    template <class... Call>
    Property(Adopt, Call... call)
        : handle_(detail::get<paralift_property*>(call...), paralift_property_free) {}

    std::shared_ptr<paralift_property> handle_;
};

/// The properties of a file, with its constants, labels and formulas written out. `constants` has
/// values for those that it declares without one. Copies are cheap.
class PropertyFile {
public:
    static PropertyFile load(const std::filesystem::path& path, const std::string& constants = "") {
        return {paralift_property_file_load, detail::utf8(path), constants};
    }
    static PropertyFile parse(const std::string& text, const std::string& constants = "") {
        return {paralift_property_file_parse, text, constants};
    }

    /// For each property, the name before it, or else its text.
    std::vector<std::string> names() const {
        return detail::texts(paralift_property_file_names, get());
    }
    /// Throws if the property at this position is faulty or unsupported.
    Property at(std::size_t position) const {
        return {Property::Adopt{}, paralift_property_file_get, get(), position};
    }
    /// `constants` without those that the file has taken. The rest is for `LoadOptions`.
    std::string other_constants(const std::string& constants) const {
        return detail::text(paralift_property_file_other_constants, get(),
                            detail::c_text(constants));
    }

    const paralift_property_file* get() const noexcept { return handle_.get(); }

private:
    PropertyFile(decltype(paralift_property_file_load) read, const std::string& source,
                 const std::string& constants)
        : handle_(detail::get<paralift_property_file*>(read, detail::c_text(source),
                                                       detail::c_text(constants)),
                  paralift_property_file_free) {}

    std::shared_ptr<paralift_property_file> handle_;
};

/// A closed box, such as `0.1<=p<=9/10, 0<=*<=1`.
class Region {
public:
    Region() : handle_(detail::make<Handle>(paralift_region_new)) {}
    Region(const char* text) : handle_(detail::make<Handle>(paralift_region_parse, text)) {}
    Region(const std::string& text) : Region(detail::c_text(text)) {}

    /// From a lower and an upper end for each name, in turn.
    Region(const std::vector<std::string>& names, const Numbers& ends)
        : handle_(detail::make<Handle>(paralift_region_from_numbers, detail::c_texts(names).data(),
                                       names.size(), ends.get())) {}
    /// A box, with the parameters of its model. None of them is discrete in the region.
    Region(const std::vector<std::string>& parameters, const Box& box) : Region() {
        detail::check_lengths(parameters.size() == box.ranges.size(), "the parameters and the box");
        for (std::size_t at = 0; at < parameters.size(); ++at) {
            set_range(parameters[at], box.ranges[at].lower, box.ranges[at].upper);
        }
    }

    Region(const Region& other)
        : handle_(detail::make<Handle>(paralift_region_copy, other.get())) {}
    Region& operator=(const Region& other) { return *this = Region(other); }
    Region(Region&&) noexcept = default;
    Region& operator=(Region&&) noexcept = default;

    /// The region that has just this point.
    static Region at(const Point& point) {
        return Region(detail::make<Handle>(paralift_region_from_point, detail::to_c(point).get()));
    }

    static Region load(const std::filesystem::path& path) {
        return Region(
            detail::make<Handle>(paralift_region_load, detail::c_text(detail::utf8(path))));
    }

    Region& set_range(const std::string& name, const std::string& lower, const std::string& upper) {
        detail::call(paralift_region_set_range, get(), detail::c_text(name), detail::c_text(lower),
                     detail::c_text(upper));
        return *this;
    }
    /// Lets a parameter take only the integers in its range.
    Region& set_discrete(const std::string& name) {
        detail::call(paralift_region_set_discrete, get(), detail::c_text(name));
        return *this;
    }
    /// Makes each decade of a parameter count the same, in a partition, a grid and their pictures.
    Region& set_logarithmic(const std::string& name) {
        detail::call(paralift_region_set_logarithmic, get(), detail::c_text(name));
        return *this;
    }

    /// The names that have a range, in the order in which they were given, and the ends of each.
    std::pair<std::vector<std::string>, Numbers> numbers() const {
        detail::Block<char*> names;
        std::size_t count = 0;
        const Numbers ends = detail::numbers(paralift_region_numbers, get(), &names.items, &count);
        return {std::vector<std::string>(names.items, names.items + count), ends};
    }
    std::map<std::string, Range> ranges() const {
        const auto [names, ends] = numbers();
        const std::vector<std::string> texts = ends.strings();
        std::map<std::string, Range> all;
        for (std::size_t at = 0; at < names.size(); ++at) {
            all[names[at]] = {texts[2 * at], texts[2 * at + 1]};
        }
        return all;
    }
    bool is_discrete(const std::string& name) const {
        return detail::get<bool>(paralift_region_is_discrete, get(), detail::c_text(name));
    }

    std::string to_string() const { return detail::text(paralift_region_to_text, get()); }
    paralift_region* get() const noexcept { return handle_.get(); }

private:
    using Handle = detail::Owned<paralift_region, paralift_region_free>;
    explicit Region(Handle handle) : handle_(std::move(handle)) {}
    Handle handle_;
};

// ---- Models ----

/// A parametric Markov chain. It never changes, and copies are cheap.
class Pmc {
public:
    /// Takes over a handle.
    explicit Pmc(paralift_pmc* handle) : handle_(handle, paralift_pmc_free) {}

    /// Loads a DRN, PRISM or JANI file, which may be compressed.
    static Pmc load(const std::filesystem::path& path, const LoadOptions& options = {},
                    const Budget& budget = {}) {
        return Pmc(detail::get<paralift_pmc*>(paralift_pmc_load, detail::c_text(detail::utf8(path)),
                                              detail::to_c(options).get(), budget.get()));
    }
    /// Like `load`, from the bytes of such a file.
    static Pmc parse(std::string_view bytes, const LoadOptions& options = {},
                     const Budget& budget = {}) {
        return Pmc(detail::get<paralift_pmc*>(paralift_pmc_load_buffer, bytes.data(), bytes.size(),
                                              detail::to_c(options).get(), budget.get()));
    }

    /// The model with all that it knows, as bytes that every later release reads.
    std::string serialize(const Budget& budget = {}) const {
        return detail::bytes(paralift_pmc_serialize, get(), budget.get());
    }

    static Pmc deserialize(std::string_view bytes, const Budget& budget = {}) {
        return Pmc(detail::get<paralift_pmc*>(paralift_pmc_deserialize, bytes.data(), bytes.size(),
                                              budget.get()));
    }

    std::size_t state_count() const { return count(paralift_pmc_state_count); }
    std::size_t transition_count() const { return count(paralift_pmc_transition_count); }
    std::size_t polynomial_count() const { return count(paralift_pmc_polynomial_count); }
    StateId initial_state() const {
        return detail::get<StateId>(paralift_pmc_initial_state, get());
    }
    std::vector<StateId> initial_states() const {
        return detail::array<StateId>(paralift_pmc_initial_states, get());
    }
    /// Whether the weights of the edges are rates.
    bool is_continuous_time() const {
        return detail::get<bool>(paralift_pmc_is_continuous_time, get());
    }
    /// Whether it is an MDP.
    bool has_choices() const { return detail::get<bool>(paralift_pmc_has_choices, get()); }
    bool has_intervals() const { return detail::get<bool>(paralift_pmc_has_intervals, get()); }
    std::size_t choice_count() const { return count(paralift_pmc_choice_count); }
    std::vector<std::string> parameters() const { return texts(paralift_pmc_parameters); }
    std::vector<std::string> labels() const { return texts(paralift_pmc_labels); }
    std::vector<std::string> reward_structures() const {
        return texts(paralift_pmc_reward_structures);
    }
    std::vector<std::string> property_names() const { return texts(paralift_pmc_property_names); }
    std::vector<std::string> warnings() const { return texts(paralift_pmc_warnings); }

    RowGroups row_groups() const {
        detail::Block<std::size_t> groups, starts;
        detail::Block<std::uint32_t> targets, weights;
        std::size_t states = 0, choices = 0, edges = 0;
        detail::call(paralift_pmc_row_groups, get(), &groups.items, &states, &starts.items,
                     &choices, &targets.items, &weights.items, &edges);
        return {groups.first(states + 1),
                {starts.first(choices + 1), targets.first(edges), weights.first(edges)},
                texts(paralift_pmc_actions)};
    }

    /// The rows of the lower ends, and those of the upper ones. They have the same targets.
    std::pair<Rows, Rows> intervals() const {
        detail::Block<std::size_t> starts;
        detail::Block<std::uint32_t> targets, lower, upper;
        std::size_t states = 0, edges = 0;
        detail::call(paralift_pmc_intervals, get(), &starts.items, &states, &targets.items,
                     &lower.items, &upper.items, &edges);
        return {{starts.first(states + 1), targets.first(edges), lower.first(edges)},
                {starts.first(states + 1), targets.first(edges), upper.first(edges)}};
    }

    /// It throws on an MDP and on an interval chain.
    Rows rows() const {
        detail::Block<std::size_t> starts;
        detail::Block<std::uint32_t> targets, weights;
        std::size_t states = 0, edges = 0;
        detail::call(paralift_pmc_rows, get(), &starts.items, &states, &targets.items,
                     &weights.items, &edges);
        return {starts.first(states + 1), targets.first(edges), weights.first(edges)};
    }

    /// The table of polynomials as text. Those that big-step made are in factored form.
    std::vector<std::string> polynomials() const { return texts(paralift_pmc_polynomials); }

    /// One polynomial of the table, expanded.
    Polynomial terms(PolyId id) const {
        detail::Block<char*> coefficients;
        detail::Block<std::size_t> starts;
        detail::Block<std::uint32_t> bases, exponents;
        std::size_t term_count = 0, power_count = 0;
        detail::call(paralift_pmc_terms, get(), id, &coefficients.items, &starts.items, &term_count,
                     &bases.items, &exponents.items, &power_count);
        Polynomial polynomial(term_count);
        for (std::size_t term = 0; term < term_count; ++term) {
            polynomial[term].coefficient = coefficients.items[term];
            for (std::size_t at = starts.items[term]; at < starts.items[term + 1]; ++at) {
                polynomial[term].powers.push_back({bases.items[at], exponents.items[at]});
            }
        }
        return polynomial;
    }

    /// The whole table, expanded. It throws if the model divides by parameters.
    Polynomials all_terms() const {
        return detail::read_polynomials(paralift_pmc_all_terms, get());
    }

    /// Two polynomials for each entry of the table: its numerator, and then its denominator.
    Polynomials all_quotients() const {
        return detail::read_polynomials(paralift_pmc_all_quotients, get());
    }

    std::vector<Variable> variables() const {
        const auto ends = detail::array<std::int64_t>(paralift_pmc_variable_ranges, get());
        std::vector<Variable> all;
        for (const std::string& name : texts(paralift_pmc_variables)) {
            const std::size_t at = all.size();
            all.push_back({name, detail::texts(paralift_pmc_value_names, get(), at), ends[2 * at],
                           ends[2 * at + 1]});
        }
        return all;
    }
    /// The states to which the source gives no step. They loop.
    std::vector<StateId> deadlocks() const {
        return detail::array<StateId>(paralift_pmc_deadlocks, get());
    }
    /// The value of each variable in state 0, then those in state 1, and so on.
    std::vector<std::int64_t> valuations() const {
        return detail::array<std::int64_t>(paralift_pmc_valuations, get());
    }

    /// The same model with one more label, so that any set of states can be a target.
    Pmc with_label(const std::string& label, const std::vector<StateId>& states) const {
        return Pmc(detail::get<paralift_pmc*>(paralift_pmc_with_label, get(), detail::c_text(label),
                                              states.data(), states.size()));
    }
    /// The same, for the states at which `mask` is true.
    template <class Bool, detail::if_bool<Bool> = 0>
    Pmc with_label(const std::string& label, const std::vector<Bool>& mask) const {
        detail::check_lengths(mask.size() == state_count(), "the mask and the model");
        return with_label(label, detail::selected(mask));
    }
    template <class Bool, detail::if_bool<Bool> = 0>
    Pmc with_label(const std::string& label, std::initializer_list<Bool> mask) const {
        return with_label(label, std::vector<Bool>(mask));
    }

    std::vector<StateId> label_states(const std::string& label) const {
        return detail::array<StateId>(paralift_pmc_label_states, get(), detail::c_text(label));
    }
    /// For each state, or each choice of an MDP, what it earns in the structure of this number.
    std::vector<PolyId> rewards(std::size_t structure) const {
        return detail::array<PolyId>(paralift_pmc_rewards, get(), structure);
    }
    /// The property of this name inside the model's JANI file, or else the text as a property.
    Property property(const std::string& name_or_text) const {
        return {Property::Adopt{}, paralift_pmc_property, get(), detail::c_text(name_or_text)};
    }

    std::string to_drn() const { return detail::text(paralift_pmc_to_drn, get()); }
    void write_drn(const std::filesystem::path& path) const {
        detail::call(paralift_pmc_write_drn, get(), detail::c_text(detail::utf8(path)));
    }

    const paralift_pmc* get() const noexcept { return handle_.get(); }

private:
    std::size_t count(decltype(paralift_pmc_state_count)* function) const {
        return detail::get<std::size_t>(function, get());
    }
    std::vector<std::string> texts(decltype(paralift_pmc_labels)* function) const {
        return detail::texts(function, get());
    }

    std::shared_ptr<paralift_pmc> handle_;
};

/// Collects the parts of a model. The states are 0 up to the largest one mentioned.
class Builder {
public:
    Builder() : handle_(detail::make<Handle>(paralift_builder_new)) {}

    ParamId add_parameter(const std::string& name) {
        return detail::get<ParamId>(paralift_builder_add_parameter, get(), detail::c_text(name));
    }
    /// Enters a polynomial over declared parameters, such as `1/2 * p * (1 - q)^2`.
    PolyId add_polynomial(const std::string& text) {
        return detail::get<PolyId>(paralift_builder_add_polynomial, get(), detail::c_text(text));
    }
    /// Enters the quotient of two entries. Text may divide too, as `a / (a + b)` does.
    PolyId add_quotient(PolyId numerator, PolyId denominator) {
        return detail::get<PolyId>(paralift_builder_add_quotient, get(), numerator, denominator);
    }
    PolyId add_terms(const Polynomial& polynomial) {
        detail::TermArrays terms;
        terms.add(polynomial);
        return detail::get<PolyId>(paralift_builder_add_terms, get(), terms.coefficients.data(),
                                   terms.power_starts.data(), terms.coefficients.size(),
                                   terms.parameters.data(), terms.exponents.data(),
                                   terms.parameters.size());
    }

    /// Enters many polynomials, and gives the number of each.
    std::vector<PolyId> add_polynomials(const Polynomials& table) {
        const auto& [term_starts, coefficients, power_starts, bases, exponents] = table;
        detail::check_lengths(
            !term_starts.empty() && !power_starts.empty() && bases.size() == exponents.size(),
            "the arrays of the polynomials");
        return detail::array<PolyId>(paralift_builder_add_polynomials, get(), term_starts.data(),
                                     term_starts.size() - 1, coefficients.get(),
                                     power_starts.data(), power_starts.size() - 1, bases.data(),
                                     exponents.data(), bases.size());
    }

    void add_edge(StateId source, StateId target, PolyId probability) {
        detail::call(paralift_builder_add_edge, get(), source, target, probability);
    }
    void add_edge(StateId source, StateId target, const std::string& probability) {
        add_edge(source, target, add_polynomial(probability));
    }
    /// A bare number would be taken for an id. Write it as a string.
    template <class Number, detail::if_no_id<Number> = 0>
    void add_edge(StateId, StateId, Number) = delete;
    /// Adds many edges, whose weights are positions in `table`.
    void add_rows(const Rows& rows, const std::vector<std::string>& table) {
        const std::vector<const char*> texts = detail::c_texts(table);
        detail::call(paralift_builder_add_rows, get(), rows.starts.data(),
                     detail::checked_state_count(rows), rows.targets.data(), rows.weights.data(),
                     rows.targets.size(), texts.data(), texts.size());
    }
    void add_rows_with_terms(const Rows& rows, const std::vector<Polynomial>& table) {
        detail::TermArrays terms;
        for (const Polynomial& polynomial : table) terms.add(polynomial);
        detail::call(paralift_builder_add_rows_with_terms, get(), rows.starts.data(),
                     detail::checked_state_count(rows), rows.targets.data(), rows.weights.data(),
                     rows.targets.size(), terms.term_starts.data(), table.size(),
                     terms.coefficients.data(), terms.power_starts.data(),
                     terms.coefficients.size(), terms.parameters.data(), terms.exponents.data(),
                     terms.parameters.size());
    }

    /// Adds the rows of the states from `first` on, whose weights are entered polynomials.
    void add_row_chunk(StateId first, const Rows& rows) {
        detail::call(paralift_builder_add_row_chunk, get(), first, rows.starts.data(),
                     detail::checked_state_count(rows), rows.targets.data(), rows.weights.data(),
                     rows.targets.size());
    }

    /// Makes the model an MDP, and gives `state` a choice. Returns its number, which counts from 0.
    std::size_t add_choice(StateId state, const std::string& action,
                           const std::vector<std::pair<StateId, std::string>>& edges) {
        std::vector<std::uint32_t> targets, weights;
        for (const auto& [target, probability] : edges) {
            targets.push_back(target);
            weights.push_back(add_polynomial(probability));
        }
        return detail::get<std::size_t>(paralift_builder_add_choice, get(), state,
                                        detail::c_text(action), targets.data(), weights.data(),
                                        edges.size());
    }
    /// Adds the choices of the states from `first` on, whose weights are entered polynomials.
    /// Returns the number of the first choice.
    std::size_t add_row_groups(StateId first, const RowGroups& groups) {
        const auto& [starts, rows, actions] = groups;
        detail::check_lengths(!starts.empty(), "the arrays of the row groups");
        const std::vector<const char*> names = detail::c_texts(actions);
        return detail::get<std::size_t>(
            paralift_builder_add_row_groups, get(), first, starts.data(), starts.size() - 1,
            rows.starts.data(), detail::checked_state_count(rows), rows.targets.data(),
            rows.weights.data(), rows.targets.size(), names.data(), names.size());
    }
    /// Adds an entered polynomial as the reward of each choice from `first` on.
    void add_choice_rewards(const std::string& structure, std::size_t first,
                            const std::vector<PolyId>& all) {
        detail::call(paralift_builder_add_choice_rewards, get(), detail::c_text(structure), first,
                     all.data(), all.size());
    }

    /// Makes the model an interval chain, and adds an edge between two entered polynomials.
    void add_interval(StateId source, StateId target, std::pair<PolyId, PolyId> ends) {
        detail::call(paralift_builder_add_interval, get(), source, target, ends.first, ends.second);
    }
    void add_interval(StateId source, StateId target, const std::string& lower,
                      const std::string& upper) {
        add_interval(source, target, {add_polynomial(lower), add_polynomial(upper)});
    }

    void set_initial_state(StateId state) {
        detail::call(paralift_builder_set_initial_state, get(), state);
    }
    /// A bound must hold in all of them, and a query needs a filter.
    void set_initial_states(const std::vector<StateId>& states) {
        detail::call(paralift_builder_set_initial_states, get(), states.data(), states.size());
    }
    /// Makes all weights rates. A reward is then earned in each unit of time.
    void set_continuous_time(bool is_continuous = true) {
        detail::call(paralift_builder_set_continuous_time, get(), is_continuous);
    }
    void add_label(const std::string& label, const std::vector<StateId>& states) {
        detail::call(paralift_builder_add_label, get(), detail::c_text(label), states.data(),
                     states.size());
    }
    /// Labels the states at which `mask` is true.
    template <class Bool, detail::if_bool<Bool> = 0>
    void add_label(const std::string& label, const std::vector<Bool>& mask) {
        add_label(label, detail::selected(mask));
    }
    template <class Bool, detail::if_bool<Bool> = 0>
    void add_label(const std::string& label, std::initializer_list<Bool> mask) {
        add_label(label, detail::selected(mask));
    }

    /// Adds a reward for leaving `state` to the structure of this name, which may be empty.
    void add_reward(const std::string& structure, StateId state, PolyId reward) {
        detail::call(paralift_builder_add_reward, get(), detail::c_text(structure), state, reward);
    }
    void add_reward(const std::string& structure, StateId state, const std::string& reward) {
        add_reward(structure, state, add_polynomial(reward));
    }
    template <class Number, detail::if_no_id<Number> = 0>
    void add_reward(const std::string&, StateId, Number) = delete;
    /// Adds an entered polynomial as the reward of each state from `first` on.
    void add_rewards(const std::string& structure, StateId first, const std::vector<PolyId>& all) {
        detail::call(paralift_builder_add_rewards, get(), detail::c_text(structure), first,
                     all.data(), all.size());
    }
    /// Likewise for the step out of each state. With rates, that is earned at each firing.
    void add_step_rewards(const std::string& structure, StateId first,
                          const std::vector<PolyId>& all) {
        detail::call(paralift_builder_add_step_rewards, get(), detail::c_text(structure), first,
                     all.data(), all.size());
    }

    Pmc build() const { return Pmc(detail::get<paralift_pmc*>(paralift_builder_build, get())); }

    paralift_builder* get() const noexcept { return handle_.get(); }

private:
    using Handle = detail::Owned<paralift_builder, paralift_builder_free>;
    Handle handle_;
};

// ---- Sessions ----

/// The map of a partition, or the chart of a sweep.
class Picture {
public:
    /// Takes the handle over.
    explicit Picture(paralift_picture* handle) : handle_(handle) {}

    std::string to_svg() const { return detail::text(paralift_picture_to_svg, get()); }
    std::string to_png() const { return detail::bytes(paralift_picture_to_png, get()); }
    /// Writes a PNG if the name ends in `.png`, and else SVG: all of it, or nothing.
    void write(const std::filesystem::path& path) const {
        detail::call(paralift_picture_write, get(), detail::c_text(detail::utf8(path)));
    }

    const paralift_picture* get() const noexcept { return handle_.get(); }

private:
    detail::Owned<paralift_picture, paralift_picture_free> handle_;
};

/// One question about a model, and the work done on it so far. Making one only checks the input.
class Session {
public:
    /// Asks whether `property` holds at every well-defined point of `region`.
    static Session verify(const Pmc& pmc, const Property& property, const Region& region,
                          const Options& options = {}) {
        return Session(detail::make<Handle>(paralift_session_new_verify, pmc.get(), property.get(),
                                            region.get(), detail::to_c(options).get()));
    }
    /// Asks for bounds on the optimum that differ by at most `precision` times the lower one.
    static Session optimize(const Pmc& pmc, const Property& property, const Region& region,
                            Direction direction, double precision = 1e-6,
                            const Options& options = {}) {
        return Session(detail::make<Handle>(paralift_session_new_optimize, pmc.get(),
                                            property.get(), region.get(), detail::code(direction),
                                            precision, detail::to_c(options).get()));
    }
    /// The same over the points at which `requirement` holds, which may be several bounds.
    static Session optimize_subject_to(const Pmc& pmc, const Property& property,
                                       const Property& requirement, const Region& region,
                                       Direction direction, double precision = 1e-6,
                                       const Options& options = {}) {
        return Session(detail::make<Handle>(
            paralift_session_new_optimize_subject_to, pmc.get(), property.get(), requirement.get(),
            region.get(), detail::code(direction), precision, detail::to_c(options).get()));
    }
    /// Asks for labelled boxes that cover the share `coverage` of `region`, the largest first.
    static Session partition(const Pmc& pmc, const Property& property, const Region& region,
                             double coverage = 0.99, const Options& options = {}) {
        return Session(detail::make<Handle>(paralift_session_new_partition, pmc.get(),
                                            property.get(), region.get(), coverage,
                                            detail::to_c(options).get()));
    }

    /// Works until the question is answered, the budget is spent or the run is cancelled. The next
    /// run goes on from there. `progress` is called on this thread, about every 50 ms.
    Result run(const Budget& budget = {}, const ProgressCallback& progress = {}) {
        detail::Relay relay{progress};
        const auto result = detail::make<detail::Owned<paralift_result, paralift_result_free>>(
            paralift_session_run, get(), budget.get(), progress ? &detail::Relay::report : nullptr,
            &relay);
        if (relay.thrown) std::rethrow_exception(relay.thrown);
        return detail::read_result(result.get());
    }
    Result run(const ProgressCallback& progress) { return run(Budget(), progress); }

    /// Stops the run that is in progress, from any thread.
    void cancel() { detail::call(paralift_session_cancel, get()); }

    /// Has each run save its work to `path`, now and then and when it stops. If the file exists,
    /// the session is first restored from it.
    void set_checkpoint(const std::filesystem::path& path,
                        std::chrono::duration<double> interval = std::chrono::seconds(10)) {
        detail::call(paralift_session_set_checkpoint, get(), detail::c_text(detail::utf8(path)),
                     interval.count());
    }
    /// The work so far, for `restore` or `merge` in this or any later release.
    std::string save() const { return detail::bytes(paralift_session_save, get()); }
    /// Replaces the work so far by that of `save` or `split`, for the same question. With a share,
    /// the verdict is never `holds`.
    void restore(std::string_view bytes) {
        detail::call(paralift_session_restore, get(), bytes.data(), bytes.size());
    }
    /// Lends this fraction of the boxes that wait. It is empty if none does, or the question is
    /// answered. Another session restores it, runs for any time, and saves what is to be merged.
    std::string split(double fraction) { return detail::bytes(paralift_session_split, get(), fraction); }
    /// Tells whether the share has counted, which it does once. Its best point is taken in any case.
    bool merge(std::string_view bytes) {
        return detail::get<bool>(paralift_session_merge, get(), bytes.data(), bytes.size());
    }
    /// The best point so far, which any session of this question can merge.
    std::string best() const { return detail::bytes(paralift_session_best, get()); }
    /// Takes back all shares that are not merged.
    void recall() { detail::call(paralift_session_recall, get()); }
    /// A report between runs. Its new boxes are those since the last report or run.
    Progress progress() {
        Progress heard;
        const ProgressCallback hear = [&](const Progress& now) {
            heard = now;
            return true;
        };
        detail::Relay relay{hear};
        detail::call(paralift_session_report, get(), &detail::Relay::report, &relay);
        if (relay.thrown) std::rethrow_exception(relay.thrown);
        return heard;
    }
    /// Whether a run would estimate no further box.
    bool is_finished() const { return detail::get<bool>(paralift_session_is_finished, get()); }

    /// The boxes of a partition that are labelled so far, in the order they came.
    std::vector<Box> boxes() const { return detail::read_boxes(paralift_session_boxes, get()); }
    std::vector<Box> undecided_boxes() const {
        return detail::read_boxes(paralift_session_undecided_boxes, get());
    }

    /// For each undecided box, what `Options::planes` has decided of it.
    std::vector<Planes> undecided_planes() const {
        return detail::read_planes(
            detail::make<detail::BoxesHandle>(paralift_session_undecided_boxes, get()).get());
    }

    /// What the partition so far proves at a point of its region.
    Label label_at(const Point& point) const {
        return Label{
            detail::get<paralift_label>(paralift_session_label_at, get(), detail::to_c(point).get())};
    }

    /// The same boxes, without text.
    BoxArrays box_arrays() const { return detail::read_box_arrays(paralift_session_boxes, get()); }
    BoxArrays undecided_box_arrays() const {
        return detail::read_box_arrays(paralift_session_undecided_boxes, get());
    }

    Picture plot(const PlotOptions& options = {}) const {
        return Picture(
            detail::get<paralift_picture*>(paralift_session_plot, get(), detail::to_c(options).get()));
    }
    std::string to_svg(const PlotOptions& options = {}) const {
        return detail::text(paralift_session_to_svg, get(), detail::to_c(options).get());
    }
    void write_svg(const std::filesystem::path& path, const PlotOptions& options = {}) const {
        detail::call(paralift_session_write_svg, get(), detail::c_text(detail::utf8(path)),
                     detail::to_c(options).get());
    }

    /// Writes the evidence for the verdict, the optimum or the labelled boxes, all of it or nothing,
    /// and returns its number of leaves. After an exception the session still has its result.
    std::uint64_t write_certificate(const std::filesystem::path& path,
                                    const Budget& budget = {}) const {
        return detail::get<std::uint64_t>(paralift_session_write_certificate, get(),
                                          detail::c_text(detail::utf8(path)), budget.get());
    }

    paralift_session* get() const noexcept { return handle_.get(); }

private:
    using Handle = detail::Owned<paralift_session, paralift_session_free>;
    explicit Session(Handle handle) : handle_(std::move(handle)) {}
    Handle handle_;
};

/// One run of `Session::verify`.
inline Result verify(const Pmc& pmc, const Property& property, const Region& region,
                     const Options& options = {}, const Budget& budget = {}) {
    return Session::verify(pmc, property, region, options).run(budget);
}

/// One estimate, without splitting. Empty if the region is proved to have no well-defined point.
inline std::optional<Bounds> bounds(const Pmc& pmc, const Property& property, const Region& region,
                                    const Options& options = {}, const Budget& budget = {}) {
    return detail::read_bounds(paralift_bounds, pmc.get(), property.get(), region.get(),
                               detail::to_c(options).get(), budget.get());
}

/// What a `Result` would tell of this question, for the calls whose answer is a bare value.
inline Review review(const Pmc& pmc, const Property& property, const Region& region,
                     const Budget& budget = {}) {
    detail::Block<char> excluded;
    auto warnings = detail::texts(paralift_review, pmc.get(), property.get(), region.get(),
                                  budget.get(), &excluded.items);
    return {std::move(warnings), excluded.items};
}

/// The value at a well-defined point.
inline Value evaluate(const Pmc& pmc, const Property& property, const Point& point,
                      const Budget& budget = {}) {
    detail::Block<char> exact;
    const auto value = detail::get<double>(paralift_evaluate, pmc.get(), property.get(),
                                           detail::to_c(point).get(), budget.get(), &exact.items);
    return {exact.items, value};
}

namespace detail {

inline std::vector<Bounds> enclose(const Pmc& pmc, const Property& property, const Point& point,
                                   bool of_all_states, const Budget& budget) {
    paralift_numbers* exact = nullptr;
    Block<double> ends;
    const auto count = get<std::size_t>(paralift_enclose, pmc.get(), property.get(),
                                        to_c(point).get(), of_all_states, budget.get(), &exact,
                                        &ends.items);
    paralift_numbers_free(exact);
    std::vector<Bounds> all;
    for (std::size_t at = 0; at < count; at += 2) {
        all.push_back({ends.items[at], ends.items[at + 1]});
    }
    return all;
}

}  // namespace detail

/// Proved bounds on the value at a well-defined point, also where it is irrational.
inline Bounds enclose(const Pmc& pmc, const Property& property, const Point& point,
                      const Budget& budget = {}) {
    return detail::enclose(pmc, property, point, false, budget).front();
}

/// Likewise for each state, as the one to start from.
inline std::vector<Bounds> enclose_states(const Pmc& pmc, const Property& property,
                                          const Point& point, const Budget& budget = {}) {
    return detail::enclose(pmc, property, point, true, budget);
}

/// What a scheduler does in a state, from a number of steps on until the state's next decision.
struct Decision {
    StateId state;
    std::size_t step;
    /// The position among the state's choices.
    std::size_t choice;
    std::string action;
    /// The states that it can lead to, each with its exact probability at the point.
    std::vector<std::pair<StateId, std::string>> successors;
};

/// A scheduler that attains the value of an MDP or an interval chain at a point, such as a witness.
class Scheduler {
public:
    Scheduler(const Pmc& pmc, const Property& property, const Point& point,
              const Budget& budget = {})
        : handle_(detail::make<Handle>(paralift_scheduler_new, pmc.get(), property.get(),
                                       detail::to_c(point).get(), budget.get())) {}

    /// Those of the states that a path can meet under it, by state and then by step.
    std::vector<Decision> decisions() const {
        detail::Block<std::uint32_t> states, targets;
        detail::Block<std::size_t> steps, choices, starts;
        std::size_t count = 0, edges = 0;
        detail::call(paralift_scheduler_decisions, get(), &states.items, &steps.items,
                     &choices.items, &count);
        const auto actions = detail::texts(paralift_scheduler_actions, get());
        const auto shares = detail::numbers(paralift_scheduler_successors, get(), &starts.items,
                                            &count, &targets.items, &edges)
                                .strings();
        std::vector<Decision> all;
        for (std::size_t at = 0; at < count; ++at) {
            all.push_back({states.items[at], steps.items[at], choices.items[at], actions[at], {}});
            for (std::size_t edge = starts.items[at]; edge < starts.items[at + 1]; ++edge) {
                all.back().successors.emplace_back(targets.items[edge], shares[edge]);
            }
        }
        return all;
    }
    /// Otherwise it is the best up to rounding.
    bool is_exact() const { return detail::get<bool>(paralift_scheduler_is_exact, get()); }

    std::string to_csv() const { return detail::text(paralift_scheduler_to_csv, get()); }
    void write_csv(const std::filesystem::path& path) const {
        detail::call(paralift_scheduler_write_csv, get(), detail::c_text(detail::utf8(path)));
    }

    const paralift_scheduler* get() const noexcept { return handle_.get(); }

private:
    using Handle = detail::Owned<paralift_scheduler, paralift_scheduler_free>;
    Handle handle_;
};

/// A function as two expanded sums with integer coefficients, and no common factor.
struct ReducedFraction {
    std::string numerator{};  ///< Such as `3*p^2*q - q + 1`.
    std::string denominator{};
    Polynomials terms{};  ///< The same two.
};

/// The value of a chain at each well-defined point at which no edge vanishes.
class Function {
public:
    Function(const Pmc& pmc, const Property& property, const Options& options = {},
             const Budget& budget = {})
        : handle_(detail::make<Handle>(paralift_function_new, pmc.get(), property.get(),
                                       detail::to_c(options).get(), budget.get())) {}

    /// Throws with `Status::limit` if it is too large. `code` then serves.
    ReducedFraction fraction(const Budget& budget = {}) const {
        const auto found = detail::make<detail::Owned<paralift_fraction, paralift_fraction_free>>(
            paralift_fraction_new, get(), budget.get());
        detail::Block<char> numerator;
        auto denominator = detail::text(paralift_fraction_to_texts, found.get(), &numerator.items);
        return {numerator.items, std::move(denominator),
                detail::read_polynomials(paralift_fraction_terms, found.get())};
    }
    /// Straight-line code for a function `value`, with an argument for each parameter of the model.
    std::string code(Language language) const {
        return detail::text(paralift_function_code, get(), detail::code(language));
    }
    std::vector<std::string> warnings() const {
        return detail::texts(paralift_function_warnings, get());
    }

    const paralift_function* get() const noexcept { return handle_.get(); }

private:
    using Handle = detail::Owned<paralift_function, paralift_function_free>;
    Handle handle_;
};

/// The points of a sweep, with a column for each of some parameters. Copies are cheap.
class Points {
public:
    /// One point after the other. A double stands for the shortest decimal that it prints as.
    Points(const std::vector<std::string>& names, const std::vector<double>& values)
        : Points(Adopt{}, paralift_points_new, detail::c_texts(names).data(), names.size(),
                 values.data(), values.size()) {}

    static Points from_numbers(const std::vector<std::string>& names, const Numbers& values) {
        return {Adopt{}, paralift_points_from_numbers, detail::c_texts(names).data(), names.size(),
                values.get()};
    }
    /// Each range has `steps + 1` values. The last parameter changes fastest.
    static Points grid(const Pmc& pmc, const Region& region, std::size_t steps) {
        return {Adopt{}, paralift_points_grid, pmc.get(), region.get(), steps};
    }
    /// From a CSV file, whose header names parameters.
    static Points load(const Pmc& pmc, const std::filesystem::path& path) {
        return {Adopt{}, paralift_points_load, pmc.get(), detail::c_text(detail::utf8(path))};
    }

    /// The names of the columns, and one point after the other.
    std::pair<std::vector<std::string>, std::vector<double>> doubles() const {
        detail::Block<char*> names;
        std::size_t count = 0;
        auto values = detail::array<double>(paralift_points_to_doubles, get(), &names.items, &count);
        return {std::vector<std::string>(names.items, names.items + count), std::move(values)};
    }

    const paralift_points* get() const noexcept { return handle_.get(); }

private:
    struct Adopt {};

    template <class... Call>
    Points(Adopt, Call... call)
        : handle_(detail::get<paralift_points*>(call...), paralift_points_free) {}

    std::shared_ptr<paralift_points> handle_;
};

/// What a sweep has found at one point.
struct Sample {
    Finding finding = Finding::unknown;
    double value = 0;  ///< NaN unless the point is `Finding::defined`.
    Bounds bounds{};   ///< Proved. NaN at an ill-defined point.
};

/// The values at many points, and if asked their gradients.
class Sweep {
public:
    Sweep(const Pmc& pmc, const Property& property, const Points& points,
          bool with_gradients = false, const Options& options = {}, const Budget& budget = {})
        : handle_(detail::make<Handle>(paralift_sweep_new, pmc.get(), property.get(), points.get(),
                                       with_gradients, detail::to_c(options).get(), budget.get())) {}

    std::vector<Sample> samples() const {
        detail::Block<paralift_finding> findings;
        detail::Block<double> values, lower, upper;
        const auto count = detail::get<std::size_t>(paralift_sweep_values, get(), &findings.items,
                                                    &values.items, &lower.items, &upper.items);
        std::vector<Sample> all;
        for (std::size_t at = 0; at < count; ++at) {
            all.push_back(
                {Finding{findings.items[at]}, values.items[at], {lower.items[at], upper.items[at]}});
        }
        return all;
    }
    /// For each point, the derivative along each of its columns. It is NaN where there is none.
    std::vector<double> gradients() const {
        return detail::array<double>(paralift_sweep_gradients, get());
    }
    /// `excluded` tells why the first ill-defined point is so.
    Review review() const {
        detail::Block<char> excluded;
        auto warnings = detail::texts(paralift_sweep_review, get(), &excluded.items);
        return {std::move(warnings), excluded.items};
    }

    std::string to_csv() const { return detail::text(paralift_sweep_to_csv, get()); }
    /// A curve over one parameter, or a heat map over two.
    Picture plot(const PlotOptions& options = {}) const {
        return Picture(
            detail::get<paralift_picture*>(paralift_sweep_plot, get(), detail::to_c(options).get()));
    }
    std::string to_svg(const PlotOptions& options = {}) const {
        return detail::text(paralift_sweep_to_svg, get(), detail::to_c(options).get());
    }

    const paralift_sweep* get() const noexcept { return handle_.get(); }

private:
    using Handle = detail::Owned<paralift_sweep, paralift_sweep_free>;
    Handle handle_;
};

/// The exact value at a point that has a number for each parameter, as a list of one number.
inline Numbers evaluate_number(const Pmc& pmc, const Property& property, const Numbers& point,
                               const Budget& budget = {}) {
    return detail::numbers(paralift_evaluate_number, pmc.get(), property.get(),
                           detail::to_c(pmc.parameters(), point).get(), budget.get());
}

/// The exact value of each state, as the one to start from.
inline Numbers evaluate_states(const Pmc& pmc, const Property& property, const Point& point,
                               const Budget& budget = {}) {
    return detail::numbers(paralift_evaluate_states, pmc.get(), property.get(),
                           detail::to_c(point).get(), budget.get());
}
template <class List, std::enable_if_t<std::is_same_v<List, Numbers>, int> = 0>
Numbers evaluate_states(const Pmc& pmc, const Property& property, const List& point,
                        const Budget& budget = {}) {
    return detail::numbers(paralift_evaluate_states, pmc.get(), property.get(),
                           detail::to_c(pmc.parameters(), point).get(), budget.get());
}

// ---- A loop of the host's own ----

struct EstimateOptions {
    Side side = Side::both;
    bool cuts = false;    ///< Whether to choose the parameter to cut.
    bool states = false;  ///< Whether to bound every state, which costs far more.
};

/// What is known of one box, as `paralift_estimates_boxes` describes it.
struct BoxEstimate {
    std::optional<Bounds> bounds{};  ///< Empty if no point is well-defined.
    Label label = Label::unknown;
    bool is_well_defined = false;  ///< Proved of every point.
    std::optional<ParamId> cut{};
    std::vector<Bounds> states{};
};

/// Bounds the value of one property of one model on any boxes. If the property has a bound, each
/// box gets a label, and a side that decides it is tightened no further.
class Estimator {
public:
    Estimator(const Pmc& pmc, const Property& property, const Options& options = {},
              const Budget& budget = {})
        : handle_(detail::make<Handle>(paralift_estimator_new, pmc.get(), property.get(),
                                       detail::to_c(options).get(), budget.get())),
          ends_per_box_(2 * pmc.parameters().size()) {}

    /// `ends` has the lower and the upper end for each parameter of the first box, then those of
    /// the next. A model without parameters has one box.
    std::vector<BoxEstimate> estimate(const std::vector<double>& ends,
                                      const EstimateOptions& options = {},
                                      const Budget& budget = {}) {
        return ask(paralift_estimator_estimate, ends.size(), options, budget, ends.data(),
                   ends.size());
    }
    std::vector<BoxEstimate> estimate_exact(const Numbers& ends,
                                            const EstimateOptions& options = {},
                                            const Budget& budget = {}) {
        return ask(paralift_estimator_estimate_exact, ends.size(), options, budget, ends.get());
    }

    std::vector<std::string> warnings() const {
        return detail::texts(paralift_estimator_warnings, get());
    }
    paralift_estimator* get() const noexcept { return handle_.get(); }

private:
    template <class Function, class... Ends>
    std::vector<BoxEstimate> ask(Function function, std::size_t end_count,
                                 const EstimateOptions& options, const Budget& budget,
                                 Ends... ends) {
        const std::size_t boxes =
            ends_per_box_ == 0 ? 1 : (end_count + ends_per_box_ - 1) / ends_per_box_;
        const auto found = detail::make<detail::Owned<paralift_estimates, paralift_estimates_free>>(
            function, get(), boxes, ends..., detail::code(options.side), options.cuts,
            options.states, budget.get());
        return read(found.get());
    }

    static std::vector<BoxEstimate> read(const paralift_estimates* found) {
        detail::Block<double> lower, upper, below, above;
        detail::Block<paralift_label> labels;
        detail::Block<bool> well_defined;
        detail::Block<ParamId> cuts;
        std::vector<BoxEstimate> boxes(
            detail::get<std::size_t>(paralift_estimates_boxes, found, &lower.items, &upper.items,
                                     &labels.items, &well_defined.items, &cuts.items));
        const auto count =
            detail::get<std::size_t>(paralift_estimates_states, found, &below.items, &above.items);
        for (std::size_t at = 0; at < boxes.size(); ++at) {
            BoxEstimate& box = boxes[at];
            box.label = Label{labels.items[at]};
            if (box.label == Label::ill_defined) continue;
            box.bounds = Bounds{lower.items[at], upper.items[at]};
            box.is_well_defined = well_defined.items[at];
            if (cuts.items[at] != PARALIFT_NO_PARAMETER) box.cut = cuts.items[at];
            const std::size_t states = count / boxes.size();
            for (std::size_t state = at * states; state < (at + 1) * states; ++state) {
                box.states.push_back({below.items[state], above.items[state]});
            }
        }
        return boxes;
    }

    using Handle = detail::Owned<paralift_estimator, paralift_estimator_free>;
    Handle handle_;
    std::size_t ends_per_box_;
};

// ---- Certificates ----

/// What the check of a certificate found.
struct Check {
    Verdict verdict = Verdict::unknown;  ///< `unknown` unless it proves a verdict.
    std::uint64_t leaves = 0;
    std::string reason{};  ///< Why it is rejected.
    Proof proof = Proof::rejected;
    std::optional<Bounds> bounds{};  ///< On an optimum, if a point is well-defined.
    std::optional<Point> witness{};  ///< Its value lies within those.
    Shares shares{};                 ///< Of a partition.
    std::vector<Box> boxes{};        ///< Those whose labels it proves.
};

/// Checks a certificate in exact arithmetic and without the solver. A rejection does not throw.
[[nodiscard]] inline Check check_certificate(const Pmc& pmc, const Property& property,
                                             const Region& region,
                                             const std::filesystem::path& path,
                                             const Budget& budget = {}) {
    const auto check = detail::make<detail::Owned<paralift_check, paralift_check_free>>(
        paralift_check_certificate, pmc.get(), property.get(), region.get(),
        detail::c_text(detail::utf8(path)), budget.get());
    return {Verdict{detail::get<paralift_verdict>(paralift_check_verdict, check.get())},
            detail::get<std::uint64_t>(paralift_check_leaves, check.get()),
            detail::text(paralift_check_reason, check.get()),
            Proof{detail::get<paralift_proof>(paralift_check_proof, check.get())},
            detail::read_bounds(paralift_check_bounds, check.get()),
            detail::read_point(paralift_check_witness, check.get()),
            detail::read_shares(paralift_check_shares, check.get()),
            detail::read_boxes(paralift_check_boxes, check.get())};
}

// ---- Transformations ----

struct TransformStatistics {
    std::size_t states_before = 0;
    std::size_t states_after = 0;
    std::size_t transitions_before = 0;
    std::size_t transitions_after = 0;
    std::size_t shortcuts = 0;
    std::size_t groupings = 0;
    double seconds = 0;
};

/// A new model, and how it came from the old one.
struct Transformed {
    Pmc pmc;
    /// For each old state, the new state that has its value, unless it was removed.
    std::vector<std::optional<StateId>> state_map{};
    /// Constraints on well-defined points that `pmc` keeps, but that its rows do not state.
    std::vector<std::string> lost_constraints{};
    TransformStatistics statistics{};
    /// For each new state, the old one that it comes from: see `paralift_transformed_origins`.
    std::vector<std::optional<StateId>> origins{};
    /// The lost constraints as polynomials, and what is demanded of each.
    Polynomials lost_polynomials{};
    std::vector<Demand> lost_demands{};
    /// After `Transformation::merge`: each new parameter, as a polynomial in the old ones.
    std::map<std::string, std::string> merged_parameters{};
};

namespace detail {

inline std::map<std::string, std::string> read_merged(const paralift_transformed* handle) {
    Block<char*> names;
    const auto definitions = texts(paralift_transformed_merged_parameters, handle, &names.items);
    std::map<std::string, std::string> merged;
    for (std::size_t at = 0; at < definitions.size(); ++at) merged[names.items[at]] = definitions[at];
    return merged;
}

inline TransformStatistics read_statistics(const paralift_transformed* handle) {
    TransformStatistics counts;
    call(paralift_transformed_states, handle, &counts.states_before, &counts.states_after);
    call(paralift_transformed_transitions, handle, &counts.transitions_before,
         &counts.transitions_after);
    call(paralift_transformed_shortcuts, handle, &counts.shortcuts);
    call(paralift_transformed_groupings, handle, &counts.groupings);
    call(paralift_transformed_seconds, handle, &counts.seconds);
    return counts;
}

template <class Function>
std::vector<std::optional<StateId>> read_states(Function function,
                                                const paralift_transformed* handle) {
    std::vector<std::optional<StateId>> states;
    for (const StateId state : array<StateId>(function, handle)) {
        states.push_back(state == PARALIFT_NO_STATE ? std::nullopt : std::optional(state));
    }
    return states;
}

inline Transformed read_transformed(const paralift_transformed* handle) {
    Block<paralift_demand> demands;
    std::size_t count = 0;
    return {Pmc(get<paralift_pmc*>(paralift_transformed_pmc, handle)),
            read_states(paralift_transformed_state_map, handle),
            texts(paralift_transformed_lost_constraints, handle),
            read_statistics(handle),
            read_states(paralift_transformed_origins, handle),
            read_polynomials(paralift_transformed_lost_polynomials, handle, &demands.items, &count),
            constants<Demand>(demands, count),
            read_merged(handle)};
}

}  // namespace detail

/// Rewrites `pmc` into a model on which `property` has the same value at every well-defined point.
inline Transformed transform(const Pmc& pmc, const Property& property,
                             Transformation transformation, const TransformOptions& options = {},
                             const Budget& budget = {}) {
    const auto handle =
        detail::make<detail::Owned<paralift_transformed, paralift_transformed_free>>(
            paralift_transform, pmc.get(), property.get(), detail::code(transformation),
            detail::to_c(options).get(), budget.get());
    return detail::read_transformed(handle.get());
}

}  // namespace paralift

#endif  // PARALIFT_HPP
