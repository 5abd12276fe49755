/* Rasqal gives wrong answers if the triples of a prepared query are swapped, and Redland takes only
 * text. So both get the text rewritten. */
#include "rdf/query.h"
#include "rdfcard-plan.h"
#include "rdfcard-rasqal.h"

/* Triples and filters, after any BINDs. */
static bool is_flat(const Operator *join) {
  bool flat = true;
  FOR_OPERANDS (operand, join) {
    const Operator *before = operand;
    while (before->kind == OP_EXTEND) {
      before = before->first;
    }
    flat &=
        before == operand ? operand->kind == OP_TRIPLE : before->kind == OP_JOIN && !before->first;
  }
  return flat;
}

/* Rasqal 0.9.33 lets values of one row leak into the next where it joins groups, so its answers
 * then depend on the order of the triples. It also takes * for more variables than the standard
 * does. */
static bool is_safe_to_reorder(const Query *query) {
  const Operator *where = query->select->where;
  bool is_safe = true;
  if (where->first && where->first == where->last && where->first->kind == OP_UNION &&
      !where->filters.first) {
    FOR_OPERANDS (branch, where->first) {
      is_safe &= is_flat(branch);
    }
  } else {
    is_safe = is_flat(where);
  }
  for (uint32_t term = 0; query->select->star && term < query_term_count(query); term++) {
    is_safe &= query_term(query, term).bytes[0] != '?' || variables_have(where->possible, term);
  }
  return is_safe;
}

/* NULL if the query is to run as written. */
static char *reorder(rdfcard_estimator *estimator, const char *text, const unsigned char *base,
                     rdfcard_error *warning) {
  const rdfcard_parse_options options = {.size = sizeof options, .base_iri = (const char *)base};
  rdfcard_query *query = NULL;
  char *ordered = NULL;
  if (rdfcard_query_parse(text, text ? strlen(text) : 0, &options, &query, warning) == RDFCARD_OK) {
    if (is_safe_to_reorder(query)) {
      (void)rdfcard_query_reorder(estimator, query, NULL, NULL, &ordered, warning);
    } else if (warning) {
      *warning = (rdfcard_error){
          RDFCARD_ERR_UNSUPPORTED,
          .message = "Rasqal's answers to this query may depend on its order, so that is kept"};
    }
  }
  rdfcard_query_free(query);
  return ordered;
}

int rdfcard_rasqal_prepare(rdfcard_estimator *estimator, rasqal_query *query, const char *text,
                           raptor_uri *base, rdfcard_error *warning) {
  char *ordered = reorder(estimator, text, base ? raptor_uri_as_string(base) : NULL, warning);
  const int failed =
      rasqal_query_prepare(query, (const unsigned char *)(ordered ? ordered : text), base);
  rdfcard_string_free(ordered);
  return failed;
}

librdf_query *rdfcard_redland_new_query(rdfcard_estimator *estimator, librdf_world *world,
                                        const char *text, librdf_uri *base,
                                        rdfcard_error *warning) {
  char *ordered = reorder(estimator, text, base ? librdf_uri_as_string(base) : NULL, warning);
  librdf_query *query = librdf_new_query(world, "sparql11-query", NULL,
                                         (const unsigned char *)(ordered ? ordered : text), base);
  rdfcard_string_free(ordered);
  return query;
}
