/* In another program's process: small stacks, cancellation and signals. */
#include "rdfcard-plan.h"
#include "tests/support/support.h"

#include <pthread.h>
#include <signal.h>
#include <time.h>

#ifdef __SANITIZE_ADDRESS__
#define SMALL_STACK (384 << 10)
#else
#define SMALL_STACK (128 << 10)
#endif

/* A query is `start`, `before` many times, `middle`, `after` as many times, and `end`. In `before`,
 * # is the number of the repetition and @ the next. */
typedef struct {
  const char *start;
  const char *before;
  const char *middle;
  const char *after;
  const char *end;
  unsigned most;
} Family;

static const Family FAMILIES[] = {
    {"SELECT * {", "?v# :p0 ?v@ . ", "", "", "}", 1000},
    {"SELECT * {", "?v# ?p# ?v@ . ", "", "", "}", 1000},
    {"SELECT * { ?v0 :p0 ?v999 .", "?v# :p0 ?v@ . ", "", "", "}", 999},
    {"SELECT DISTINCT ?v0 {", "?v# :p0 ?v@ . ", "", "", "}", 1000},
    {"SELECT DISTINCT * {", "?v0 :p0 ?v@ . ", "", "", "}", 1000},
    {"SELECT * {", "?v# :p0 ?v@ OPTIONAL { ", "", "}", "}", 190},
    {"SELECT * {", "?v# :p0 ?v@ FILTER NOT EXISTS { ", "", "}", "}", 190},
    {"SELECT * {", "?v0 :p0 ?v@ MINUS { ", "", "}", "}", 190},
    {"SELECT * {", "{ ?v0 :p0 :n# } UNION { ", "", "}", "}", 190},
    {"", "SELECT DISTINCT ?a { ", "?a :p0 ?b", "}", "", 190},
    {"SELECT * { ?a :p0 ?b FILTER(", "STR(", "?a", ")", " != '') }", 190},
    {"SELECT * { ?a :p0 ?b FILTER(", "1 + ", "1", "", " > 0) }", 990},
    {"SELECT * { ?a :p0 ", "[ :p0 ", "?b", "]", "}", 190},
    {"SELECT * { :n0 ", "(:p1|", ":p0", ")*", "?b }", 190},
    {"SELECT * { ?a :p0 ?v0 ", "BIND(?v# AS ?v@) ", "", "", "?a :p1 ?v50 }", 900},
    {"SELECT * { ?a :p0 ?b FILTER REGEX('aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!', '^", "(", "a+",
     ")+", "$') }", 30},
};

typedef struct {
  Graph *graph;
  Summary *summary;
  rdfcard_source *source;
  rdfcard_estimator *estimator;
  Buffer text;
  unsigned answered;
  unsigned refused;
  rdfcard_error failure;
} Host;

static Host host_of(Graph *graph) {
  Host host = {graph, summarize(graph, (rdfcard_build_options){.edges = 100}), .answered = 0};
  assert_ok(rdfcard_source_from_graph(host.summary, graph, &host.source, &last_error));
  assert_ok(rdfcard_estimator_new(host.summary, &host.estimator, &last_error));
  assert_ok(rdfcard_estimator_set_source(host.estimator, host.source, &last_error));
  return host;
}

static void host_free(Host *host) {
  rdfcard_estimator_free(host->estimator);
  rdfcard_source_free(host->source);
  rdfcard_summary_close(host->summary);
  rdfcard_graph_close(host->graph);
  buffer_free(&host->text);
}

static void write_query(Host *host, const Family *family, unsigned size) {
  buffer_clear(&host->text);
  buffer_printf(&host->text, "PREFIX : <http://example.org/> %s", family->start);
  for (unsigned i = 0; i < size; i++) {
    for (const char *c = family->before; *c; c++) {
      if (*c == '#' || *c == '@') {
        buffer_printf(&host->text, "%u", i + (*c == '@'));
      } else {
        buffer_append_char(&host->text, *c);
      }
    }
  }
  buffer_printf(&host->text, "%s", family->middle);
  for (unsigned i = 0; i < size; i++) {
    buffer_printf(&host->text, "%s", family->after);
  }
  buffer_printf(&host->text, "%s", family->end);
}

