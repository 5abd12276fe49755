/* Serves the reader for the lists that come from named graphs. Such a list has a term once for each
 * of its quads. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUAD_READER_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUAD_READER_H

#include "estimator/from_data/source.h"

static inline rdfcard_status from_callback(const Reader *reader, const char *name,
                                           rdfcard_status status) {
  if (status != RDFCARD_OK) {
    return FAIL(reader->error, RDFCARD_ERR_IO, "the source's %s failed: %s", name,
                rdfcard_status_describe(status));
  }
  return RDFCARD_OK;
}

rdfcard_status quads_count(Reader *reader, const ValueList *list, uint64_t *count);

rdfcard_status quads_open(Reader *reader, ValueList *list);
rdfcard_status quads_fetch(Reader *reader, const ValueList *list, uint64_t *places, size_t count);

#endif
