/* Queries for rdfcard_builder, from words. "(TRIPLE" or "(CALL=<" opens a part and ")" closes it;
 * "?x", ":x" and any other word are a variable, an IRI and a string. */
#ifndef RDFCARD_TESTS_PARTS_H
#define RDFCARD_TESTS_PARTS_H

#include "rdfcard-plan.h"

rdfcard_status build_from_words(const char *words, rdfcard_query **query, rdfcard_error *error);

#endif
