/* Every function and code of the interface. It is both C99 and C++. */
#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "large.h"
#include "names.h"
#include "names.h"

#define NEAR(a, b) assert(fabs((a) - (b)) < 1e-4)

static const float sample[12] = {1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6};
static unsigned char memory[znn_int_SIZE + 128];

static znn_int_tracker *fresh(void) {
    znn_int_tracker *tracker;
    assert(znn_int_init(memory, sizeof memory, &tracker) == ZNN_OK);
    return tracker;
}

static void stays_inside_memory_of_any_alignment(void) {
    size_t size = znn_int_size();
    assert(size <= znn_int_SIZE);
    for (size_t start = 0; start < 64; start++) {
        znn_int_tracker *tracker;
        memset(memory, 0xff, sizeof memory);
        assert(znn_int_init(memory + start, size, &tracker) == ZNN_OK);
        for (int k = 0; k < 5; k++) assert(znn_int_step(tracker, sample, 1, 2, 1) == ZNN_OK);
        assert(znn_int_status(tracker) == ZNN_TRACKING);
        for (size_t k = 0; k < sizeof memory; k++) {
            assert(memory[k] == 0xff || (start <= k && k < start + size));
        }
    }
}

static void refuses_what_it_cannot_use(void) {
    znn_int_tracker *tracker = fresh();
    float out[12];
    assert(znn_int_init(memory, znn_int_size() - 1, &tracker) == ZNN_TOO_SMALL && !tracker);
    assert(znn_int_init(NULL, sizeof memory, &tracker) == ZNN_NULL_POINTER);
    assert(znn_int_init(memory, sizeof memory, NULL) == ZNN_NULL_POINTER);
    assert(znn_int_init_with(memory, sizeof memory, -1, 1e-3, &tracker) == ZNN_BAD_SETTINGS);
    assert(znn_int_step(tracker, sample, 1, 2, 1) == ZNN_NULL_POINTER);
    assert(znn_int_get_double(NULL, out) == ZNN_NULL_POINTER);
    assert(znn_int_status(NULL) == ZNN_NULL_POINTER && isnan(znn_int_time(NULL)));

    tracker = fresh();
    assert(znn_int_status(tracker) == ZNN_SETTLING);
    assert(znn_int_predict(tracker, 1) == ZNN_NOT_STARTED);
    assert(znn_int_step(tracker, NULL, 1, 2, 1) == ZNN_NULL_POINTER);
    assert(znn_int_set_static(tracker, NULL) == ZNN_NULL_POINTER);
    assert(znn_int_start_from(tracker, NULL, 1) == ZNN_NULL_POINTER);
    assert(znn_int_get_double(tracker, NULL) == ZNN_NULL_POINTER);
    assert(znn_int_step_at(tracker, 5, sample, 1, 2, 1) == ZNN_OK);
    assert(znn_int_step_at(tracker, 5, sample, 1, 2, 1) == ZNN_BAD_TIME);
    assert(znn_int_step(tracker, sample, NAN, 2, 1) == ZNN_NOT_FINITE);
    assert(znn_int_status(tracker) == ZNN_GAP);
    assert(znn_int_step(tracker, sample, -1, 2, 1) == ZNN_UNDEFINED);
    assert(znn_int_step(tracker, sample, 1, 2, 1) == ZNN_OK);
    assert(znn_int_reset(tracker) == ZNN_OK && znn_int_predict(tracker, 1) == ZNN_NOT_STARTED);
}

static void arrays_are_row_major(void) {
    const float offset[6] = {10, 20, 30, 40, 50, 60}, unit[2] = {0, 1};
    float out[12], scalar;
    znn_int_tracker *tracker;
    assert(znn_int_init_with(memory, sizeof memory, 0.5, 1e-3, &tracker) == ZNN_OK);
    assert(znn_int_set_static(tracker, offset) == ZNN_OK);
    assert(znn_int_set_NULL(tracker, unit) == ZNN_OK);
    assert(znn_int_start_from(tracker, sample, 0) == ZNN_OK);
    for (int k = 0; k < 8; k++) assert(znn_int_step(tracker, sample, 1, 2, 5) == ZNN_OK);
    NEAR(znn_int_time(tracker), 4);
    NEAR(znn_int_residual(tracker), 0);

    /* i*(n - n*i) + 10*n */
    assert(znn_int_get_double(tracker, out) == ZNN_OK);
    for (int n = 1; n <= 6; n++) {
        NEAR(out[2 * n - 2], 11 * n);
        NEAR(out[2 * n - 1], n);
    }
    /* The least type^2 with type <= -3. */
    assert(znn_int_get_time(tracker, &scalar) == ZNN_OK);
    NEAR(scalar, -6);
    assert(znn_int_get_multipliers(tracker, &scalar) == ZNN_OK);
    NEAR(scalar, 6);
}

/* A = k*(index + 1) at sample k. */
static void *follows_a_large_ramp(void *unused) {
    static double A[120 * 100], X[120 * 100];
    void *heap = malloc(znn_Large_size());
    znn_Large_tracker *tracker;
    assert(znn_Large_size() <= znn_Large_SIZE);
    assert(znn_Large_init(heap, znn_Large_size(), &tracker) == ZNN_OK);
    for (int k = 0; k < 20; k++) {
        for (int index = 0; index < 120 * 100; index++) A[index] = k * (index + 1);
        assert(znn_Large_step(tracker, A) == ZNN_OK);
    }
    assert(znn_Large_predict(tracker, 22 * znn_Large_TAU) == ZNN_OK);
    assert(znn_Large_get_X(tracker, X) == ZNN_OK);
    for (int index = 0; index < 120 * 100; index++) NEAR(X[index], 11 * (index + 1));
    assert(znn_Large_rate_X(tracker, X) == ZNN_OK && znn_Large_rate_X(tracker, NULL) == ZNN_NULL_POINTER);
    for (int index = 0; index < 120 * 100; index++) NEAR(X[index], (index + 1) / (2 * znn_Large_TAU));
    assert(znn_Large_iterations(tracker) == 1 && znn_Large_estimated_error(tracker) < 1e-9);
    free(heap);
    return unused;
}

static void needs_little_stack(void) {
    pthread_attr_t small;
    pthread_t thread;
    size_t stack = 256 << 10;
    assert(znn_Large_size() > 10 * stack);
    pthread_attr_init(&small);
    assert(pthread_attr_setstacksize(&small, stack) == 0);
    assert(pthread_create(&thread, &small, follows_a_large_ramp, NULL) == 0);
    pthread_join(thread, NULL);
}

int main(void) {
    stays_inside_memory_of_any_alignment();
    refuses_what_it_cannot_use();
    arrays_are_row_major();
    needs_little_stack();
    return 0;
}
