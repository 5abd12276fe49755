/* With q = 1 - p, the central moments of the rate follow from u0 = 1, u1 = 0 and
 *
 *   u(n+1) = -n / (s - n) * ((q - p) u(n) + p q u(n-1)).
 *
 * Orders above s describe more distinct triples than the edge has room for. They cancel out of the
 * result whatever their value, and are taken as 0. */
#include "estimator/from_summary/pattern/expected/blocks/edge_values.h"

#include <float.h>

/* Doubles are done many edges at a time, which the compiler turns into vector instructions. */
enum {
  LANES = 32
};

typedef double Lanes[LANES];

static void fill_variables(const uint32_t *sizes, const Edge *edges, size_t count, uint32_t order,
                           Lanes variables[VARIABLE_COUNT]) {
  Lanes room;
  Lanes weight;
  for (size_t lane = 0; lane < LANES; lane++) {
    const Edge *edge = &edges[MIN(lane, count - 1)];
    weight[lane] = (double)edge->weight;
    room[lane] = 1;
    for (int position = 0; position < POSITIONS; position++) {
      variables[VARIABLE_INVERSE_SIZE + position][lane] = sizes[edge->at[position]];
      room[lane] *= sizes[edge->at[position]];
    }
  }
  Lanes older;
  Lanes latest;
  Lanes absent;
  for (size_t lane = 0; lane < LANES; lane++) {
    variables[VARIABLE_DENSITY][lane] = weight[lane] / room[lane];
    absent[lane] = (room[lane] - weight[lane]) / room[lane];
    older[lane] = 1;
    latest[lane] = 0;
    for (int position = 0; position < POSITIONS; position++) {
      double *size = &variables[VARIABLE_INVERSE_SIZE + position][lane];
      *size = 1 / *size;
    }
  }
  for (uint32_t n = 1; n < order; n++) {
    for (size_t lane = 0; lane < LANES; lane++) {
      const double p = variables[VARIABLE_DENSITY][lane];
      const double q = absent[lane];
      const double left = room[lane] - n;
      const double next = -(double)n / (left > 0 ? left : INFINITY) *
                          ((q - p) * latest[lane] + p * q * older[lane]);
      older[lane] = latest[lane];
      variables[n][lane] = latest[lane] = next;
    }
  }
}

static void evaluate_lanes(const Polynomial *polynomial, Lanes variables[VARIABLE_COUNT],
                           Lanes sum) {
  Lanes magnitude = {0};
  memset(sum, 0, sizeof(Lanes));
  for (uint32_t i = 0; i < polynomial->count; i++) {
    Lanes product;
    for (size_t lane = 0; lane < LANES; lane++) {
      product[lane] = (double)polynomial->terms[i].coefficient;
    }
    for (Nibbles rest = polynomial->terms[i].exponents; rest;) {
      const unsigned variable = (unsigned)__builtin_ctzll(rest) / 4;
      rest -= nibble_unit(variable);
      for (size_t lane = 0; lane < LANES; lane++) {
        product[lane] *= variables[variable][lane];
      }
    }
    for (size_t lane = 0; lane < LANES; lane++) {
      sum[lane] += product[lane];
      magnitude[lane] += fabs(product[lane]);
    }
  }
  /* Many sums are exactly 0, as the variance of an edge's own weight is. Rounding must not turn
   * them into something. */
  for (size_t lane = 0; lane < LANES; lane++) {
    sum[lane] = fabs(sum[lane]) > 4 * DBL_EPSILON * magnitude[lane] ? sum[lane] : 0;
  }
}

static void evaluate_doubles(const uint32_t *sizes, const Polynomial *polynomial, const Edge *edges,
                             size_t count, Number *values) {
  for (size_t start = 0; start < count; start += LANES) {
    Lanes variables[VARIABLE_COUNT];
    Lanes sum;
    fill_variables(sizes, edges + start, count - start, polynomial->order, variables);
    evaluate_lanes(polynomial, variables, sum);
    for (size_t lane = 0; lane < LANES && start + lane < count; lane++) {
      values[start + lane].real = sum[lane];
    }
  }
}

