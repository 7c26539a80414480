/* Random calls of every function, from several threads that share their handles.
 *
 *     host SEED THREADS CALLS_PER_THREAD
 *
 * Arguments are made up from each parameter's type and name: mostly ones that fit, but also nulls,
 * bad text, bad indices, and handles in any state. Callbacks make calls of their own, and one more
 * thread cancels sessions all the time. After each call the header's rules are checked, and at the
 * end every function must have succeeded at some time. */

#include <math.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "chain.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define MAX_PARAMETERS 20
#define MAX_THREADS 16

typedef union {
    void *pointer;
    uint64_t integer;
    double real;
    paralift_progress_callback callback;
} word;

typedef struct {
    const char *type, *name;
} parameter;

typedef struct {
    const char *name;
    paralift_status (*call)(const word *arguments);
    size_t count; /* The last parameter is `error`. */
    parameter parameters[MAX_PARAMETERS];
} function;

typedef struct {
    const char *name;
    void (*free)(void *handle);
} handle_type;

#include "table.h"

#include "random_pool.h"
#include "random_values.h"

typedef struct {
    generator random;
    const paralift_progress *progress; /* Null outside a callback. */
    uint64_t calls;
} tester;

/* One argument, and what it commits the call to. */
typedef struct {
    slot *borrowed;
    bool is_forbidden; /* A null that the header does not allow. */
    size_t output_size;
    word output;
} argument;

static const uint64_t UNWRITTEN = 0xa5a5a5a5a5a5a5a5;
static bool has_succeeded[COUNT(functions)];

static void call_at_random(tester *self, const char *prefix);

/* A budget keeps its callback, which so comes to any thread. */
static __thread tester *current;

static int32_t on_progress(const paralift_progress *progress, void *user_data) {
    tester *self = current;
    EXPECT(user_data == &has_succeeded);
    if (self->progress) return 1;
    self->progress = progress;
    call_at_random(self, "paralift_progress_");
    call_at_random(self, "paralift_");
    self->progress = NULL;
    return one_in(&self->random, 4);
}

static bool is_output(const parameter *it) {
    if (ends_with(it->type, "**")) return true;
    return ends_with(it->type, "*") && !starts_with(it->type, "const ") && !pool_of(it->type);
}

static size_t output_size(const char *type) {
    if (ends_with(type, "**") || equal(type, "double *") || equal(type, "uint64_t *")) return 8;
    return equal(type, "size_t *") ? sizeof(size_t) : equal(type, "bool *") ? 1 : 4;
}

static bool may_be_null(const parameter *it) {
    const bool has_default = equal(it->name, "options") || equal(it->name, "budget");
    const bool may_be_unused = equal(it->name, "half_spaces");
    return ((has_default || may_be_unused) && starts_with(it->type, "const ")) || is_array(it);
}

static word make_up(tester *self, const function *called, const parameter *it, argument *notes) {
    generator *random = &self->random;
    word value = {NULL};
    if (equal(it->name, "callback"))
        return (word){.callback = one_in(random, 3) ? NULL : on_progress};
    if (equal(it->name, "user_data")) return (word){&has_succeeded};
    if (!ends_with(it->type, "*")) return scalar(random, called, it);

    if (one_in(random, may_be_null(it) && !is_array(it) ? 2 : 40)) {
        value.pointer = NULL;
    } else if (is_output(it)) {
        notes->output.integer = UNWRITTEN;
        notes->output_size = output_size(it->type);
        value.pointer = &notes->output;
    } else if (equal(it->name, "progress")) {
        value.pointer = (void *)self->progress;
    } else if (pool_of(it->type)) {
        notes->borrowed = borrow(pool_of(it->type), below(random, SLOTS), &value.pointer);
    } else {
        value.pointer = (void *)(is_array(it) ? array(random, called, it) : text(random, called, it));
    }
    notes->is_forbidden = !value.pointer && !may_be_null(it);
    return value;
}

static void demand(bool holds, const char *rule, const function *called, paralift_error *error) {
    if (holds) return;
    fprintf(stderr, "%s must %s (%s)\n", called->name, rule, paralift_error_message(error));
    abort();
}

static void settle(tester *self, const function *called, size_t at, const argument *notes,
                   bool succeeded) {
    const char *type = called->parameters[at].type;
    demand(!(succeeded && notes->is_forbidden), "refuse a null", called, NULL);
    if (notes->borrowed) give_back(notes->borrowed);
    if (!notes->output_size) return;
    const bool is_written = memcmp(&notes->output, &UNWRITTEN, notes->output_size) != 0;
    demand(is_written == succeeded, "write its outputs just if it succeeds", called, NULL);
    if (!succeeded || !ends_with(type, "**")) return;
    if (pool_of(type)) {
        store(pool_of(type), below(&self->random, SLOTS), notes->output.pointer);
    } else {
        paralift_free(notes->output.pointer);
    }
}