static void record(Host *host, rdfcard_status status, const rdfcard_error *error) {
  const bool is_too_deep = status == RDFCARD_ERR_LIMIT && strstr(error->message, "stack");
  host->answered += status == RDFCARD_OK;
  host->refused += is_too_deep;
  if (status != RDFCARD_OK && status != RDFCARD_ERR_LIMIT && status != RDFCARD_ERR_UNSUPPORTED) {
    host->failure = *error;
  }
}

static void ignore_step(void *context, const char *text, unsigned depth, double rows, double cost) {
  (void)context, (void)text, (void)depth, (void)rows, (void)cost;
}

static void use_query(Host *host, const Query *query) {
  rdfcard_error error;
  char *text = NULL;
  for (rdfcard_mode mode = RDFCARD_MODE_EXPECTED; mode <= RDFCARD_MODE_SAMPLED; mode++) {
    const rdfcard_estimate_options options = {
        .size = sizeof options, .mode = mode, .explain = true, .work_limit = 2000000};
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    record(host, rdfcard_estimator_run(host->estimator, query, &options, &result, &error), &error);
  }
  record(host, rdfcard_graph_count(host->graph, query, 50000, &text, &error), &error);
  rdfcard_string_free(text);
  const rdfcard_estimate_options quick = {.size = sizeof quick, .mode = RDFCARD_MODE_REFINED};
  record(host, rdfcard_query_reorder(host->estimator, query, &quick, NULL, &text, &error), &error);
  rdfcard_string_free(text);
  record(host,
         rdfcard_query_list_steps(host->estimator, query, &quick, NULL, ignore_step, NULL, &error),
         &error);
}

static void *parse_and_use(void *context) {
  Host *host = context;
  Query *query = NULL;
  rdfcard_error error;
  record(host, rdfcard_query_parse(host->text.bytes, host->text.length, NULL, &query, &error),
         &error);
  if (query) {
    use_query(host, query);
  }
  rdfcard_query_free(query);
  return NULL;
}

typedef struct {
  Host *host;
  Query *query;
} Parsed;

static void *only_use(void *context) {
  use_query(((Parsed *)context)->host, ((Parsed *)context)->query);
  return NULL;
}

static void run_on_stack(size_t size, void *(*work)(void *), void *context) {
  pthread_attr_t attributes;
  pthread_t thread;
  assert_int_equal(pthread_attr_init(&attributes), 0);
  assert_int_equal(pthread_attr_setstacksize(&attributes, size), 0);
  assert_int_equal(pthread_create(&thread, &attributes, work, context), 0);
  assert_int_equal(pthread_join(thread, NULL), 0);
  pthread_attr_destroy(&attributes);
}

/* Every node has one neighbour, so that a search goes as deep as the query. */
static Graph *ring(void) {
  return graph_of(":n0 :p0 :n1 ; :p1 :n2 . :n1 :p0 :n2 . :n2 :p0 :n0 .");
}

TEST(a_small_stack_gives_an_answer_or_an_error) {
  Host host = host_of(ring());
  for (const Family *family = FAMILIES; family < FAMILIES + COUNT_OF(FAMILIES); family++) {
    const unsigned refused = host.refused;
    write_query(&host, family, 12);
    run_on_stack(SMALL_STACK, parse_and_use, &host);
    REQUIRE(host.refused == refused, "refused: %s", buffer_string(&host.text));
    for (unsigned size = family->most; size > 12; size /= 3) {
      Parsed parsed = {&host, NULL};
      write_query(&host, family, size);
      run_on_stack(SMALL_STACK, parse_and_use, &host);
      assert_ok(
          rdfcard_query_parse(host.text.bytes, host.text.length, NULL, &parsed.query, &last_error));
      run_on_stack(SMALL_STACK, only_use, &parsed);
      rdfcard_query_free(parsed.query);
    }
  }
  assert_string_equal(host.failure.message, "");
  assert_true(host.refused > 0 && host.answered > host.refused);
  host_free(&host);
}

