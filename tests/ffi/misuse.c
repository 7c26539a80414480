/* Wrong calls. Each gets its status, and a message that names the cause. */

#include <math.h>
#include <string.h>

#include "chain.h"

static void refused_at(paralift_status status, paralift_error *const *error,
                       paralift_status expected, const char *cause, int line) {
    const char *message = paralift_error_message(*error);
    if (status != expected || paralift_error_status(*error) != status || !strstr(message, cause)) {
        fprintf(stderr, "misuse.c:%d: status %d, `%s`\n", line, (int)status, message);
        exit(EXIT_FAILURE);
    }
    paralift_error_free(*error);
}

#define REFUSED(status, cause, function, ...)                                                   \
    do {                                                                                        \
        paralift_error *error_ = NULL;                                                          \
        refused_at(paralift_##function(__VA_ARGS__, &error_), &error_, PARALIFT_ERROR_##status, \
                   cause, __LINE__);                                                            \
    } while (0)

static void nulls(const paralift_pmc *pmc) {
    size_t count = 77;
    paralift_pmc *loaded = NULL;
    REFUSED(ARGUMENT, "`pmc` is null", pmc_state_count, NULL, &count);
    REFUSED(ARGUMENT, "`count` is null", pmc_state_count, pmc, NULL);
    REFUSED(ARGUMENT, "`path` is null", pmc_load, NULL, NULL, NULL, &loaded);
    REFUSED(ARGUMENT, "`buffer` is null", pmc_load_buffer, NULL, 1, NULL, NULL, &loaded);
    REFUSED(ARGUMENT, "`options` is null", options_set_threads, NULL, 1);
    EXPECT(paralift_pmc_state_count(NULL, &count, NULL) == PARALIFT_ERROR_ARGUMENT);
    EXPECT(count == 77 && loaded == NULL);
    EXPECT(paralift_error_status(NULL) == PARALIFT_OK && *paralift_error_message(NULL) == '\0');
    paralift_error_free(NULL);
    paralift_pmc_free(NULL);
    paralift_free(NULL);
}

static void texts(void) {
    paralift_property *property;
    paralift_region *region;
    paralift_pmc *pmc;
    double value;
    REFUSED(ARGUMENT, "`text` is not UTF-8 at byte 3", region_parse, "0<=\xff<=1", &region);
    REFUSED(ARGUMENT, "`text` is not UTF-8", property_parse, "P=? [F \"\xc3", &property);
    REFUSED(SYNTAX, "number", number_to_double, "one", &value);
    REFUSED(LIMIT, "digits", number_to_double, "1e999999999", &value);
    REFUSED(IO, "missing", pmc_load, "missing\xff.pm", NULL, NULL, &pmc);
    REFUSED(LIMIT, "`buffer`", pmc_load_buffer, "", SIZE_MAX, NULL, NULL, &pmc);
}

static void indices(const paralift_pmc *pmc) {
    char **coefficients;
    uint32_t *ids, *exponents;
    size_t *starts, count;
    REFUSED(INVALID, "polynomial 99", pmc_terms, pmc, 99, &coefficients, &starts, &count, &ids,
            &exponents, &count);
    REFUSED(INVALID, "reward structure 0", pmc_rewards, pmc, 0, &ids, &count);
    REFUSED(INVALID, "`goal`", pmc_label_states, pmc, "gaol", &ids, &count);
}

