#include "estimator/from_data/pattern/sampled/draw.h"

typedef struct Pending {
  Stop *stop; /* and its later siblings */
  const struct Pending *rest;
} Pending;

bool stops_want(Stop *first, const bool *wanted) {
  bool any = false;
  for (Stop *stop = first; stop; stop = stop->next_sibling) {
    stop->is_wanted = stops_want(stop->first_child, wanted) || wanted[stop->variable];
    any |= stop->is_wanted;
  }
  return any;
}

static rdfcard_status draw_level(Drawing *drawing, Stop *first, const Pending *rest, double samples,
                                 double weight);

static rdfcard_status draw_pending(Drawing *drawing, Pending pending, double samples,
                                   double weight);

static rdfcard_status draw_values(Drawing *drawing, Stop *stop, const Pending *rest, double samples,
                                  double weight) {
  const Journey *journey = drawing->pass->journey;
  Candidates candidates;
  Choice choice;
  TRY(visit_candidates(drawing->pass, stop, samples, &candidates));
  candidates_choose(&candidates, samples, &drawing->pass->random, &choice);
  drawing->is_exact &= candidates.is_complete && choice.is_complete;
  for (const Candidate *next = candidates.items; next < candidates.items + choice.count; next++) {
    uint64_t repeats = 1;
    TRY(candidates.repeating
            ? reader_matches(journey->reader, candidates.repeating, next->value, &repeats)
            : RDFCARD_OK);
    const double factor = next->expansion / choice_chance(&choice, *next) / (double)MAX(repeats, 1);
    journey->values[stop->variable] = next->value;
    const rdfcard_status status =
        draw_level(drawing, stop->first_child, rest, choice_samples(&choice, *next),
                   saturate(weight * factor));
    journey->values[stop->variable] = NO_VALUE;
    TRY(status);
  }
  return RDFCARD_OK;
}

static rdfcard_status draw_pending(Drawing *drawing, Pending pending, double samples,
                                   double weight) {
  while (pending.stop ? !pending.stop->is_wanted : pending.rest != NULL) {
    pending = pending.stop ? (Pending){pending.stop->next_sibling, pending.rest} : *pending.rest;
  }
  if (!pending.stop) {
    return drawing->emit(drawing->context, weight);
  }
  Arena *arena = drawing->pass->journey->arena;
  const ArenaMark mark = arena_mark(arena);
  const Pending later = {pending.stop->next_sibling, pending.rest};
  const rdfcard_status status = draw_values(drawing, pending.stop, &later, samples, weight);
  arena_release(arena, mark);
  return status;
}

static rdfcard_status draw_level(Drawing *drawing, Stop *first, const Pending *rest, double samples,
                                 double weight) {
  for (Stop *stop = first; stop && weight > 0; stop = stop->next_sibling) {
    Sampled counted = {.count = 1, .is_exact = true};
    TRY(stop->is_wanted ? RDFCARD_OK : visit(drawing->pass, stop, samples, &counted));
    drawing->is_exact &= counted.is_exact;
    weight = saturate(weight * counted.count);
  }
  return weight > 0 ? draw_pending(drawing, (Pending){first, rest}, samples, weight) : RDFCARD_OK;
}

rdfcard_status draw(Drawing *drawing, Stop *first, double samples) {
  return draw_level(drawing, first, NULL, samples, 1);
}
