/* With one variable, each class of its terms is looked at: by its kind if that decides, else along
 * its histogram, or by the sample of its texts. Several variables get rows that are made up. */
#include "estimator/from_summary/query/values/selectivity.h"

#include "estimator/from_summary/query/values/imagination.h"

enum {
  COARSE_POINTS = 32,
  FINE_POINTS = 251,
  MOST_TURNS = 6, /* of a condition along a histogram, that are looked for closely */
  HALVINGS = 11,
  FEW_ROWS = 96,
  STEPS_FOR_ROWS = 300 * 1000, /* beyond the few */
  ENOUGH_HITS = 24
};

/* Fit these with `scripts/study --fit`. What a sample lacks is taken to lie this far from one term
 * towards one of the sample, in logarithms. The others are squared log margins. */
static const double RARITY = 0.4;
static const double MARGIN_OF_ONE_HIT = 2.7;
static const double MARGIN_OF_ONE_CELL = 1;
static const double MARGIN_OF_SELECTION = 0.7;

static const char UNSEEN[] = "a value that is rare in the summary's samples";

typedef struct {
  Imagination state;
  const Node *const *conditions;
  size_t count;
  double doubt; /* times the share that it is about */
  double term_ratio;
} Test;

typedef enum {
  VERDICT_FAILS = 1,
  VERDICT_PASSES,
  VERDICT_UNKNOWN
} Verdict;

/* On the current row. If `guessed` is not NULL, it gets the chance that the row passes. */
static rdfcard_status judge(Test *test, Verdict *verdict, double *guessed) {
  const char *cause = NULL;
  double chance = 1;
  for (size_t i = 0; i < test->count && chance > 0; i++) {
    Datum value;
    TRY(imagination_calculate(&test->state, test->conditions[i], &value));
    value = datum_truth(&value);
    cause = value.kind == DATUM_UNKNOWN ? value.cause : cause;
    chance *= value.kind == DATUM_UNKNOWN ? guessed_selectivity(test->conditions[i]) : value.number;
  }
  *verdict = chance == 0 ? VERDICT_FAILS : cause ? VERDICT_UNKNOWN : VERDICT_PASSES;
  if (guessed && *verdict == VERDICT_UNKNOWN) {
    estimation_guess(test->state.work, cause);
  }
  *(guessed ? guessed : &chance) = chance;
  return RDFCARD_OK;
}

static rdfcard_status recall(Test *test, const void *subject, uint64_t **kept) {
  TRY_MEMORY(*kept = map_insert(&test->state.work->verdicts,
                                hash_combine(test->state.signature, (uintptr_t)subject) >> 1));
  return RDFCARD_OK;
}

/* On a specimen, or without one on a term of the stratum whose text is not known. */
static rdfcard_status judge_term(Test *test, const Stratum *stratum, const Specimen *specimen,
                                 Verdict *verdict) {
  Estimation *work = test->state.work;
  Datum *value = &test->state.inputs->value;
  uint64_t *kept = NULL;
  TRY(recall(test,
             specimen         ? specimen->term.bytes
             : stratum->class ? stratum->class->mark.bytes
                              : NULL,
             &kept));
  *verdict = (Verdict)*kept;
  if (!*kept) {
    imagination_clear_row(&test->state);
    TRY(specimen ? datum_of_term(specimen->term, &work->calculator.scratch, value)
                 : stratum_make_term(work, stratum, 0, value));
    TRY(judge(test, verdict, NULL));
    *kept = *verdict;
  }
  return RDFCARD_OK;
}

/* Of a share that so many draws have hit. */
static double doubt_of_hits(double share, double hits) {
  return MARGIN_OF_ONE_HIT * (1 - share) / MAX(hits, 0.5);
}

static bool asks_for_equality(const Test *test) {
  bool asks = false;
  for (size_t i = 0; i < test->count; i++) {
    const Node *condition = test->conditions[i];
    asks |= condition->kind == NODE_CALL &&
            (condition->function == FN_EQUAL || condition->function == FN_SAMETERM ||
             condition->function == FN_IN);
  }
  return asks;
}