typedef struct {
  mpq_t variables[VARIABLE_COUNT];
  mpq_t room;
  mpq_t skew;   /* q - p */
  mpq_t spread; /* p q */
  mpq_t part;
} ExactEdge;

static void fill_exact_variables(const uint32_t *sizes, const Edge *edge, uint32_t order,
                                 ExactEdge *exact) {
  mpq_t *variables = exact->variables;
  mpq_ptr p = variables[VARIABLE_DENSITY];
  mpq_set_ui(exact->room, 1, 1);
  for (int position = 0; position < POSITIONS; position++) {
    mpq_set_ui(variables[VARIABLE_INVERSE_SIZE + position], 1, sizes[edge->at[position]]);
    mpq_div(exact->room, exact->room, variables[VARIABLE_INVERSE_SIZE + position]);
  }
  mpq_set_ui(p, edge->weight, 1);
  mpq_div(p, p, exact->room);
  mpq_set_ui(exact->skew, 1, 1);
  mpq_sub(exact->skew, exact->skew, p);
  mpq_mul(exact->spread, exact->skew, p);
  mpq_sub(exact->skew, exact->skew, p);
  for (uint32_t n = 1; n < order; n++) {
    mpq_ptr next = variables[n];
    mpq_set_ui(next, n == 1, 1);
    mpq_mul(next, n > 2 ? variables[n - 2] : next, exact->spread);
    if (n > 1) {
      mpq_mul(exact->part, variables[n - 1], exact->skew);
      mpq_add(next, next, exact->part);
    }
    mpq_set_ui(exact->part, 0, 1);
    if (mpq_cmp_ui(exact->room, n, 1) > 0) {
      mpz_set_si(mpq_numref(exact->part), -(long)n);
      mpz_sub_ui(mpq_denref(exact->part), mpq_numref(exact->room), n);
      mpq_canonicalize(exact->part);
    }
    mpq_mul(next, next, exact->part);
  }
}

static void evaluate_rationals(Store *store, const Polynomial *polynomial, const Edge *edges,
                               size_t count, Number *values) {
  ExactEdge exact;
  for (size_t i = 0; i < VARIABLE_COUNT; i++) {
    mpq_init(exact.variables[i]);
  }
  mpq_inits(exact.room, exact.skew, exact.spread, exact.part, NULL);
  for (size_t edge = 0; edge < count; edge++) {
    fill_exact_variables(store->summary->bucket_sizes, &edges[edge], polynomial->order, &exact);
    values[edge] = number_of(store->exact, 0);
    for (uint32_t i = 0; i < polynomial->count; i++) {
      mpq_set_si(exact.part, polynomial->terms[i].coefficient, 1);
      for (Nibbles rest = polynomial->terms[i].exponents; rest;) {
        const unsigned variable = (unsigned)__builtin_ctzll(rest) / 4;
        rest -= nibble_unit(variable);
        mpq_mul(exact.part, exact.part, exact.variables[variable]);
      }
      mpq_add(values[edge].ratio, values[edge].ratio, exact.part);
    }
  }
  mpq_clears(exact.room, exact.skew, exact.spread, exact.part, NULL);
  for (size_t i = 0; i < VARIABLE_COUNT; i++) {
    mpq_clear(exact.variables[i]);
  }
}

bool edge_values(Store *store, const Polynomial *polynomial, uint32_t predicate_exponent,
                 const Edge *edges, size_t count, Number *values) {
  const uint32_t *sizes = store->summary->bucket_sizes;
  const uint64_t per_edge = 12 + (uint64_t)polynomial->count * (2 + polynomial->order) / 4;
  if (!store_charge(store, (count + LANES / 2) * per_edge)) {
    return false;
  }
  if (store->exact) {
    evaluate_rationals(store, polynomial, edges, count, values);
  } else {
    evaluate_doubles(sizes, polynomial, edges, count, values);
  }
  for (size_t i = 0; predicate_exponent && i < count; i++) {
    const Number weight =
        number_power(store->exact, sizes[edges[i].at[PREDICATE]], predicate_exponent);
    values[i] = number_multiply(store->exact, values[i], weight);
  }
  return true;
}
