/* Every long call under a ladder of caps on the address space.
 *
 *     host FOLDER_OF_MODELS SIZE RUNGS_PER_DOUBLING
 *
 * Each rung is a process of its own, in which the call runs on the main thread or on another one.
 * It must succeed or report a lack of memory, and the process must then answer a small question. */

#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "chain.h"

#define MIB ((size_t)1 << 20)
/* With less room than this, the small question is asked once the cap is lifted. */
#define ENOUGH_FOR_A_SMALL_QUESTION (4 * MIB)

static const char *folder;
static int size;
static paralift_pmc *grid, *small_grid, *layers, *line;
static paralift_property *claim, *share;
static paralift_region *region, *everywhere;
static paralift_point *point;
static paralift_options *certifying;
static paralift_budget *brief;
static paralift_builder *builder;
static void *bytes;
static size_t byte_count;

static paralift_status open_model(const char *name, const char *format, int n, paralift_pmc **pmc) {
    char path[4096], constants[64];
    paralift_load_options *options;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    snprintf(constants, sizeof constants, format, n);
    CALL(load_options_new, &options);
    CALL(load_options_set_constants, options, constants);
    const paralift_status status = paralift_pmc_load(path, options, NULL, pmc, NULL);
    paralift_load_options_free(options);
    return status;
}

#define KEEPING(type, free, call)               \
    do {                                        \
        type *made = NULL;                      \
        const paralift_status status_ = (call); \
        free(made);                             \
        return status_;                         \
    } while (0)

#define MODEL(call) KEEPING(paralift_pmc, paralift_pmc_free, call)

static paralift_status load_prism(void) { MODEL(open_model("grid.pm", "N=%d", 2 * size, &made)); }
static paralift_status load_drn(void) { MODEL(paralift_pmc_load("g.drn", 0, 0, &made, 0)); }
static paralift_status load_jani(void) { MODEL(paralift_pmc_load("g.jani", 0, 0, &made, 0)); }
static paralift_status build(void) { MODEL(paralift_builder_build(builder, &made, NULL)); }

static paralift_status load_coefficients(void) {
    MODEL(open_model("distinct-coefficients.pm", "W=31,D=%d", size, &made));
}

static paralift_status deserialize(void) {
    MODEL(paralift_pmc_deserialize(bytes, byte_count, NULL, &made, NULL));
}

static paralift_status serialize(void) {
    size_t count;
    KEEPING(void, paralift_free, paralift_pmc_serialize(grid, NULL, &made, &count, NULL));
}

static paralift_status to_drn(void) {
    KEEPING(char, paralift_free, paralift_pmc_to_drn(grid, &made, NULL));
}

static paralift_status transform(const paralift_pmc *pmc, paralift_transformation how) {
    KEEPING(paralift_transformed, paralift_transformed_free,
            paralift_transform(pmc, claim, how, NULL, NULL, &made, NULL));
}

static paralift_status reduce(void) { return transform(grid, PARALIFT_TRANSFORMATION_REDUCE); }
static paralift_status big_step(void) {
    return transform(layers, PARALIFT_TRANSFORMATION_BIG_STEP);
}

static paralift_status bounds(void) {
    bool exist;
    double lower, upper;
    return paralift_bounds(grid, claim, region, NULL, NULL, &exist, &lower, &upper, NULL);
}

static paralift_status evaluate(void) {
    double value;
    KEEPING(char, paralift_free, paralift_evaluate(layers, claim, point, 0, &made, &value, 0));
}

static paralift_status evaluate_states(void) {
    KEEPING(paralift_numbers, paralift_numbers_free,
            paralift_evaluate_states(layers, claim, point, NULL, &made, NULL));
}