/* What no draw has hit lies between one of all terms and one of the draws. */
static Selectivity guess_unseen(Test *test, double terms, double draws) {
  const double range = log(MAX(terms / draws, 1));
  estimation_guess(test->state.work, UNSEEN);
  return (Selectivity){exp(asks_for_equality(test) ? 0 : RARITY * range) / MAX(terms, 2 * draws),
                       range * range / 4, 0};
}

typedef struct {
  double rank;
  double value;
  double passes;
} Point;

/* The stratum is NULL for an aggregate. */
static rdfcard_status judge_point(Test *test, const Stratum *stratum, Point *point) {
  Input *input = test->state.inputs;
  imagination_clear_row(&test->state);
  TRY(stratum ? stratum_make_term(test->state.work, stratum, point->value, &input->value)
              : imagine_input(&test->state, input, point->rank));
  return judge(test, &(Verdict){0}, &point->passes);
}

static Point point_at(const Stratum *stratum, double rank) {
  return (Point){rank, stratum ? class_value_at(stratum->class, rank) : 0, 0};
}

/* The share between two points that passes, where the verdict turns once. */
static rdfcard_status bisect(Test *test, const Stratum *stratum, const Point ends[2],
                             double *share) {
  double low = ends[0].rank;
  double high = ends[1].rank;
  const int halvings = stratum && stratum->share < 0.03 ? HALVINGS / 2 : HALVINGS;
  for (int i = 0; i < halvings && low < high; i++) {
    Point middle = point_at(stratum, (low + high) / 2);
    TRY(judge_point(test, stratum, &middle));
    *(middle.passes == ends[0].passes ? &low : &high) = middle.rank;
  }
  const double turn = (low + high) / 2;
  *share = ends[0].passes * (turn - ends[0].rank) + ends[1].passes * (ends[1].rank - turn);
  return RDFCARD_OK;
}

/* An even grid, and the constants' values, so that a narrow range is not passed over. */
static uint32_t list_points(const Test *test, const Stratum *stratum, Point *points) {
  const uint32_t cells =
      stratum && (stratum->share < 0.03 || stratum->terms < 8) ? COARSE_POINTS / 8 : COARSE_POINTS;
  uint32_t count = 0;
  for (; count <= cells; count++) {
    points[count] = point_at(stratum, (double)count / cells);
  }
  for (uint32_t i = 0; stratum && i < test->state.landmark_count; i++) {
    const double value = test->state.landmarks[i];
    const double middle = (value + test->state.landmarks[i ? i - 1 : 0]) / 2;
    for (int turn = 0; turn < (i ? 2 : 1); turn++) {
      const double own = turn ? middle : value;
      if (own > points[0].value && own < points[count - 1].value) {
        uint32_t place = count++;
        for (; points[place - 1].value > own; place--) {
          points[place] = points[place - 1];
        }
        const double rank = class_rank_of(stratum->class, own);
        points[place] =
            (Point){MIN(MAX(rank, points[place - 1].rank), points[place + 1].rank), own, 0};
      }
    }
  }
  return count;
}

static rdfcard_status scan_finely(Test *test, const Stratum *stratum, double *share) {
  *share = 0;
  for (uint32_t row = 0; row < FINE_POINTS && !estimation_is_late(test->state.work); row++) {
    Point point = point_at(stratum, (row + 0.5) / FINE_POINTS);
    TRY(judge_point(test, stratum, &point));
    *share += point.passes / FINE_POINTS;
  }
  return RDFCARD_OK;
}

/* Whether it may hold here and there along a histogram, as a test of a month or of digits does. */
static bool is_scattered(const Node *node) {
  bool is =
      node->kind == NODE_CALL &&
      (node->function == FN_STR || (node->function >= FN_MONTH && node->function <= FN_SECONDS) ||
       (node->function >= FN_CEIL && node->function <= FN_STRAFTER) || node->function == FN_REGEX);
  FOR_CHILDREN (operand, node) {
    is = is || is_scattered(operand);
  }
  return is;
}

