#include "estimator/from_data/pattern/sampled/rounds.h"

enum {
  QUICK_COST = 60, /* in a variable order's units: a search this small is tried unguided */
  QUICK_STEPS = 70000,
  FIRST_SAMPLES = 32,
  MOST_GROWTH = 5,
  SPARE_PERCENT = 70, /* of the work that is left, what a round may be planned to take */
};

/* With a tenth of the work, this relative standard error is good enough. It grows with the
 * square root of the work spent, so that time goes to the queries that need it most. */
static const double GOOD_ERROR = 0.04;
static const double GOOD_ERROR_SHARE = 0.1;

/* A variable order with a larger error after its share of the work has rivals tried. */
static const double HOPELESS_ERROR = 0.5;
static const double TRIAL_SHARE = 0.08;

typedef struct {
  OrderNode *root;
  Sampled mean; /* of its rounds, weighted by their samples */
  double samples;
  double steps;
  bool has_tried_counting;
  bool is_cut; /* its last turn ended for lack of work */
} Series;

typedef struct {
  Pass *pass;
  uint64_t start;
  double usual_work; /* never past the deadline */
  Buffer *explanation;
} Runner;

static double relative_error(const Sampled *sampled) {
  if (sampled->is_exact) {
    return 0;
  }
  return sampled->count > 0 ? MIN(sqrt(sampled->variance) / sampled->count, 1) : 2;
}

static void print_nodes(const Conjunction *query, const OrderNode *node, Buffer *out) {
  buffer_printf(out, " %.*s", TEXT_EXCERPT(conjunction_name(query, node->variable)));
  for (const OrderNode *child = node->first_child; child; child = child->next_sibling) {
    const bool branches = node->first_child->next_sibling && child->first_child;
    buffer_printf(out, branches ? " (" : "");
    print_nodes(query, child, out);
    buffer_printf(out, branches ? " )" : "");
  }
}

static void explain_round(const Runner *runner, const OrderNode *root, double samples,
                          const Sampled *found) {
  Buffer *out = runner->explanation;
  if (!found) {
    buffer_printf(out, "  %12s  given up as too long", "");
  } else if (found->is_exact) {
    buffer_printf(out, "  %12.6g  counted", found->count);
  } else {
    buffer_printf(out, "  %12.6g  give or take %.2g, from %.0f samples", found->count,
                  sqrt(found->variance), samples);
  }
  buffer_printf(out, ", in the order");
  print_nodes(runner->pass->search->query, root, out);
  buffer_printf(out, "\n");
}

static void merge(Series *series, const Sampled *found, double samples) {
  Sampled *mean = &series->mean;
  /* A larger round gains more than its size, as it enumerates more. */
  const double share = samples * samples / (samples * samples + series->samples * series->samples);
  mean->count = mean->count * (1 - share) + found->count * share;
  mean->variance = mean->variance * (1 - share) * (1 - share) + found->variance * share * share;
  mean->cost = mean->cost * (1 - share) + found->cost * share;
  mean->seen = MAX(mean->seen, found->seen);
  series->samples += samples;
}

/* A round that would take more than `steps` is dropped. */
static rdfcard_status run_round(const Runner *runner, Series *series, double samples, double steps,
                                bool *finished) {
  Pass pass = *runner->pass;
  const Reader *reader = pass.search->reader;
  const uint64_t before = reader->work;
  pass.deadline =
      (double)before + steps < (double)pass.deadline ? before + (uint64_t)steps : pass.deadline;
  Sampled found = {0};
  const rdfcard_status status = visit(&pass, series->root, samples, &found);
  runner->pass->random = pass.random;
  *finished = status == RDFCARD_OK;
  TRY(status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status);
  if (*finished && found.is_exact) {
    series->mean = found;
  } else if (*finished) {
    merge(series, &found, samples);
    series->steps += (double)(reader->work - before);
  }
  if (runner->explanation) {
    explain_round(runner, series->root, samples, *finished ? &found : NULL);
  }
  return RDFCARD_OK;
}