/* No failed call may leave a trace in the builder. */
static void building(void) {
    const size_t late[] = {1, 2}, falling[] = {0, 2, 1}, one[] = {0, 1};
    const uint32_t huge[] = {UINT32_MAX}, small[] = {0}, seven[] = {7};
    const char *const null[] = {NULL}, *const latin[] = {"\xe9"}, *const unit[] = {"1"};
    paralift_builder *builder = new_chain_builder();
    paralift_pmc *pmc;
    uint32_t id;
    REFUSED(INVALID, "state 0", builder_build, builder, &pmc);
    REFUSED(INVALID, "twice", builder_add_parameter, builder, "p", &id);
    REFUSED(ARGUMENT, "`parameter` is null", builder_add_parameter, builder, "r", NULL);
    REFUSED(INVALID, "`r`", builder_add_polynomial, builder, "r", &id);
    REFUSED(LIMIT, "limit", builder_add_polynomial, builder, "p^999999999", &id);
    REFUSED(INVALID, "polynomial 99", builder_add_edge, builder, 0, 9, 99);
    REFUSED(LIMIT, "4294967295", builder_add_label, builder, "goal", huge, 1);
    REFUSED(INVALID, "row_starts[0]", builder_add_rows, builder, late, 1, small, small, 1, unit, 1);
    REFUSED(INVALID, "row_starts[2]", builder_add_rows, builder, falling, 2, small, small, 1, unit,
            1);
    REFUSED(INVALID, "row_starts[1]", builder_add_rows, builder, one, 1, NULL, NULL, 0, unit, 1);
    REFUSED(LIMIT, "row_starts", builder_add_rows, builder, one, SIZE_MAX, small, small, 1, unit,
            1);
    REFUSED(LIMIT, "targets[0]", builder_add_rows, builder, one, 1, huge, small, 1, unit, 1);
    REFUSED(ARGUMENT, "polynomials[0]", builder_add_rows, builder, one, 1, small, small, 1, null,
            1);
    REFUSED(ARGUMENT, "UTF-8", builder_add_rows, builder, one, 1, small, small, 1, latin, 1);
    REFUSED(INVALID, "weights[6]", builder_add_rows, builder, chain_starts, 5, chain_targets,
            chain_weights, 8, chain_table, 4);
    REFUSED(INVALID, "parameter 7", builder_add_terms, builder, unit, one, 1, seven, seven, 1, &id);
    REFUSED(LIMIT, "degree", builder_add_terms, builder, unit, one, 1, small, huge, 1, &id);

    paralift_point *witness;
    CALL(builder_add_rows, builder, chain_starts, 5, chain_targets, chain_weights, 8, chain_table,
         5);
    pmc = finish(builder);
    EXPECT(verify_chain(pmc, "P<=0.2 [F \"goal\"]", &witness) == PARALIFT_VERDICT_HOLDS);
    paralift_pmc_free(pmc);
}

static void settings(void) {
    paralift_options *options;
    paralift_budget *budget;
    char *number;
    CALL(options_new, &options);
    CALL(budget_new, &budget);
    REFUSED(ARGUMENT, "3 is none of the constants PARALIFT_BIG_STEP", options_set_big_step, options,
            3);
    REFUSED(INVALID, "NaN", budget_set_time, budget, (double)NAN);
    REFUSED(INVALID, "-1", budget_set_time, budget, -1);
    REFUSED(INVALID, "finite", number_from_double, (double)INFINITY, &number);
    paralift_budget_free(budget);
    paralift_options_free(options);
}

/* Runs its own session again, and then frees it. */
static int32_t meddle(const paralift_progress *progress, void *user_data) {
    paralift_session **session = user_data;
    paralift_result *result;
    (void)progress;
    if (*session) REFUSED(BUSY, "in use", session_run, *session, NULL, NULL, NULL, &result);
    paralift_session_free(*session);
    *session = NULL;
    return 0;
}

static void wrong_orders(paralift_pmc *pmc) {
    paralift_session *session = new_verification(pmc, "P<=0.2 [F \"goal\"]", CHAIN_REGION, NULL);
    paralift_pmc_free(pmc);
    paralift_boxes *boxes;
    paralift_label label;
    paralift_result *result;
    paralift_verdict verdict;
    char *svg;
    REFUSED(INVALID, "partition", session_to_svg, session, NULL, &svg);
    CALL(session_boxes, session, &boxes);
    REFUSED(INVALID, "box 0 is out of range", boxes_label, boxes, 0, &label);
    CALL(session_cancel, session);
    CALL(session_run, session, NULL, meddle, &session, &result);
    CALL(result_verdict, result, &verdict);
    EXPECT(session == NULL && verdict == PARALIFT_VERDICT_HOLDS);
    paralift_result_free(result);
    paralift_boxes_free(boxes);
}

