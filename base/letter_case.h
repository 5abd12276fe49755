/* Unicode's default mappings of case, by which one letter may become several. */
#ifndef RDFCARD_BASE_LETTER_CASE_H
#define RDFCARD_BASE_LETTER_CASE_H

#include "base/buffer.h"

/* Bytes that are not UTF-8 stay as they are. */
void append_upper_case(Buffer *out, Text text);
void append_lower_case(Buffer *out, Text text);

#endif