/* Goes on until the series is precise enough, or the runner has spent `allowed` steps in all. */
static rdfcard_status continue_series(const Runner *runner, Series *series, double allowed) {
  const Reader *reader = runner->pass->search->reader;
  const double limit = (double)(runner->pass->deadline - runner->start);
  series->is_cut = series->samples == 0 && !series->mean.is_exact;
  while (!series->mean.is_exact && !series->is_cut) {
    const double spent = (double)(reader->work - runner->start);
    const double good =
        MIN(GOOD_ERROR * sqrt(spent / runner->usual_work / GOOD_ERROR_SHARE), IMPRECISE_ERROR);
    const double error = relative_error(&series->mean);
    const double room = (allowed - spent) * SPARE_PERCENT / 100;
    const double steps = MIN(series->steps * MIN(MAX(error / good, 1.5), MOST_GROWTH), room);
    const bool is_done = error <= good && series->samples > FIRST_SAMPLES;
    bool finished = true;
    if (!series->has_tried_counting &&
        series->mean.cost <= MIN(is_done ? spent / 2 : 2 * steps, room)) {
      series->has_tried_counting = true;
      TRY(run_round(runner, series, INFINITY,
                    MIN(3 * series->mean.cost + QUICK_STEPS, (limit - spent) / 2), &finished));
    } else if (is_done) {
      break;
    } else if (steps < series->steps / 3) {
      series->is_cut = true;
    } else {
      TRY(run_round(runner, series, series->samples * steps / series->steps, INFINITY, &finished));
      series->is_cut = !finished;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status try_order(const Runner *runner, OrderNode *root, Series *series) {
  const uint64_t *work = &runner->pass->search->reader->work;
  const uint64_t deadline = runner->pass->deadline;
  bool finished = false;
  *series = (Series){.root = root};
  TRY(order_guide(runner->pass->search, root));
  for (int samples = FIRST_SAMPLES; samples && !finished && *work < deadline;
       samples /= MOST_GROWTH) {
    TRY(run_round(runner, series, samples, (double)(deadline - *work) / 2, &finished));
  }
  return continue_series(runner, series,
                         (double)(*work - runner->start) + TRIAL_SHARE * runner->usual_work);
}

/* By the error for equal work; if neither is of any use yet, by the size of the search. */
static bool is_better(const Series *a, const Series *b) {
  if (a->mean.is_exact || a->samples == 0 || b->samples == 0) {
    return a->mean.is_exact || a->samples > 0;
  }
  const double error_a = relative_error(&a->mean);
  const double error_b = relative_error(&b->mean);
  if (error_a > 1 || error_b > 1) {
    return error_a < error_b || (error_a == error_b && a->mean.cost < b->mean.cost);
  }
  return error_a * error_a * a->steps < error_b * error_b * b->steps / 2;
}

static rdfcard_status choose_series(const Runner *runner, const VariableOrders *orders,
                                    Series *best) {
  const double limit = (double)(runner->pass->deadline - runner->start);
  TRY(try_order(runner, orders->roots[0], best));
  for (uint32_t i = 1; i < orders->count && relative_error(&best->mean) > HOPELESS_ERROR; i++) {
    const double left = limit - (double)(runner->pass->search->reader->work - runner->start);
    if (left < limit / 2 || (best->samples > 0 && best->mean.cost < left / 2)) {
      break;
    }
    Series other;
    TRY(try_order(runner, orders->roots[i], &other));
    const double seen = MAX(best->mean.seen, other.mean.seen);
    *best = is_better(&other, best) ? other : *best;
    best->mean.seen = seen;
  }
  return RDFCARD_OK;
}

rdfcard_status rounds_run(Pass *pass, const VariableOrders *orders, Buffer *explanation,
                          PartEstimate *result) {
  const uint64_t start = MIN(pass->search->reader->work, pass->deadline);
  const Runner runner = {pass, start, MIN(pass->usual_work, (double)(pass->deadline - start)),
                         explanation};
  Series series = {.root = orders->roots[0]};
  bool finished = false;
  *result = (PartEstimate){0};
  if (series.root->cost <= QUICK_COST) {
    TRY(run_round(&runner, &series, INFINITY, QUICK_STEPS, &finished));
  }
  if (!finished) {
    TRY(choose_series(&runner, orders, &series));
    TRY(continue_series(&runner, &series, (double)(pass->deadline - runner.start)));
  }
  result->found = series.mean;
  result->is_cut = series.is_cut && relative_error(&series.mean) > IMPRECISE_ERROR;
  result->explored = series.mean.is_exact ? 1 : MIN(series.steps / (series.mean.cost + 1), 1);
  return RDFCARD_OK;
}