TEST(a_large_stack_takes_the_largest_queries) {
  Host host = host_of(ring());
  for (const Family *family = FAMILIES; family < FAMILIES + COUNT_OF(FAMILIES); family++) {
    write_query(&host, family, family->most);
    run_on_stack((size_t)64 * SMALL_STACK, parse_and_use, &host);
  }
  assert_string_equal(host.failure.message, "");
  assert_int_equal(host.refused, 0);
  host_free(&host);
}

static void *cancel_soon(void *cancellation) {
  nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
  rdfcard_cancellation_request(cancellation);
  return NULL;
}

/* None of these would end in a lifetime. */
TEST(another_thread_cancels_a_count_or_an_estimate) {
  static const char *const patterns[] = {
      "?a ?p ?b . ?b ?p ?c . ?c ?p ?d . ?d ?p ?e . ?e ?p ?f . ?f ?p ?g . ?g ?p ?h . ?a ?p ?c, ?d, "
      "?e, ?f, ?g, ?h . "
      "?b ?p ?d, ?e, ?f, ?g, ?h . ?c ?p ?e, ?f, ?g, ?h . ?d ?p ?f, ?g, ?h . ?e ?p ?g, ?h",
      "?a ?p ?b FILTER EXISTS { ?c ?p ?d FILTER EXISTS { ?e ?p ?f FILTER(?a != ?c && ?d != ?f && "
      "?e != ?b) } }"};
  Host host = host_of(random_graph(1, 200, 1, 0, 30000));
  rdfcard_cancellation *cancellation = NULL;
  assert_ok(rdfcard_cancellation_new(&cancellation, &last_error));
  const rdfcard_count_options counting = {.size = sizeof counting, .cancellation = cancellation};
  const rdfcard_estimate_options estimating = {
      .size = sizeof estimating, .work_limit = UINT64_MAX, .cancellation = cancellation};
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  for (size_t i = 0; i <= COUNT_OF(patterns); i++) {
    Query *query = query_of(patterns[MIN(i, COUNT_OF(patterns) - 1)]);
    rdfcard_count count = RDFCARD_INIT(rdfcard_count);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, cancel_soon, cancellation), 0);
    assert_int_equal(
        i < COUNT_OF(patterns)
            ? rdfcard_graph_count_with(host.graph, query, &counting, &count, &last_error)
            : rdfcard_estimator_run(host.estimator, query, &estimating, &result, &last_error),
        RDFCARD_ERR_CANCELLED);
    assert_string_equal(last_error.message, "cancelled");
    assert_null(count.decimal);
    pthread_join(thread, NULL);
    rdfcard_cancellation_reset(cancellation);
    rdfcard_query_free(query);
  }
  Query *query = query_of("?a ?p ?b");
  assert_ok(rdfcard_estimator_run(host.estimator, query, &estimating, &result, &last_error));
  assert_close(result.estimate, host.graph->triple_count, 1e-9);
  rdfcard_query_free(query);
  rdfcard_cancellation_free(cancellation);
  host_free(&host);
}

static double cancel_in_cost(void *cancellation, const rdfcard_operand *left,
                             const rdfcard_operand *right, double rows) {
  rdfcard_cancellation_request(cancellation);
  return left->cost + (right ? right->cost : 0) + rows;
}

TEST(a_cancelled_planner_plans_again) {
  Host host = host_of(random_graph(1, 100, 3, 0, 1000));
  Query *query = query_of("?a :p0 ?b . ?b :p1 ?c . ?c :p2 ?d . ?d :p0 ?e");
  rdfcard_cancellation *cancellation = NULL;
  rdfcard_planner *planner = NULL;
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  assert_ok(rdfcard_cancellation_new(&cancellation, &last_error));
  const rdfcard_estimate_options estimating = {.size = sizeof estimating,
                                               .cancellation = cancellation};
  const rdfcard_plan_options planning = {.size = sizeof planning,
                                         .cost_model = RDFCARD_COST_CALLBACK,
                                         .cost = cancel_in_cost,
                                         .context = cancellation};
  assert_ok(rdfcard_planner_new(host.estimator, query, &estimating, &planner, &last_error));
  assert_int_equal(rdfcard_planner_best(planner, &planning, &plan, &last_error),
                   RDFCARD_ERR_CANCELLED);
  rdfcard_cancellation_reset(cancellation);
  assert_ok(rdfcard_planner_best(planner, NULL, &plan, &last_error));
  assert_int_equal(plan.pattern_count, 4);
  rdfcard_planner_free(planner);
  rdfcard_cancellation_free(cancellation);
  rdfcard_query_free(query);
  host_free(&host);
}