static rdfcard_status scan(Test *test, const Stratum *stratum, double *share) {
  Point points[COARSE_POINTS + 2 * MOST_LANDMARKS + 1];
  const uint32_t count = list_points(test, stratum, points);
  uint32_t turns = 0;
  double lone = 0; /* points that pass between two that fail */
  bool is_plain = true;
  for (uint32_t i = 0; i < count; i++) {
    TRY(judge_point(test, stratum, &points[i]));
    turns += i && points[i].passes != points[i - 1].passes;
    lone += points[i].passes == 1 && (!i || points[i - 1].passes == 0);
  }
  for (size_t i = 0; i < test->count; i++) {
    is_plain = is_plain && !is_scattered(test->conditions[i]);
  }
  if (!is_plain && stratum && stratum->share > 0.1 && stratum->terms > COARSE_POINTS &&
      (turns > MOST_TURNS || (!turns && points[0].passes == 0))) {
    TRY(scan_finely(test, stratum, share));
    *share = *share > 0 ? *share : guess_unseen(test, stratum->terms, FINE_POINTS).share;
    return RDFCARD_OK;
  }
  *share = 0;
  for (const Point *point = points; point + 1 < points + count; point++) {
    double own = (point[1].rank - point->rank) * (point->passes + point[1].passes) / 2;
    TRY(point->passes != point[1].passes && turns <= (is_plain ? 2 * MOST_LANDMARKS : MOST_TURNS)
            ? bisect(test, stratum, point, &own)
            : RDFCARD_OK);
    *share += own;
  }
  *share = stratum ? MIN(MAX(*share, lone / MAX(stratum->terms, 1)), 1) : *share;
  return RDFCARD_OK;
}

static rdfcard_status pass_histogram(Test *test, const Stratum *stratum, double *share) {
  uint64_t *kept = NULL;
  TRY(recall(test, stratum->class, &kept));
  if (!*kept) {
    Point middle = point_at(stratum, 0.5);
    const bool is_minor =
        stratum->share < MINOR_SHARE && test->state.inputs->domain.relations.count > 1;
    TRY(is_minor ? judge_point(test, stratum, &middle) : scan(test, stratum, share));
    *share = is_minor ? middle.passes : *share;
    *kept = key_ascending(*share);
  }
  *share = key_value(*kept);
  const double cells = *share * (stratum->class->quantile_count - 1);
  test->doubt += stratum->share * *share *
                 (MARGIN_OF_ONE_CELL * (1 - *share) / MAX(cells * cells, 1) +
                  doubt_of_hits(*share, MAX(*share * (double)stratum->class->triples, 1)));
  return RDFCARD_OK;
}

/* Sums over the specimens that could be judged. */
typedef struct {
  double draws;
  double hits;
  double weights[2]; /* of all, and of those that pass */
  double tilted[2];  /* the same, in the branch's rows */
  double terms[2];
  double squares; /* of the tilted ones */
} Tally;

static rdfcard_status tally_specimens(Test *test, const bool *is_open, Tally *tally) {
  Domain *domain = &test->state.inputs->domain;
  TRY(domain_add_specimens(test->state.work, domain));
  uint32_t unknown = 0;
  for (const Specimen *own = domain->specimens;
       own && own < domain->specimens + domain->specimen_count && unknown < ENOUGH_HITS &&
       !estimation_is_late(test->state.work);
       own++) {
    Verdict verdict = 0;
    TRY(is_open[own->stratum] ? judge_term(test, NULL, own, &verdict) : RDFCARD_OK);
    unknown += verdict == VERDICT_UNKNOWN;
    for (int passes = 0;
         verdict && verdict != VERDICT_UNKNOWN && passes <= (verdict == VERDICT_PASSES); passes++) {
      *(passes ? &tally->hits : &tally->draws) += 1;
      tally->weights[passes] += own->weight;
      tally->terms[passes] += own->mates * MIN(own->tilt + 0.01, 1);
      tally->tilted[passes] += own->weight * own->tilt;
      tally->squares += passes ? 0 : pow(own->weight * own->tilt, 2);
    }
  }
  *tally = unknown > tally->hits ? (Tally){0} : *tally;
  return RDFCARD_OK;
}

