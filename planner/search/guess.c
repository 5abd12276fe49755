#include "planner/search/guess.h"

enum {
  MOST_PAIRS = 8 /* that are looked at for one variable */
};

rdfcard_status guesser_start(Guesser *guesser, const Request *request) {
  const size_t patterns = request->planner->whole.atom_count;
  *guesser = (Guesser){request->planner, ARENA_ARRAY(request->arena, double, patterns *patterns)};
  TRY_MEMORY(guesser->shares);
  for (size_t i = 0; i < patterns * patterns; i++) {
    guesser->shares[i] = NAN;
  }
  return RDFCARD_OK;
}

static rdfcard_status estimate_share(const Guesser *guesser, uint32_t a, uint32_t b) {
  const size_t patterns = guesser->planner->whole.atom_count;
  Known known[3];
  const PatternSet sets[] = {set_of(a), set_of(b), set_of(a) | set_of(b)};
  for (size_t i = 0; i < COUNT_OF(sets); i++) {
    TRY(planner_estimate(guesser->planner, sets[i], FIDELITY_SUMMARY, &known[i]));
  }
  guesser->shares[a * patterns + b] = guesser->shares[b * patterns + a] =
      log(MAX(known[2].rows.estimate, 0.1) / MAX(known[0].rows.estimate, 1) /
          MAX(known[1].rows.estimate, 1));
  return RDFCARD_OK;
}

/* The patterns on one side of a shared variable are joined already. So its values are those of the
 * pattern that has fewest, whose pair keeps the largest share. */
static rdfcard_status add_variable(const Guesser *guesser, PatternSet lefts, uint32_t right,
                                   double *logarithm) {
  const double *shares = guesser->shares + (size_t)right * guesser->planner->whole.atom_count;
  double largest = -INFINITY;
  for (uint32_t pairs = 0; lefts && pairs < MOST_PAIRS; lefts &= lefts - 1, pairs++) {
    const uint32_t left = set_first(lefts);
    TRY(isnan(shares[left]) ? estimate_share(guesser, left, right) : RDFCARD_OK);
    largest = MAX(largest, shares[left]);
  }
  *logarithm += largest;
  return RDFCARD_OK;
}

rdfcard_status guess_selectivity(const Guesser *guesser, PatternSet a, PatternSet b,
                                 double *logarithm) {
  const Planner *planner = guesser->planner;
  *logarithm = 0;
  for (PatternSet rest = b; rest; rest &= rest - 1) {
    const uint32_t pattern = set_first(rest);
    const Quad atom = conjunction_quad(&planner->whole, pattern);
    for (int position = 0; position < quad_width(atom); position++) {
      const uint32_t term = atom.at[position];
      if (!is_constant(&planner->whole, term) && (planner->users[term] & a) &&
          !(planner->users[term] & b & ~rest)) {
        TRY(add_variable(guesser, planner->users[term] & a, pattern, logarithm));
      }
    }
  }
  return RDFCARD_OK;
}
