// Between paralift's lists of numbers and GMP's `mpq_class`, limb by limb. MIT OR Apache-2.0.
//
// Only a host that includes this header needs GMP. It uses its own copy, whichever paralift has.

#ifndef PARALIFT_GMP_HPP
#define PARALIFT_GMP_HPP

#include <gmpxx.h>

#include "paralift.hpp"

namespace paralift {

namespace detail {

/// Appends the limbs of `integer`, and returns their count with its sign.
inline std::int64_t export_limbs(const mpz_class& integer, std::vector<std::uint64_t>& limbs) {
    const std::size_t first = limbs.size();
    std::size_t count = 0;
    limbs.resize(first + (mpz_sizeinbase(integer.get_mpz_t(), 2) + 63) / 64);
    mpz_export(limbs.data() + first, &count, -1, 8, 0, 0, integer.get_mpz_t());
    limbs.resize(first + count);
    return sgn(integer) * static_cast<std::int64_t>(count);
}

/// Returns the place after the limbs that it has read.
inline const std::uint64_t* import_limbs(mpz_class& integer, std::int64_t size,
                                         const std::uint64_t* limbs) {
    const auto count = static_cast<std::size_t>(size < 0 ? -size : size);
    mpz_import(integer.get_mpz_t(), count, -1, 8, 0, 0, limbs);
    if (size < 0) integer = -integer;
    return limbs + count;
}

}  // namespace detail

inline Numbers from_mpq(const std::vector<mpq_class>& values) {
    Limbs all;
    for (const mpq_class& value : values) {
        all.numerator_sizes.push_back(detail::export_limbs(value.get_num(), all.limbs));
        all.denominator_sizes.push_back(detail::export_limbs(value.get_den(), all.limbs));
    }
    return Numbers::from_limbs(all);
}

/// Throws if a number is infinite. `Numbers::limbs` gives such a one as 1/0.
inline std::vector<mpq_class> to_mpq(const Numbers& numbers) {
    const Limbs all = numbers.limbs();
    const std::uint64_t* next = all.limbs.data();
    std::vector<mpq_class> values(all.numerator_sizes.size());
    for (std::size_t at = 0; at < values.size(); ++at) {
        if (all.denominator_sizes[at] == 0) {
            throw Error(Status::invalid, "number " + std::to_string(at) + " is infinite");
        }
        next = detail::import_limbs(values[at].get_num(), all.numerator_sizes[at], next);
        next = detail::import_limbs(values[at].get_den(), all.denominator_sizes[at], next);
    }
    return values;
}

}  // namespace paralift

#endif  // PARALIFT_GMP_HPP
