/* Writes parts of a parsed query with its own prefixes. */
#ifndef RDFCARD_PLANNER_TEXT_SPELL_H
#define RDFCARD_PLANNER_TEXT_SPELL_H

#include "rdf/query.h"

typedef struct {
  const Query *query;
  size_t longest_label; /* of the query's own blank nodes */
} Speller;

Speller speller_of(const Query *query);

void spell_query_term(const Speller *speller, uint32_t term, int position, Buffer *out);

/* A triple, or an operator that stands for a path, without a dot. */
void spell_statement(const Speller *speller, const Operator *op, Buffer *out);

#endif
