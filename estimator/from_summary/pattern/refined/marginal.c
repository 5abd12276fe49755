#include "estimator/from_summary/pattern/refined/marginal.h"

#include "base/thinning.h"
#include "estimator/from_summary/pattern/model/propagate.h"

void marginal_normalize(Marginal *marginal) {
  double total = 0;
  for (uint32_t i = 0; i < marginal->count; i++) {
    total += marginal->shares[i];
  }
  uint32_t kept = 0;
  for (uint32_t i = 0; i < marginal->count && total > 0; i++) {
    marginal->items[kept] = marginal->items[i];
    marginal->shares[kept] = marginal->shares[i] / total;
    kept += marginal->shares[kept] > 0;
  }
  marginal->count = kept;
}

void marginal_thin(Marginal *marginal, uint32_t wanted) {
  if (marginal->count > wanted + 1) {
    double total = 0;
    for (uint32_t i = 0; i < marginal->count; i++) {
      total += sqrt(marginal->shares[i]);
    }
    Thinning thinning = {total / wanted, 0, total / wanted / 2};
    for (uint32_t i = 0; i < marginal->count; i++) {
      marginal->shares[i] *= thinning_take(&thinning, sqrt(marginal->shares[i]));
    }
    marginal_normalize(marginal);
  }
}

static rdfcard_status propagate_to(Model *model, const QueryGraph *graph, uint32_t root,
                                   Message *message) {
  Propagation propagation;
  TRY(propagation_start(&propagation, model, graph));
  uint32_t *queue = ARENA_ARRAY(&model->arena, uint32_t, model->query->term_count);
  bool *is_placed = ARENA_ZEROED(&model->arena, bool, model->query->term_count);
  TRY_MEMORY(queue && is_placed);
  is_placed[queue[0] = root] = true;
  for (uint32_t i = 0, count = 1; i < count; i++) {
    FOR_HALF_EDGES (half, &propagation.vertices[queue[i]]) {
      if (half->role == HALF_OPEN && !is_placed[half->far]) {
        is_placed[queue[count++] = half->far] = true;
        half_adopt(half);
      }
    }
  }
  TRY(propagation.vertices[root].degree ? propagate(&propagation, root) : RDFCARD_OK);
  *message = propagation.vertices[root].message;
  return RDFCARD_OK;
}

rdfcard_status marginal_of_node(Model *model, const QueryGraph *graph, uint32_t term, Arena *arena,
                                Marginal *marginal) {
  Message message = {0};
  if (is_constant(model->query, term)) {
    TRY_MEMORY(message.contributions =
                   ARENA_COPY(&model->arena, Contribution, &((Contribution){1, 1}), 1));
    message.buckets = &model->query->constants[term].bucket;
    message.count = 1;
  } else {
    TRY(propagate_to(model, graph, term, &message));
  }
  *marginal = (Marginal){message.count, ARENA_ARRAY(arena, uint32_t, message.count),
                         ARENA_ARRAY(arena, double, message.count)};
  TRY_MEMORY(marginal->items && marginal->shares);
  for (uint32_t i = 0; i < message.count; i++) {
    marginal->items[i] = message.buckets[i];
    marginal->shares[i] =
        message.contributions[i].count * model->summary->bucket_sizes[message.buckets[i]];
  }
  marginal_normalize(marginal);
  return RDFCARD_OK;
}