/* The whole sample counts as one more draw from the branch's own buckets. */
static Selectivity conclude_tally(Test *test, const Tally *tally, double terms) {
  const Domain *domain = &test->state.inputs->domain;
  const double draws =
      domain->grain > 0 ? MAX(tally->weights[0] / domain->grain, tally->draws) : terms;
  if (tally->hits == 0) {
    return domain->grain > 0 ? guess_unseen(test, terms, draws) : (Selectivity){0};
  }
  const double overall =
      MIN(tally->weights[1] / tally->weights[0], domain->grain > 0 ? 1 - 0.2 / draws : 1);
  const double prior = MAX(domain->grain * domain->tilt, 1e-12);
  /* The median of what may have given so many hits lies a third of a hit below them. */
  const double median = domain->grain > 0 && overall < 0.5 ? 1 - 1 / (3 * tally->hits) : 1;
  const double share =
      median * MIN((tally->tilted[1] + overall * prior) / (tally->tilted[0] + prior), 1);
  const double effective = pow(tally->tilted[0] + prior, 2) / (tally->squares + prior * prior);
  test->term_ratio = share > 0 ? tally->terms[1] / tally->terms[0] / share : 0;
  if (tally->hits == 1 && tally->weights[1] <= domain->grain * 1.01) {
    return (Selectivity){share, guess_unseen(test, terms, draws).doubt * 4, 0};
  }
  const bool is_whole = domain->grain == 0 && domain->tilt < 1.01;
  return (Selectivity){
      share, is_whole ? 0 : doubt_of_hits(share, MIN(MAX(share * effective, 1), tally->hits)), 0};
}

static rdfcard_status pass_texts(Test *test, const bool *is_open, Selectivity *texts) {
  Input *input = test->state.inputs;
  const Stratum *largest = NULL;
  double terms = 0;
  for (uint32_t i = 0; i < input->domain.stratum_count; i++) {
    const Stratum *own = &input->domain.strata[i];
    terms += is_open[i] ? own->terms : 0;
    largest = is_open[i] && (!largest || own->share > largest->share) ? own : largest;
  }
  Tally tally = {0};
  TRY(largest ? tally_specimens(test, is_open, &tally) : RDFCARD_OK);
  if (tally.draws > 0 || !largest) {
    *texts = largest ? conclude_tally(test, &tally, terms) : *texts;
    return RDFCARD_OK;
  }
  imagination_clear_row(&test->state);
  TRY(stratum_make_term(test->state.work, largest, 0, &input->value));
  return judge(test, &(Verdict){0}, &texts->share);
}

/* A histogram is of a whole relation, and the few rows that a join picks may be unlike the rest. */
static rdfcard_status doubt_selection(Test *test, double share) {
  Estimation *work = test->state.work;
  const Domain *domain = &test->state.inputs->domain;
  const double triples = (double)work->model->summary->relations[*domain->relations.items].triples;
  Refined rows;
  TRY(branch_measure(work, &(Branch){domain->branch->facts, 1, NULL}, &rows));
  const double lift = MAX(MIN(triples / MAX(rows.mean, 1), 1 / share), 1);
  test->doubt += share * MARGIN_OF_SELECTION * pow(log(lift), 2);
  return RDFCARD_OK;
}

static rdfcard_status pass_strata(Test *test, double *share) {
  const Domain *domain = &test->state.inputs->domain;
  bool *is_open = ARENA_ZEROED(&test->state.work->arena, bool, domain->stratum_count);
  TRY_MEMORY(is_open);
  double open = 0;
  bool has_histogram = false;
  for (uint32_t i = 0; i < domain->stratum_count; i++) {
    const Stratum *stratum = &domain->strata[i];
    Verdict verdict = VERDICT_FAILS;
    double passing = 0;
    TRY(stratum_has_histogram(stratum) ? pass_histogram(test, stratum, &passing)
                                       : judge_term(test, stratum, NULL, &verdict));
    *share += stratum->share * (passing + (verdict == VERDICT_PASSES));
    has_histogram |= passing > 0 && passing < 1;
    is_open[i] = verdict == VERDICT_UNKNOWN;
    open += is_open[i] ? stratum->share : 0;
  }
  Selectivity texts = {0};
  TRY(pass_texts(test, is_open, &texts));
  *share += open * texts.share;
  test->doubt += open * texts.share * texts.doubt;
  return has_histogram && *share > 0 ? doubt_selection(test, *share) : RDFCARD_OK;
}