static paralift_status estimate(void) {
    const double ends[] = {0.4, 0.5, 0.4, 0.5, 0.5, 0.6, 0.4, 0.5};
    paralift_estimator *it = NULL;
    paralift_estimates *found = NULL;
    paralift_status status = paralift_estimator_new(layers, claim, NULL, NULL, &it, NULL);
    if (status == PARALIFT_OK)
        status = paralift_estimator_estimate(it, 2, ends, 8, 0, true, true, NULL, &found, NULL);
    paralift_estimates_free(found);
    paralift_estimator_free(it);
    return status;
}

/* Runs a session if it was made, goes on with `then` if that ends well, and frees it. */
static paralift_status run(paralift_status status, paralift_session **session,
                           const paralift_budget *budget,
                           paralift_status then(paralift_session *)) {
    paralift_result *result;
    paralift_stop stop;
    if (status != PARALIFT_OK) return status;
    CALL(session_run, *session, budget, NULL, NULL, &result);
    CALL(result_stop, result, &stop);
    paralift_result_free(result);
    status = stop == PARALIFT_STOP_MEMORY ? PARALIFT_ERROR_MEMORY : then ? then(*session) : status;
    paralift_session_free(*session);
    return status;
}

static paralift_status verify(void) {
    paralift_session *it;
    return run(paralift_session_new_verify(grid, claim, region, NULL, &it, NULL), &it, brief, NULL);
}

static paralift_status ask(const char *text) {
    paralift_property *property;
    paralift_session *it;
    paralift_status status = paralift_property_parse(text, &property, NULL);
    if (status != PARALIFT_OK) return status;
    status = paralift_session_new_verify(grid, property, region, NULL, &it, NULL);
    paralift_property_free(property);
    return run(status, &it, brief, NULL);
}

static paralift_status horizon(void) { return ask("P<=0.5 [x<9999 U>=3 \"goal\"]"); }
static paralift_status long_run(void) { return ask("S<=0.99 [\"goal\"]"); }

static paralift_status schedule(paralift_pmc *maze) {
    KEEPING(paralift_scheduler, paralift_scheduler_free,
            paralift_scheduler_new(maze, claim, point, NULL, &made, NULL));
}

static paralift_status choices(void) {
    paralift_pmc *maze = NULL;
    paralift_session *it;
    paralift_status status = open_model("maze.nm", "N=%d", size, &maze);
    if (status == PARALIFT_OK) {
        status = paralift_session_new_verify(maze, claim, region, NULL, &it, NULL);
        status = run(status, &it, brief, NULL);
    }
    if (status == PARALIFT_OK) status = schedule(maze);
    paralift_pmc_free(maze);
    return status;
}

static paralift_status optimize(void) {
    paralift_session *it;
    return run(paralift_session_new_optimize(layers, claim, region, PARALIFT_DIRECTION_MAXIMIZE,
                                             1e-9, NULL, &it, NULL),
               &it, brief, NULL);
}

static paralift_status draw(paralift_session *session) {
    paralift_boxes *boxes = NULL;
    const paralift_status status = paralift_session_undecided_boxes(session, &boxes, NULL);
    paralift_boxes_free(boxes);
    if (status != PARALIFT_OK) return status;
    KEEPING(char, paralift_free, paralift_session_to_svg(session, NULL, &made, NULL));
}

static paralift_status partition(void) {
    paralift_session *it;
    CALL(budget_set_regions, brief, (uint64_t)(size * size));
    return run(paralift_session_new_partition(line, share, everywhere, 1, NULL, &it, NULL), &it,
               brief, draw);
}

static paralift_status pass_around(paralift_session *session) {
    void *lent = NULL, *saved = NULL;
    size_t lent_size, saved_size;
    bool counted;
    paralift_status status = paralift_session_split(session, 0.5, &lent, &lent_size, NULL);
    if (status == PARALIFT_OK) status = paralift_session_save(session, &saved, &saved_size, NULL);
    if (status == PARALIFT_OK) status = paralift_session_restore(session, saved, saved_size, NULL);
    if (status == PARALIFT_OK)
        status = paralift_session_merge(session, lent, lent_size, &counted, NULL);
    paralift_free(lent);
    paralift_free(saved);
    return status;
}

