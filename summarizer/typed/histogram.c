#include "summarizer/typed/histogram.h"

#include "rdf/term.h"

#include <math.h>

uint32_t histogram_bin_count(const uint32_t *degrees, size_t count) {
  const double range = degrees[count - 1] - degrees[0];
  const uint32_t spread = degrees[count * 3 / 4] - degrees[count / 4];
  if (range == 0) {
    return 1;
  }
  /* The rule is undefined when the middle half has one degree; Sturges' rule stands in. */
  const double bins =
      spread > 0 ? range * cbrt((double)count) / (2.0 * spread) : log2((double)count) + 1;
  return (uint32_t)fmin(ceil(bins - 1e-9), (double)count);
}

uint32_t histogram_bin(const uint32_t *degrees, size_t count, uint32_t bins, uint32_t degree) {
  const size_t depth = (count + bins - 1) / bins;
  return (uint32_t)(lower_bound_u32(degrees, count, degree) / depth) + 1;
}

static rdfcard_status apply_rules(const Build *build, Direction direction, uint32_t *bin_counts) {
  const Graph *graph = build->graph;
  const rdfcard_direction other = direction == OUT ? RDFCARD_DIRECTION_IN : RDFCARD_DIRECTION_OUT;
  for (size_t i = 0; i < build->options.histogram_rule_count; i++) {
    const rdfcard_histogram_rule *rule = &build->options.histogram_rules[i];
    uint32_t first = 0;
    uint32_t end = graph->predicate_count;
    if (rule->predicate) {
      Buffer term = {0};
      term_append_iri(&term, text_of(rule->predicate));
      first = graph_predicate_rank(graph, graph_find_term(graph, buffer_text(&term)));
      end = first + 1;
      const rdfcard_status status = buffer_status(&term);
      buffer_free(&term);
      TRY(status);
    }
    if (first == NONE) {
      return FAIL(build->error, RDFCARD_ERR_ARGUMENT,
                  "a histogram is set for <%s>, which is no predicate of the graph",
                  rule->predicate);
    }
    for (uint32_t rank = first; rank < end && rule->direction != other; rank++) {
      bin_counts[rank] = rule->bins;
    }
  }
  return RDFCARD_OK;
}

/* `degrees` and `next` are scratch space, by group and by rank. */
static void assign_bins(const Graph *graph, const Adjacency *side, uint32_t *bin_counts,
                        uint32_t *degrees, uint64_t *next, uint32_t *bins) {
  memcpy(next, side->first_member, graph->predicate_count * sizeof *next);
  for (uint64_t group = 0; group < side->group_count; group++) {
    bins[group] = graph_predicate_rank(graph, side->predicates[group]);
    degrees[next[bins[group]]++] = (uint32_t)group_neighbours(side, group).count;
  }
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    uint32_t *own = degrees + side->first_member[rank];
    const size_t count = side->first_member[rank + 1] - side->first_member[rank];
    sort_u32(own, count);
    bin_counts[rank] = bin_counts[rank] ? bin_counts[rank] : histogram_bin_count(own, count);
  }
  for (uint64_t group = 0; group < side->group_count; group++) {
    const uint64_t *range = &side->first_member[bins[group]];
    bins[group] = histogram_bin(degrees + range[0], range[1] - range[0], bin_counts[bins[group]],
                                (uint32_t)group_neighbours(side, group).count);
  }
}

rdfcard_status histogram_bins_by_group(const Build *build, Direction direction, uint32_t **bins) {
  const Graph *graph = build->graph;
  const Adjacency *side = &graph->sides[direction];
  uint32_t *bin_counts = NEW_ZEROED(uint32_t, graph->predicate_count);
  uint64_t *next = NEW_ARRAY(uint64_t, graph->predicate_count);
  uint32_t *degrees = NEW_ZEROED(uint32_t, side->group_count);
  *bins = NEW_ARRAY(uint32_t, side->group_count);
  const rdfcard_status status = bin_counts && next && degrees && *bins
                                    ? apply_rules(build, direction, bin_counts)
                                    : RDFCARD_ERR_MEMORY;
  if (status == RDFCARD_OK) {
    assign_bins(graph, side, bin_counts, degrees, next, *bins);
  }
  free(bin_counts);
  free(next);
  free(degrees);
  return status;
}