static rdfcard_status try_rows(Test *test, double *share) {
  Imagination *state = &test->state;
  const uint64_t patience = state->work->work + STEPS_FOR_ROWS;
  bool has_text = false;
  double sum = 0;
  double rows = 0;
  for (uint32_t row = 0; row < (state->input_count ? MADE_UP_ROWS : 1); row++) {
    double weight = 1;
    double passing = 0;
    Verdict verdict = VERDICT_FAILS;
    TRY(imagine_row(state, row, &weight));
    TRY(judge(test, &verdict, has_text ? &passing : NULL));
    if (verdict == VERDICT_UNKNOWN && !has_text) {
      has_text = true;
      TRY(imagination_add_text(state));
      TRY(imagine_row(state, row, &weight));
      TRY(judge(test, &verdict, &passing));
    }
    sum += weight * (verdict == VERDICT_PASSES ? 1 : passing);
    rows += weight;
    if ((row >= FEW_ROWS && (sum >= ENOUGH_HITS || state->work->work > patience)) ||
        estimation_is_late(state->work)) {
      break;
    }
  }
  double terms = 1;
  for (uint32_t i = 0; i < state->input_count; i++) {
    const Domain *domain = &state->inputs[i].domain;
    terms = MAX(terms, domain->stratum_count ? domain->strata->terms : 0);
  }
  const Selectivity found = sum == 0 && state->input_count
                                ? guess_unseen(test, terms, rows)
                                : (Selectivity){sum / rows, doubt_of_hits(sum / rows, sum), 0};
  *share = found.share;
  test->doubt = found.share * found.doubt;
  /* The values of one row may well go together. */
  if (state->input_count > 1 && found.share < 0.9) {
    estimation_guess(state->work, "a condition on several variables");
    test->doubt += found.share * MARGIN_OF_SELECTION * pow(log(found.share), 2);
  }
  return RDFCARD_OK;
}

/* Branches whose variables come from the same relations share the result. */
static rdfcard_status pass_rows(Test *test, double *share) {
  Imagination *state = &test->state;
  for (const Input *input = state->inputs; input < state->inputs + state->input_count; input++) {
    state->signature =
        hash_combine(state->signature,
                     input->aggregate ? (uintptr_t)input->aggregate : input->domain.strata->label);
  }
  uint64_t *kept = NULL;
  float found[2];
  TRY(recall(test, NULL, &kept));
  if (!*kept) {
    TRY(try_rows(test, share));
    memcpy(kept, (float[]){(float)*share, (float)test->doubt}, sizeof found);
  }
  memcpy(found, kept, sizeof found);
  *share = found[0];
  test->doubt = found[1];
  return RDFCARD_OK;
}

uint32_t values_find_input(Estimation *work, const Branch *branch, const Node *condition) {
  Imagination state;
  imagination_start(&state, work, branch);
  imagination_add(&state, condition);
  return state.input_count == 1 ? state.inputs->variable : NONE;
}

rdfcard_status values_selectivity(Estimation *work, const Branch *branch,
                                  const Node *const *conditions, size_t count,
                                  Selectivity *selectivity) {
  const ArenaMark mark = arena_mark(&work->arena);
  Test *test = ARENA_ARRAY(&work->arena, Test, 1);
  TRY_MEMORY(test);
  test->conditions = conditions;
  test->count = count;
  test->doubt = test->term_ratio = selectivity->share = 0;
  imagination_start(&test->state, work, branch);
  for (size_t i = 0; i < count; i++) {
    imagination_add(&test->state, conditions[i]);
  }
  TRY(imagination_find_domains(&test->state));
  TRY(test->state.input_count != 1    ? pass_rows(test, &selectivity->share)
      : test->state.inputs->aggregate ? scan(test, NULL, &selectivity->share)
                                      : pass_strata(test, &selectivity->share));
  imagination_clear_row(&test->state);
  selectivity->doubt = selectivity->share > 0 ? test->doubt / selectivity->share : 0;
  selectivity->term_ratio = test->term_ratio;
  arena_release(&work->arena, mark);
  return RDFCARD_OK;
}