typedef struct {
  rdfcard_cancellation *cancellation;
  unsigned reports_left;
} Countdown;

static void count_down(void *context, const char *phase, uint64_t done, const char *unit) {
  Countdown *countdown = context;
  (void)phase, (void)done, (void)unit;
  if (!countdown->reports_left--) {
    rdfcard_cancellation_request(countdown->cancellation);
  }
}

TEST(a_build_can_be_cancelled_in_each_phase) {
  static const char *const methods[] = {"split", "typed", "strong"};
  Graph *graph = random_graph(1, 300, 3, 4, 2000);
  Countdown countdown = {0};
  assert_ok(rdfcard_cancellation_new(&countdown.cancellation, &last_error));
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    const rdfcard_build_options options = {.size = sizeof options,
                                           .method = methods[i],
                                           .edges = i < 2 ? 100 : 0,
                                           .progress = count_down,
                                           .context = &countdown,
                                           .cancellation = countdown.cancellation};
    Summary *summary = NULL;
    unsigned reports = 0;
    for (; !summary; reports++) {
      countdown.reports_left = reports;
      rdfcard_cancellation_reset(countdown.cancellation);
      const rdfcard_status status = rdfcard_summary_build(graph, &options, &summary, &last_error);
      assert_int_equal(status,
                       countdown.reports_left > reports ? RDFCARD_ERR_CANCELLED : RDFCARD_OK);
    }
    assert_true(reports > 2);
    rdfcard_summary_close(summary);
  }
  const char *path = source_path("tests/data/version1.ttl");
  const rdfcard_load_options loading = {.size = sizeof loading,
                                        .cancellation = countdown.cancellation};
  Graph *loaded = NULL;
  rdfcard_cancellation_request(countdown.cancellation);
  assert_int_equal(rdfcard_graph_load(&path, 1, &loading, &loaded, &last_error),
                   RDFCARD_ERR_CANCELLED);
  assert_int_equal(rdfcard_summary_build_file(&path, 1, &loading, NULL, NULL, "s.rcs", &last_error),
                   RDFCARD_ERR_CANCELLED);
  assert_null(fopen("s.rcs", "r"));
  rdfcard_cancellation_free(countdown.cancellation);
  rdfcard_graph_close(graph);
}

static volatile sig_atomic_t terminations;

static void on_terminate(int number, siginfo_t *info, void *context) {
  (void)number, (void)info, (void)context;
  terminations = 1;
}

TEST(sigterm_during_a_build_goes_to_the_programs_handler) {
  Graph *graph = random_graph(1, 8000, 1, 0, 16000);
  struct sigaction action = {.sa_sigaction = on_terminate, .sa_flags = SA_SIGINFO | SA_RESTART};
  struct sigaction before;
  timer_t timer;
  assert_int_equal(sigaction(SIGTERM, &action, &before), 0);
  assert_int_equal(
      timer_create(CLOCK_MONOTONIC,
                   &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGTERM},
                   &timer),
      0);
  assert_int_equal(timer_settime(timer, 0, &(struct itimerspec){{0, 500000}, {0, 500000}}, NULL),
                   0);
  Summary *summary = summarize(graph, (rdfcard_build_options){.edges = 200, .threads = 1});
  timer_delete(timer);
  assert_int_equal(sigaction(SIGTERM, &before, &action), 0);
  assert_true(terminations && action.sa_flags & SA_SIGINFO);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_small_stack_gives_an_answer_or_an_error),
      cmocka_unit_test(a_large_stack_takes_the_largest_queries),
      cmocka_unit_test(another_thread_cancels_a_count_or_an_estimate),
      cmocka_unit_test(a_cancelled_planner_plans_again),
      cmocka_unit_test(a_build_can_be_cancelled_in_each_phase),
      cmocka_unit_test(sigterm_during_a_build_goes_to_the_programs_handler),
  };
  return RUN_TESTS(tests);
}
