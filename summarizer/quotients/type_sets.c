/* Groups typed nodes by their classes, or by what those come to in the hierarchy. */
#include "summarizer/quotients/hierarchy.h"
#include "summarizer/quotients/quotients.h"

#include <inttypes.h>

typedef struct {
  Quotient *quotient;
  TypeGrouping grouping;
  Hierarchy hierarchy;
  Interner stated;    /* sets of classes */
  U32Vector group_of; /* by stated set */
  Interner groups;
  U32Vector classes;
  uint64_t unplaced; /* nodes without a single lowest branching type */
  uint32_t first_unplaced;
} TypeGrouper;

static Text key_of(TermList classes) {
  return (Text){(const char *)classes.items, classes.count * sizeof *classes.items};
}

static rdfcard_status add_group(TypeGrouper *work, TermList stated) {
  U32Vector *classes = &work->classes;
  uint32_t group = 0;
  TRY(VECTOR_RESERVE(*classes, stated.count));
  memcpy(classes->items, stated.items, key_of(stated).length);
  classes->count = stated.count;
  TRY(work->grouping == TYPES_MOST_GENERAL ? hierarchy_most_general(&work->hierarchy, classes)
                                           : RDFCARD_OK);
  TRY(work->grouping == TYPES_LOWEST_BRANCHING
          ? hierarchy_lowest_branching(&work->hierarchy, classes)
          : RDFCARD_OK);
  TRY(interner_add(&work->groups, key_of((TermList){classes->items, classes->count}), &group));
  return VECTOR_PUSH(work->group_of, group);
}

static rdfcard_status close_typed_nodes(TypeGrouper *work) {
  const Graph *graph = work->quotient->graph;
  Buckets *buckets = work->quotient->buckets;
  const uint32_t type = work->quotient->words.terms[WORD_TYPE];
  const TermList nodes = graph_members(graph, type, OUT);
  TRY(work->grouping == TYPES_EXACT ? RDFCARD_OK : hierarchy_build(graph, &work->hierarchy));
  for (const uint32_t *node = nodes.items; node < nodes.items + nodes.count; node++) {
    if (buckets->bucket_of[*node] != NONE) {
      continue;
    }
    const TermList classes = graph_neighbours(graph, *node, type, OUT);
    uint32_t set = 0;
    TRY(interner_add(&work->stated, key_of(classes), &set));
    TRY(set >= work->group_of.count ? add_group(work, classes) : RDFCARD_OK);
    const uint32_t group = work->group_of.items[set];
    buckets->bucket_of[*node] = buckets->count + group;
    if (work->grouping == TYPES_LOWEST_BRANCHING &&
        interner_text(&work->groups, group).length > sizeof(uint32_t)) {
      work->first_unplaced = work->unplaced++ ? work->first_unplaced : *node;
    }
  }
  buckets->count += interner_count(&work->groups);
  return RDFCARD_OK;
}

rdfcard_status group_by_types(Quotient *quotient, TypeGrouping grouping) {
  TypeGrouper work = {quotient, .grouping = grouping};
  const rdfcard_status status = close_typed_nodes(&work);
  if (work.unplaced) {
    build_note(quotient->build,
               "nodes with several lowest branching types are grouped by the set of them: %" PRIu64
               ", first %.*s",
               work.unplaced, TEXT_EXCERPT(graph_term(quotient->graph, work.first_unplaced)));
  }
  hierarchy_free(&work.hierarchy);
  interner_free(&work.stated);
  interner_free(&work.groups);
  VECTOR_FREE(work.group_of);
  VECTOR_FREE(work.classes);
  return status;
}
