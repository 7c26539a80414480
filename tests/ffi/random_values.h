/* Part of random_calls.c: texts, numbers and arrays, by the name of the parameter they are for. */

static bool equal(const char *left, const char *right) { return strcmp(left, right) == 0; }

static bool starts_with(const char *whole, const char *start) {
    return strncmp(whole, start, strlen(start)) == 0;
}

static bool ends_with(const char *whole, const char *end) {
    return strlen(whole) >= strlen(end) && equal(whole + strlen(whole) - strlen(end), end);
}

/* SplitMix64. */
typedef struct {
    uint64_t state;
} generator;

static size_t below(generator *random, size_t limit) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return (size_t)((bits ^ bits >> 31) % limit);
}

static bool one_in(generator *random, size_t cases) { return below(random, cases) == 0; }

#define PICK(random, array) (array)[below(random, COUNT(array))]

/* It has a loop, a reward, and a row that can be ill-defined. */
static const char model[] =
    "dtmc const double p; const double q; module m s : [0..3];"
    "[] s=0 -> p : (s'=1) + 1-p : true; [] s=1 -> p*q : (s'=2) + 1-p*q : (s'=3); [] s>1 -> true;"
    "endmodule label \"goal\" = s=2; rewards \"steps\" s<2 : 1+q; endrewards";

/* The bytes of a model, and of a share of the session that is always in stock. */
static void *serialized, *share;
static size_t serialized_size, share_size;

static bool is_of_session(const function *called) {
    return starts_with(called->name, "paralift_session_");
}

static void make_input(void) {
    paralift_pmc *pmc;
    CALL(pmc_load_buffer, model, strlen(model), NULL, NULL, &pmc);
    CALL(pmc_serialize, pmc, NULL, &serialized, &serialized_size);
    paralift_pmc_free(pmc);
    pmc = new_chain();
    paralift_session *session = new_verification(pmc, "P<=0.2 [F \"goal\"]", CHAIN_REGION, NULL);
    CALL(session_split, session, 1, &share, &share_size);
    paralift_session_free(session);
    paralift_pmc_free(pmc);
    const char *const files[][2] = {{"pmc", model},
                                    {"property", "P<=0.5 [F \"goal\"]"},
                                    {"region", "0<=*<=1"},
                                    {"point", "*=1"},
                                    {"points", "q;p\n0,5;1/3\n2;0\n"}};
    for (size_t at = 0; at < COUNT(files); ++at) {
        FILE *file = fopen(files[at][0], "w");
        EXPECT(file && fputs(files[at][1], file) >= 0 && fclose(file) == 0);
    }
}

/* The first entry that matches the start of the function's name and the parameter's name counts. */
static const struct {
    const char *function, *parameter, *choices[4];
} texts[] = {
    {"paralift_pmc_load", "path", {"pmc", "pmc", "output", "."}},
    {"paralift_property_load", "path", {"property", "property", "pmc", "missing"}},
    {"paralift_property_file_load", "path", {"property", "property", "pmc", "missing"}},
    {"paralift_points_load", "path", {"points", "points", "pmc", "missing"}},
    {"paralift_region_load", "path", {"region", "region", "pmc", "missing"}},
    {"paralift_point_load", "path", {"point", "point", "pmc", "missing"}},
    {"paralift_pmc_write", "path", {"output", "output", ".", "missing/output"}},
    {"paralift_session_write_svg", "path", {"output", "output", ".", "missing/output"}},
    {"paralift_session_set_checkpoint", "path", {"work", "work", "pmc", "missing/work"}},
    {"", "path", {"proof", "proof", "proof", "missing/proof"}},
    {"paralift_property",
     "text",
     {"P<=0.2 [F \"goal\"]", "P<=1 [F \"goal\"]", "R>2 [F \"goal\"]", "P=? [true U<=3 \"goal\"]"}},
    {"",
     "name_or_text",
     {"P>0.01 [F \"goal\"] & R<9 [F s>1]", "P<=0.175 [F \"goal\"]", "S<0.5 [s>2]", "other"}},
    {"paralift_region", "text", {CHAIN_REGION, "0<=*<=1", "-1<=*<=2", "p=1/2, 0<=q<=3"}},
    {"paralift_point", "text", {"p=1/2, q=1/3", "*=0", "*=2", "p=1"}},
    {"", "text", {"p", "1-p", "1", "(p*q-1/2)^2"}},
    {"", "name", {"p", "q", "*", "r"}},
    {"", "label", {"goal", "goal", "init", "two words"}},
    {"", "structure", {"steps", "steps", "", "other"}},
    {"", "constants", {"", "", "q=1/2", "N=3"}},
    {"", "lower", {"0", "0.3", "-1", "1e-400"}},
    {"", "", {"1", "1/2", "0.7", "1e400"}},
};

static const char *text(generator *random, const function *called, const parameter *it) {
    static const char *const odd[] = {"",    "\xff", "\xe2\x82", "((((", "1e999999999",
                                      "0,5", "<&>\n"};
    if (one_in(random, 12) && !equal(it->name, "path")) return PICK(random, odd);
    size_t at = 0;
    while (!starts_with(called->name, texts[at].function) ||
           !(equal(it->name, texts[at].parameter) || !*texts[at].parameter)) {
        ++at;
    }
    return PICK(random, texts[at].choices);
}