static paralift_status checkpoint(void) {
    paralift_session *it;
    CALL(budget_set_regions, brief, (uint64_t)(size * size));
    return run(paralift_session_new_partition(line, share, everywhere, 1, NULL, &it, NULL), &it,
               brief, pass_around);
}

static paralift_status write_certificate(paralift_session *session) {
    uint64_t leaves;
    return paralift_session_write_certificate(session, "proof", NULL, &leaves, NULL);
}

static paralift_status certify(void) {
    paralift_session *it;
    return run(paralift_session_new_verify(small_grid, claim, region, certifying, &it, NULL), &it,
               NULL, write_certificate);
}

static paralift_status check(void) {
    KEEPING(paralift_check, paralift_check_free,
            paralift_check_certificate(small_grid, claim, region, "proof", NULL, &made, NULL));
}

static paralift_status write_code(const paralift_function *it) {
    KEEPING(char, paralift_free, paralift_function_code(it, PARALIFT_LANGUAGE_C, &made, NULL));
}

static paralift_status function(void) {
    paralift_function *it = NULL;
    paralift_status status = paralift_function_new(layers, claim, NULL, NULL, &it, NULL);
    if (status == PARALIFT_OK) status = write_code(it);
    paralift_function_free(it);
    return status;
}

static paralift_status write_table(const paralift_sweep *it) {
    KEEPING(char, paralift_free, paralift_sweep_to_csv(it, &made, NULL));
}

static paralift_status sweep(void) {
    paralift_points *points = NULL;
    paralift_sweep *it = NULL;
    paralift_status status = paralift_points_grid(line, region, 3, &points, NULL);
    if (status == PARALIFT_OK)
        status = paralift_sweep_new(line, share, points, true, NULL, NULL, &it, NULL);
    if (status == PARALIFT_OK) status = write_table(it);
    paralift_sweep_free(it);
    paralift_points_free(points);
    return status;
}

#define STEP(name) {#name, name}
static const struct step {
    const char *name;
    paralift_status (*call)(void);
} steps[] = {STEP(load_prism), STEP(load_drn),  STEP(load_jani),      STEP(load_coefficients),
             STEP(build),      STEP(serialize), STEP(deserialize),    STEP(to_drn),
             STEP(reduce),     STEP(big_step),  STEP(bounds),         STEP(evaluate),
             STEP(verify),     STEP(optimize),  STEP(partition),      STEP(certify),
             STEP(check),      STEP(estimate),  STEP(evaluate_states), STEP(horizon),
             STEP(long_run),   STEP(choices),   STEP(function),       STEP(sweep),
             STEP(checkpoint)};

static void write_jani(int edges) {
    FILE *file = fopen("g.jani", "w");
    EXPECT(file);
    fputs(
        "{\"jani-version\":1,\"type\":\"dtmc\",\"system\":{\"elements\":[{\"automaton\":\"a\"}]},"
        "\"automata\":[{\"name\":\"a\",\"initial-locations\":[\"0\"],\"locations\":[",
        file);
    for (int at = 0; at < edges; ++at) fprintf(file, "%s{\"name\":\"%d\"}", at ? "," : "", at);
    fputs("],\"edges\":[", file);
    for (int at = 0; at < edges; ++at) {
        fprintf(file, "%s{\"location\":\"%d\",\"destinations\":[{\"location\":\"%d\"}]}",
                at ? "," : "", at, (at + 1) % edges);
    }
    EXPECT(fputs("]}]}", file) >= 0 && fclose(file) == 0);
}