static void call_at_random(tester *self, const char *prefix) {
    const function *called;
    current = self;
    do called = &functions[below(&self->random, COUNT(functions))];
    while (!starts_with(called->name, prefix));

    const size_t last = called->count - 1;
    argument notes[MAX_PARAMETERS] = {{0}};
    word arguments[MAX_PARAMETERS];
    paralift_error *error = NULL;
    for (size_t at = 0; at < last; ++at) {
        arguments[at] = make_up(self, called, &called->parameters[at], &notes[at]);
    }
    arguments[last].pointer = one_in(&self->random, 10) ? NULL : &error;

    const paralift_status status = called->call(arguments);
    const bool succeeded = status == PARALIFT_OK;
    demand(status != PARALIFT_ERROR_INTERNAL, "not panic", called, error);
    if (arguments[last].pointer) {
        demand(paralift_error_status(error) == status, "give its status twice", called, error);
        demand(succeeded == !*paralift_error_message(error), "explain a failure", called, error);
    }
    paralift_error_free(error);
    for (size_t at = 0; at < last; ++at) settle(self, called, at, &notes[at], succeeded);
    if (succeeded) __atomic_store_n(&has_succeeded[called - functions], true, __ATOMIC_RELAXED);
}

/* Supplies what random calls seldom make: a sound builder, and a session that can be certified. */
static void restock(void) {
    CALL(budget_bind, NULL);
    paralift_builder *builder = new_chain_builder();
    paralift_options *options;
    paralift_pmc *pmc;
    CALL(builder_add_rows, builder, chain_starts, 5, chain_targets, chain_weights, 8, chain_table,
         5);
    CALL(builder_build, builder, &pmc);
    CALL(options_new, &options);
    CALL(options_set_certify, options, true);
    store(pool_of("paralift_session"), 0,
          new_verification(pmc, "P<=0.2 [F \"goal\"]", CHAIN_REGION, options));
    store(pool_of("paralift_builder"), 0, builder);
    store(pool_of("paralift_options"), 0, options);
    store(pool_of("paralift_pmc"), 0, pmc);
}

static void step(tester *self) {
    generator *random = &self->random;
    /* Sessions need several things to fit, so they get more than their share. */
    call_at_random(self, one_in(random, 3) ? "paralift_session_" : "paralift_");
    if (one_in(random, 50)) store(&pools[below(random, COUNT(pools))], below(random, SLOTS), NULL);
    if (one_in(random, 200)) restock();
}

static void *test(void *state) {
    tester *self = state;
    for (uint64_t done = 0; done < self->calls; ++done) step(self);
    return NULL;
}

/* Calls that all fail would keep every rule, and show nothing. */
static void reach_every_function(tester *self) {
    for (size_t at = 0; at < COUNT(functions); ++at) {
        for (int attempt = 0; !has_succeeded[at]; ++attempt) {
            demand(attempt < 100000, "succeed at some time", &functions[at], NULL);
            call_at_random(self, functions[at].name);
            step(self);
        }
    }
}

static bool is_over;

/* This also ends the runs that would never end. */
static void *cancel_sessions(void *unused) {
    for (size_t turn = 0; !__atomic_load_n(&is_over, __ATOMIC_RELAXED); ++turn) {
        void *session;
        slot *borrowed = borrow(pool_of("paralift_session"), turn % SLOTS, &session);
        if (session) CALL(session_cancel, session);
        give_back(borrowed);
        usleep(1000);
    }
    return unused;
}

int main(int argc, char **argv) {
    EXPECT(argc == 4);
    const uint64_t seed = strtoull(argv[1], NULL, 10), threads = strtoull(argv[2], NULL, 10);
    EXPECT(threads >= 1 && threads <= MAX_THREADS);
    make_input();
    tester testers[MAX_THREADS];
    pthread_t workers[MAX_THREADS], canceller;
    EXPECT(pthread_create(&canceller, NULL, cancel_sessions, NULL) == 0);
    for (uint64_t at = 0; at < threads; ++at) {
        testers[at] = (tester){{seed * MAX_THREADS + at}, NULL, strtoull(argv[3], NULL, 10)};
        EXPECT(pthread_create(&workers[at], NULL, test, &testers[at]) == 0);
    }
    for (uint64_t at = 0; at < threads; ++at) pthread_join(workers[at], NULL);
    reach_every_function(&testers[0]);
    __atomic_store_n(&is_over, true, __ATOMIC_RELAXED);
    pthread_join(canceller, NULL);

    for (size_t at = 0; at < COUNT(pools) * SLOTS; ++at)
        store(&pools[at / SLOTS], at % SLOTS, NULL);
    paralift_free(serialized);
    paralift_free(share);
    CALL(budget_bind, NULL);
    return 0;
}
