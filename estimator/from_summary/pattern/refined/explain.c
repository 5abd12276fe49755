#include "estimator/from_summary/pattern/refined/explain.h"

static const char *const DETAIL_WORDS[DETAIL_COUNT] = {
    "the average of the constant's bucket", "the constant's own degree",
    "the constant's own degree, with its neighbours' buckets"};

rdfcard_status explain_patterns(Model *model, const QueryGraph *graph, Buffer *out) {
  const Conjunction *query = model->query;
  buffer_printf(out, "Triples for each pattern:\n");
  FOR_QUERY_EDGES (query_edge, graph) {
    const Direction from = is_constant(query, query_edge->ends[OUT]) ? OUT : IN;
    const Neighbours *known = NULL;
    if (is_constant(query, query_edge->ends[from])) {
      TRY(model_neighbours(model, query_edge->ends[from], label_of(query_edge->relation, from),
                           &known));
    }
    buffer_printf(out, "  %10.6g  ", known ? known->degree : edge_triples(model, query_edge));
    conjunction_print_atom(query, (uint32_t)(query_edge - graph->edges), out);
    buffer_printf(out, known ? "  (%s)\n" : "%s\n", known ? DETAIL_WORDS[known->detail] : "");
  }

  return RDFCARD_OK;
}

void explain_case(const Model *model, const Cases *cases, uint32_t index, const Evaluation *found,
                  const Closing *closing, Buffer *out) {
  buffer_printf(out, "%s  %10.6g  ",
                index ? "" : "Answers, from the buckets' weights and degrees:\n",
                found->contribution.count);
  if (!index) {
    buffer_printf(out, cases->count > 1 ? "where none of the following holds" : "on average");
  }
  for (const char *word = "where "; index; index = cases->items[index].parent, word = ", ") {
    const uint32_t *joined = cases->items[index].joined;
    buffer_printf(out, "%s%.*s = %.*s", word,
                  TEXT_EXCERPT(conjunction_name(model->query, joined[1])),
                  TEXT_EXCERPT(conjunction_name(model->query, joined[0])));
  }
  buffer_printf(out, "\n");
  if (closing->lift > 1.005) {
    buffer_printf(out, "  %10s  times %.3g, as the graph has that many more such cycles\n", "",
                  closing->lift);
  }
  if (found->skew.kept < 0.995) {
    buffer_printf(out, "  %10s  times %.3g, as the rest comes from unlikely meetings with hubs\n",
                  "", found->skew.kept);
  }
}

void explain_images(const ImageCount *found, Buffer *out) {
  buffer_printf(out,
                "Answers, from the buckets' weights and degrees:\n"
                "  %10.6g  on average, from beams of up to %u ways to place the variables\n",
                found->mean, found->images);
  if (found->is_lost) {
    buffer_printf(out, "  %10s  none of which fitted all patterns, so this is rough\n", "");
  }
}

void explain_condition(const Refined *result, Buffer *out) {
  if (result->estimate > 0 && result->ways < 0.995) {
    buffer_printf(out,
                  "By chance there would be an answer with probability %.3g. The estimate\n"
                  "assumes that there is one, which makes %.6g of %.6g.\n",
                  result->ways, result->estimate, result->mean);
  }
}

void explain_result(const Refined *result, Buffer *out) {
  if (result->estimate == 0) {
    buffer_printf(out, "No terms can match all patterns together, so there is no answer.\n");
  }
  explain_condition(result, out);
}
