/* Numbers, text, sorting and threads, against the C library. */
#include "support.h"

#include "base/exact_math.h"
#include "base/number.h"
#include "base/sort.h"

#include <pthread.h>
#include <sched.h>

TEST(numbers_read_as_strtod_reads_them) {
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        char text[64], shortest[NUMBER_TEXT_SIZE];
        const double wanted = (next_random(&seed) - 0.5) * pow(10, 60 * next_random(&seed) - 30);
        snprintf(text, sizeof text, i % 2 ? "%.*g" : "%.*f", 1 + i % 21, wanted);
        const char *at = text;
        double value = 0;
        assert_true(parse_number(&at, '.', &value) && !*at && value == strtod(text, NULL));
        format_number(wanted, false, shortest);
        assert_true(strtod(shortest, NULL) == wanted);
    }
}

TEST(own_functions_agree_with_libm) {
    uint64_t seed = 2;
    for (int i = 0; i < 2000; i++) {
        const double x = 1440 * next_random(&seed) - 720, y = 20 * next_random(&seed) + 1e-3;
        assert_near(exact_sin(x), sin(x * PI / 180), 1e-13);
        assert_near(exact_cos(x), cos(x * PI / 180), 1e-13);

        assert_near(exact_pow(y, x / 100) / pow(y, x / 100), 1, 1e-12);
    }
}

TEST(sorting_keeps_the_order_of_equals) {
    enum { COUNT = 50000 };
    static uint64_t items[COUNT], spare[COUNT];
    uint64_t seed = 3;
    pool *workers = pool_create(3);
    for (size_t count = 5; count <= COUNT; count *= 10) {
        for (size_t i = 0; i < count; i++)
            items[i] = (uint64_t)(uint32_t)((uint32_t)(next_random(&seed) * 999) * 4294967u) << 32 | i;
        sort_in_parallel(workers, items, spare, count);
        for (size_t i = 1; i < count; i++)
            assert_true(items[i - 1] < items[i]);
    }
    pool_free(workers);
}

TEST(sanitized_text_has_no_controls_and_is_utf8) {
    char clean[64];
    rastra_text_sanitize(clean, sizeof clean, "a\033[2J\xff\xc3\xa9\n");
    assert_null(strpbrk(clean, "\033\xff\n"));
    assert_non_null(strstr(clean, "\xc3\xa9"));
}

TEST(colours_parse_in_every_form) {
    static const char *const forms[] = {"#ff8000", "255,128,0", "1, 0.502, 0"};
    rastra_color color;
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_true(rastra_color_parse(forms[i], &color) && pack_color(color, 1) == 0xff0080ff);
    assert_true(rastra_color_parse("Teal", &color) && pack_color(color, 1) == 0xff808000);
    assert_false(rastra_color_parse("#12345", &color) || rastra_color_parse("1,2", &color));
}

#ifdef __linux__
typedef struct meeting {
    pthread_barrier_t both_came;
    cpu_set_t allowed[2];
} meeting;

static void note_allowed_cores(void *context, size_t index, size_t worker) {
    (void)index;
    meeting *at = context;
    sched_getaffinity(0, sizeof *at->allowed, &at->allowed[worker]);
    pthread_barrier_wait(&at->both_came);
}

TEST(moving_a_helper_leaves_every_thread_all_its_cores) {
    cpu_set_t before;
    assert_int_equal(sched_getaffinity(0, sizeof before, &before), 0);
    meeting at = {0};
    pthread_barrier_init(&at.both_came, NULL, 2);
    pool *workers = pool_create(2);
    assert_non_null(workers);
    pool_run(workers, 2, note_allowed_cores, &at);
    pool_free(workers);
    pthread_barrier_destroy(&at.both_came);
    assert_true(CPU_EQUAL(&at.allowed[0], &before) && CPU_EQUAL(&at.allowed[1], &before));
}
#else
TEST(moving_a_helper_leaves_every_thread_all_its_cores) {
    skip();
}
#endif

SUITE(base, CASE(numbers_read_as_strtod_reads_them), CASE(own_functions_agree_with_libm),
      CASE(sorting_keeps_the_order_of_equals), CASE(sanitized_text_has_no_controls_and_is_utf8),
      CASE(colours_parse_in_every_form), CASE(moving_a_helper_leaves_every_thread_all_its_cores))
