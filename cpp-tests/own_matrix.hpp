// The model of own_loop.cpp, as a checker holds it: a sparse matrix of polynomials over GMP.

#ifndef OWN_MATRIX_HPP
#define OWN_MATRIX_HPP

#include <algorithm>
#include <cmath>
#include <paralift_gmp.hpp>

namespace own {

using paralift::ParamId;
using paralift::StateId;

struct Term {
    mpq_class coefficient;
    std::vector<paralift::Power> powers;
};

struct Entry {
    StateId target;
    std::vector<Term> terms;
};

struct Matrix {
    std::vector<std::vector<Entry>> rows;
    std::vector<bool> is_goal;
};

/// Counts the heads among `depth` coins, each with a measured factor of its own. They are tossed
/// with p and with q, three at a time, and the goal is a count in every so-manieth place.
/// On a ridge, each is tossed with p*q, so that a session needs many regions.
inline Matrix layers(StateId depth, bool is_ridge = false) {
    const auto period = 2 + 2 * static_cast<StateId>(std::sqrt(depth));
    Matrix matrix;
    for (StateId layer = 0; layer <= depth; ++layer) {
        for (StateId heads = 0; heads <= layer; ++heads) {
            const auto state = static_cast<StateId>(matrix.rows.size());
            const mpq_class factor = 1 - mpq_class(1, 10 + layer) + mpq_class(1, 1000 + state);
            using Powers = std::vector<paralift::Power>;
            const Powers coin = is_ridge ? Powers{{0, 1}, {1, 1}} : Powers{{layer / 3 % 2, 1}};
            matrix.is_goal.push_back(layer == depth && heads % period == period / 2);
            matrix.rows.emplace_back();
            if (layer == depth) {
                matrix.rows.back().push_back({state, {{1, {}}}});
            } else {
                matrix.rows.back() = {{state + layer + 1, {{1, {}}, {-factor, coin}}},
                                      {state + layer + 2, {{factor, coin}}}};
            }
        }
    }
    return matrix;
}

/// Hands the rows over in chunks, so that no second copy of the matrix is ever whole.
inline paralift::Pmc to_paralift(const Matrix& matrix, std::size_t chunk) {
    paralift::Builder builder;
    builder.add_parameter("p");
    builder.add_parameter("q");
    for (std::size_t first = 0; first < matrix.rows.size(); first += chunk) {
        paralift::Rows rows{{0}};
        paralift::Polynomials table;
        std::vector<mpq_class> coefficients;
        for (std::size_t state = first; state < std::min(first + chunk, matrix.rows.size());
             ++state) {
            for (const Entry& entry : matrix.rows[state]) {
                rows.targets.push_back(entry.target);
                for (const Term& term : entry.terms) {
                    coefficients.push_back(term.coefficient);
                    for (const auto& [parameter, exponent] : term.powers) {
                        table.parameters.push_back(parameter);
                        table.exponents.push_back(exponent);
                    }
                    table.power_starts.push_back(table.parameters.size());
                }
                table.term_starts.push_back(coefficients.size());
            }
            rows.starts.push_back(rows.targets.size());
        }
        table.coefficients = paralift::from_mpq(coefficients);
        rows.weights = builder.add_polynomials(table);
        builder.add_row_chunk(static_cast<StateId>(first), rows);
    }
    builder.add_label("goal", matrix.is_goal);
    return builder.build();
}

inline std::vector<std::vector<Term>> from_paralift(const paralift::Polynomials& table) {
    const std::vector<mpq_class> coefficients = paralift::to_mpq(table.coefficients);
    std::vector<std::vector<Term>> polynomials(table.term_starts.size() - 1);
    for (std::size_t at = 0; at < polynomials.size(); ++at) {
        for (auto term = table.term_starts[at]; term < table.term_starts[at + 1]; ++term) {
            polynomials[at].push_back({coefficients[term], {}});
            for (auto k = table.power_starts[term]; k < table.power_starts[term + 1]; ++k) {
                polynomials[at].back().powers.push_back({table.parameters[k], table.exponents[k]});
            }
        }
    }
    return polynomials;
}

inline Matrix from_paralift(const paralift::Pmc& pmc) {
    const auto table = from_paralift(pmc.all_terms());
    const paralift::Rows rows = pmc.rows();
    Matrix matrix{std::vector<std::vector<Entry>>(pmc.state_count()),
                  std::vector<bool>(pmc.state_count())};
    for (const StateId state : pmc.label_states("goal")) matrix.is_goal[state] = true;
    for (std::size_t state = 0; state < matrix.rows.size(); ++state) {
        for (auto edge = rows.starts[state]; edge < rows.starts[state + 1]; ++edge) {
            matrix.rows[state].push_back({rows.targets[edge], table[rows.weights[edge]]});
        }
    }
    return matrix;
}

inline mpq_class value_of(const std::vector<Term>& terms, const std::vector<mpq_class>& point) {
    mpq_class sum;
    for (Term term : terms) {
        for (auto [parameter, exponent] : term.powers) {
            while (exponent-- > 0) term.coefficient *= point[parameter];
        }
        sum += term.coefficient;
    }
    return sum;
}

/// The exact probability of the goal from each state, if no cycle is more than a loop of 1.
inline std::vector<mpq_class> solve(const Matrix& matrix, const std::vector<mpq_class>& point) {
    std::vector<mpq_class> values(matrix.rows.size()), before;
    while (values != before) {
        before = values;
        for (std::size_t state = values.size(); state-- > 0;) {
            mpq_class sum;
            for (const Entry& entry : matrix.rows[state]) {
                sum += value_of(entry.terms, point) * values[entry.target];
            }
            values[state] = matrix.is_goal[state] ? mpq_class(1) : sum;
        }
    }
    return values;
}

}  // namespace own

#endif