static void prepare(void) {
    uint32_t one;
    EXPECT(open_model("grid.pm", "N=%d", size, &grid) == PARALIFT_OK);
    EXPECT(open_model("grid.pm", "N=%d", size / 3, &small_grid) == PARALIFT_OK);
    EXPECT(open_model("distinct-coefficients.pm", "W=101,D=%d", size / 12, &layers) == PARALIFT_OK);
    EXPECT(open_model("many-boxes.pm", "%.0d", 0, &line) == PARALIFT_OK);
    CALL(property_parse, "P<=0.99 [F \"goal\"]", &claim);
    CALL(property_parse, "P>=0.05 [F s=6]", &share);
    CALL(region_parse, "*=0.4:0.41", &region);
    CALL(region_parse, "*=0:1", &everywhere);
    CALL(point_parse, "*=1/3", &point);
    CALL(options_new, &certifying);
    CALL(options_set_certify, certifying, true);
    CALL(budget_new, &brief);
    CALL(budget_set_regions, brief, 40);
    CALL(pmc_write_drn, grid, "g.drn");
    CALL(pmc_serialize, grid, NULL, &bytes, &byte_count);
    CALL(builder_new, &builder);
    CALL(builder_add_polynomial, builder, "1", &one);
    for (uint32_t at = 0; at < (uint32_t)(8 * size * size); ++at) {
        CALL(builder_add_edge, builder, at, at / 2, one);
    }
    write_jani(20 * size);
    malloc_trim(0);
}

static void cap(size_t room) {
    struct rlimit limit;
    size_t pages;
    FILE *file = fopen("/proc/self/statm", "r");
    EXPECT(file && fscanf(file, "%zu", &pages) == 1 && fclose(file) == 0);
    EXPECT(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = room == SIZE_MAX ? limit.rlim_max : pages * (size_t)getpagesize() + room;
    EXPECT(setrlimit(RLIMIT_AS, &limit) == 0);
}

typedef struct {
    const struct step *step;
    size_t room;
} rung;

static void *stand_on(void *data) {
    const rung *it = data;
    paralift_point *witness;
    cap(it->room);
    const paralift_status status = it->step->call();
    EXPECT(status == PARALIFT_OK || status == PARALIFT_ERROR_MEMORY);
    /* A model keeps what was prepared for it. */
    paralift_pmc_free(grid);
    paralift_pmc_free(layers);
    if (it->room < ENOUGH_FOR_A_SMALL_QUESTION) cap(SIZE_MAX);
    EXPECT(verify_chain(new_chain(), "P<=0.2 [F \"goal\"]", &witness) == PARALIFT_VERDICT_HOLDS);
    _exit(status == PARALIFT_OK ? 0 : 100);
}

static bool succeeds(rung it, bool on_a_thread) {
    int status;
    pthread_t thread;
    const pid_t child = fork();
    if (child == 0) {
        alarm(120); /* A hang is a failure too. */
        if (!on_a_thread) stand_on(&it);
        EXPECT(pthread_create(&thread, NULL, stand_on, &it) == 0 && pthread_join(thread, 0) == 0);
    }
    EXPECT(waitpid(child, &status, 0) == child);
    if (!WIFEXITED(status) || WEXITSTATUS(status) % 100 != 0) {
        fprintf(stderr, "%s with %zu KiB, on %s thread: wait status %d\n", it.step->name,
                it.room >> 10, on_a_thread ? "another" : "the main", status);
        exit(EXIT_FAILURE);
    }
    return WEXITSTATUS(status) == 0;
}

int main(int argc, char **argv) {
    EXPECT(argc == 4);
    folder = argv[1], size = atoi(argv[2]);
    const double growth = pow(2, 1 / atof(argv[3]));
    prepare();
    for (size_t at = 0; at < sizeof steps / sizeof *steps; ++at) {
        int failures = 0;
        for (double room = MIB;; room *= growth) {
            const rung it = {&steps[at], (size_t)room};
            succeeds(it, true);
            if (succeeds(it, false)) break;
            EXPECT(++failures < 1000 && room < 8192.0 * MIB);
        }
        if (!failures) fprintf(stderr, "%s met no cap\n", steps[at].name);
    }
    return 0;
}