/* An array is as long as its count says at most, unless the count is over every limit. */
static bool is_array(const parameter *it) {
    return starts_with(it->type, "const ") && !strstr(it->type, "paralift_") &&
           !equal(it->type, "const char *");
}

static const void *array(generator *random, const function *called, const parameter *it) {
    static const size_t term_starts[] = {0, 1, 3, 4, 6, 7};
    static const size_t power_starts[] = {0, 1, 1, 2, 3, 3, 4, 4};
    static const size_t group_starts[] = {0, 1, 2, 3, 4, 5};
    static const size_t odd_starts[] = {0, 3, 2, SIZE_MAX, 0, 8, 9, 9};
    static const uint32_t parameters[] = {0, 0, 1, 1}, exponents[] = {1, 1, 1, 1};
    static const uint32_t odd_indices[] = {4, 0, 9, UINT32_MAX, 2, 2, 1, 0};
    static const char *const coefficients[] = {"1", "1", "-1", "1", "1", "-1", "1"};
    static const char *const odd_texts[] = {"1", "2", "p", "\xff", NULL, "", "1"};
    static const char *const names[] = {"p", "q"}, *const ends[] = {"0.5", "0.6", "0.6", "0.7"};
    static const char *const properties[] = {"P<=0.2 [F \"goal\"]", "R=? [F s>0]"};
    static const char zeros[4096] = {0};
    static const int64_t numerators[] = {1, 1, 2, 3, 1, -1, 0}, sizes[] = {1, 1, 1, 1, -1, 1, 1};
    static const int64_t denominators[] = {4, 2, 3, 4, 1, 1, -7};
    static const int64_t odd_integers[] = {INT64_MIN, 0, INT64_MAX, -1, 2, 0, 3};
    static const uint64_t limbs[] = {1, 4, 1, 2, 2, 3, UINT64_MAX, UINT64_MAX, 1, 1, 0, 1, 5, 9};
    static const double reals[] = {0.25, 0.5, 0, 1, 1, -1, 1e300};
    static const double odd_reals[] = {0.5, 0.25, NAN, INFINITY, 5e-324, -0.0, 1};
    const bool is_odd = one_in(random, 16);
    if (strstr(it->type, "double")) return is_odd ? odd_reals : reals;
    if (equal(it->name, "limbs")) return is_odd ? (const void *)zeros : limbs;
    if (equal(it->type, "const int64_t *") && is_odd) return odd_integers;
    if (ends_with(it->name, "_sizes")) return sizes;
    if (equal(it->name, "numerators")) return numerators;
    if (equal(it->name, "denominators")) return denominators;
    if (equal(it->name, "texts")) return is_odd ? odd_texts : coefficients;
    if (equal(it->name, "properties")) return is_odd ? odd_texts : properties;
    if (equal(it->name, "buffer")) return model;
    if (equal(it->name, "bytes")) return is_odd ? zeros : is_of_session(called) ? share : serialized;
    if (equal(it->name, "names")) return is_odd ? odd_texts : names;
    if (equal(it->name, "ends")) return is_odd ? odd_texts : ends;
    if (strstr(it->type, "char")) {
        return is_odd ? odd_texts : equal(it->name, "coefficients") ? coefficients : chain_table;
    }
    if (is_odd) return strstr(it->type, "size_t") ? (const void *)odd_starts : odd_indices;
    if (equal(it->name, "row_starts")) return chain_starts;
    if (equal(it->name, "group_starts")) return group_starts;
    if (equal(it->name, "term_starts")) return term_starts;
    if (equal(it->name, "power_starts")) return power_starts;
    if (equal(it->name, "parameters")) return parameters;
    if (equal(it->name, "exponents")) return exponents;
    return equal(it->name, "weights") ? chain_weights : chain_targets;
}

/* The length that goes with the arrays above, or 0 if the parameter is no length. */
static size_t length_for(const function *called, const char *name) {
    if (equal(name, "state_count") || equal(name, "polynomial_count")) return 5;
    if (equal(name, "choice_count")) return 5;
    if (equal(name, "edge_count")) return 8;
    if (equal(name, "term_count")) return 7;
    if (equal(name, "power_count") || equal(name, "end_count")) return 4;
    if (equal(name, "value_count")) return 6;
    if (equal(name, "name_count") || equal(name, "property_count")) return 2;
    if (equal(name, "box_count")) return 1;
    if (equal(name, "byte_count")) return is_of_session(called) ? share_size : serialized_size;
    return equal(name, "size") ? strlen(model) : 0;
}

static word scalar(generator *random, const function *called, const parameter *it) {
    static const double reals[] = {0.5, 0.9, 1e-3, 0.01, 1, 0, -1, 1e300, INFINITY, NAN};
    static const uint64_t integers[] = {0, 0, 0, 1, 1, 2, 3, 4, 100, UINT64_MAX};
    /* A threshold, a point, a box, and the coefficients. */
    static const uint64_t lists[] = {1, 2, 4, 7};
    const size_t length = length_for(called, it->name);
    if (equal(it->name, "number_count")) return (word){.integer = PICK(random, lists)};
    if (equal(it->name, "limb_count")) return (word){.integer = 2 * PICK(random, lists)};
    if (equal(it->type, "double")) return (word){.real = PICK(random, reals)};
    if (!length) return (word){.integer = PICK(random, integers)};
    if (!one_in(random, 16)) return (word){.integer = length};
    return (word){.integer = one_in(random, 2) ? SIZE_MAX : below(random, length)};
}
