#include "estimator/from_data/pattern/sampled/draw.h"

typedef struct Pending {
  OrderNode *node; /* and its later siblings */
  const struct Pending *rest;
} Pending;

bool nodes_want(OrderNode *first, const bool *wanted) {
  bool any = false;
  for (OrderNode *node = first; node; node = node->next_sibling) {
    node->is_wanted = nodes_want(node->first_child, wanted) || wanted[node->variable];
    any |= node->is_wanted;
  }
  return any;
}

static rdfcard_status draw_level(Drawing *drawing, OrderNode *first, const Pending *rest,
                                 double samples, double weight);

static rdfcard_status draw_pending(Drawing *drawing, Pending pending, double samples,
                                   double weight);

static rdfcard_status draw_values(Drawing *drawing, OrderNode *node, const Pending *rest,
                                  double samples, double weight) {
  const Search *search = drawing->pass->search;
  Candidates candidates;
  Choice choice;
  TRY(visit_candidates(drawing->pass, node, samples, &candidates));
  candidates_choose(&candidates, samples, &drawing->pass->random, &choice);
  drawing->is_exact &= candidates.is_complete && choice.is_complete;
  for (const Candidate *next = candidates.items; next < candidates.items + choice.count; next++) {
    uint64_t repeats = 1;
    TRY(candidates.repeating
            ? reader_matches(search->reader, candidates.repeating, next->value, &repeats)
            : RDFCARD_OK);
    const double factor = next->expansion / choice_chance(&choice, *next) / (double)MAX(repeats, 1);
    search->values[node->variable] = next->value;
    const rdfcard_status status =
        draw_level(drawing, node->first_child, rest, choice_samples(&choice, *next),
                   saturate(weight * factor));
    search->values[node->variable] = NO_VALUE;
    TRY(status);
  }
  return RDFCARD_OK;
}

static rdfcard_status draw_pending(Drawing *drawing, Pending pending, double samples,
                                   double weight) {
  while (pending.node ? !pending.node->is_wanted : pending.rest != NULL) {
    pending = pending.node ? (Pending){pending.node->next_sibling, pending.rest} : *pending.rest;
  }
  if (!pending.node) {
    return drawing->emit(drawing->context, weight);
  }
  Arena *arena = drawing->pass->search->arena;
  const ArenaMark mark = arena_mark(arena);
  const Pending later = {pending.node->next_sibling, pending.rest};
  const rdfcard_status status = draw_values(drawing, pending.node, &later, samples, weight);
  arena_release(arena, mark);
  return status;
}

static rdfcard_status draw_level(Drawing *drawing, OrderNode *first, const Pending *rest,
                                 double samples, double weight) {
  for (OrderNode *node = first; node && weight > 0; node = node->next_sibling) {
    Sampled counted = {.count = 1, .is_exact = true};
    TRY(node->is_wanted ? RDFCARD_OK : visit(drawing->pass, node, samples, &counted));
    drawing->is_exact &= counted.is_exact;
    weight = saturate(weight * counted.count);
  }
  return weight > 0 ? draw_pending(drawing, (Pending){first, rest}, samples, weight) : RDFCARD_OK;
}

rdfcard_status draw(Drawing *drawing, OrderNode *first, double samples) {
  return draw_level(drawing, first, NULL, samples, 1);
}
