/* Doubles and floats to and from text, correctly rounded and in any locale. */
#ifndef RDFCARD_RDF_XSD_FLOATING_H
#define RDFCARD_RDF_XSD_FLOATING_H

#include "rdf/xsd/exact_number.h"

/* The number times 10^exponent. */
double floating_of_exact(ExactNumber number, int64_t exponent, bool is_float);

bool floating_parse(Text text, bool is_float, double *value);

/* Both write the fewest digits that read back as the value: as 1.5E3, and as 1500. */
void floating_append_scientific(Buffer *out, double value, bool is_float);
void floating_append_plain(Buffer *out, double value, bool is_float);

#endif