static void numbers(void) {
    const int64_t ones[] = {1, 1}, one_and_zero[] = {1, 0}, huge[] = {INT64_MIN};
    const uint64_t limbs[] = {1, 2, 3, 0, 5};
    const double values[] = {0.5, NAN};
    paralift_numbers *list;
    int64_t *above, *below;
    size_t count;
    REFUSED(INVALID, "number 1: the denominator is 0", numbers_from_pairs, ones, one_and_zero, 2,
            &list);
    REFUSED(INVALID, "number 1: the denominator is 0", numbers_from_limbs, ones, ones, 2, limbs, 4,
            &list);
    REFUSED(INVALID, "number 1: it goes beyond the 3 limbs", numbers_from_limbs, ones, ones, 2,
            limbs, 3, &list);
    REFUSED(INVALID, "number 0: it goes beyond", numbers_from_limbs, huge, ones, 1, limbs, 5,
            &list);
    REFUSED(INVALID, "no number takes the limbs from 2 on", numbers_from_limbs, ones, ones, 1,
            limbs, 5, &list);
    REFUSED(INVALID, "number 1: NaN", numbers_from_doubles, values, 2, &list);
    CALL(numbers_from_pairs, ones, huge, 1, &list);
    REFUSED(LIMIT, "number 0 does not fit", numbers_to_pairs, list, &above, &below, &count);
    paralift_numbers_free(list);
}

static void boxes_of_a_host(const paralift_pmc *pmc) {
    const double empty[] = {0, 1, 0, 1, 0, 1, 0.5, 0.25}, nan[] = {0, 1, 0, NAN};
    const char *const names[] = {"p", "q"};
    paralift_property *property;
    paralift_estimator *it;
    paralift_estimates *found;
    paralift_numbers *ends;
    paralift_region *region;
    CALL(property_parse, "P=? [F \"goal\"]", &property);
    CALL(estimator_new, pmc, property, NULL, NULL, &it);
    REFUSED(INVALID, "box 1: the range of `q`, 0.5 to 0.25, is empty", estimator_estimate, it, 2,
            empty, 8, 0, 0, 0, NULL, &found);
    REFUSED(INVALID, "box 0: the range of `q`, 0.0 to NaN", estimator_estimate, it, 1, nan, 4, 0, 0,
            0, NULL, &found);
    REFUSED(INVALID, "`ends` has 7 numbers, but must have 8", estimator_estimate, it, 2, empty, 7,
            0, 0, 0, NULL, &found);
    REFUSED(ARGUMENT, "PARALIFT_SIDE", estimator_estimate, it, 1, empty, 4, 3, 0, 0, NULL, &found);
    CALL(numbers_from_doubles, empty + 4, 4, &ends);
    REFUSED(INVALID, "box 0: the range of `q`", estimator_estimate_exact, it, 1, ends, 0, 0, 0,
            NULL, &found);
    REFUSED(INVALID, "`ends` has 4 numbers, but must have 8", estimator_estimate_exact, it, 2, ends,
            0, 0, 0, NULL, &found);
    REFUSED(INVALID, "names[1]: the range of `q` is empty", region_from_numbers, names, 2, ends,
            &region);
    paralift_numbers_free(ends);
    paralift_estimator_free(it);
    paralift_property_free(property);
}

static void a_bad_chunk_changes_nothing(void) {
    const size_t starts[] = {0, 1, 2};
    const uint32_t targets[] = {0, 0}, weights[] = {1, 99};
    paralift_builder *builder = new_chain_builder();
    size_t count;
    CALL(builder_add_rows, builder, chain_starts, 5, chain_targets, chain_weights, 8, chain_table,
         5);
    REFUSED(INVALID, "weights[1]: polynomial 99", builder_add_row_chunk, builder, 5, starts, 2,
            targets, weights, 2);
    REFUSED(INVALID, "state 6: polynomial 99", builder_add_rewards, builder, "r", 5, weights, 2);
    paralift_pmc *pmc = finish(builder);
    CALL(pmc_state_count, pmc, &count);
    EXPECT(count == 5);
    paralift_pmc_free(pmc);
}

int main(void) {
    paralift_pmc *pmc = new_chain();
    nulls(pmc);
    texts();
    indices(pmc);
    building();
    settings();
    numbers();
    boxes_of_a_host(pmc);
    a_bad_chunk_changes_nothing();
    wrong_orders(pmc);
    return 0;
}
