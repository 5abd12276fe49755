#include "summarizer/dataset/projection.h"

#include "rdf/dataset/dataset.h"
#include "summarizer/dataset/cohesion.h"
#include "summary/dataset.h"

/* The statements of one subject, with one predicate or with any. */
typedef struct {
  double triples; /* distinct ones */
  double in_default;
  double quads;
  U32Vector graphs;
} Group;

typedef struct {
  double statements;
  double joined;
} Tally;

typedef struct {
  const GraphView *view;
  GraphDraft *draft;
  uint32_t next_quad;
  uint32_t subject;
  Quad latest;  /* the terms of the dataset that `numbers` are of */
  Quad numbers; /* in the draft */
  Group of_predicate;
  Group of_subject;
  Buffer membership;
  Interner memberships;
  VECTOR(Tally) tallies; /* by membership */
  Cohesion cohesion;
} Projector;

static rdfcard_status set_term(Projector *work, int position, uint32_t term) {
  const bool is_known = work->latest.at[position] == term;
  work->latest.at[position] = term;
  return is_known ? RDFCARD_OK
                  : interner_add(&work->draft->terms, view_term(work->view, term),
                                 &work->numbers.at[position]);
}

static rdfcard_status set_text(Projector *work, int position, Text text) {
  work->latest.at[position] = NONE;
  return interner_add(&work->draft->terms, text, &work->numbers.at[position]);
}

static rdfcard_status add_triple(Projector *work) {
  GraphDraft *draft = work->draft;
  TRY(set_term(work, SUBJECT, work->subject));
  TRY(VECTOR_PUSH(draft->triples, triple_of(work->numbers)));
  TRY(draft->spill ? draft->spill(draft->spill_context, draft) : RDFCARD_OK);
  if (!draft->triples.count) {
    fill_none(work->latest.at, QUAD_POSITIONS);
  }
  return RDFCARD_OK;
}

static rdfcard_status add_object(Projector *work, uint32_t predicate, uint32_t object) {
  TRY(set_term(work, PREDICATE, predicate));
  TRY(set_term(work, OBJECT, object));
  work->of_predicate.triples++;
  work->of_subject.triples++;
  return add_triple(work);
}

/* Without graphs, it is the default one. */
static rdfcard_status add_memberships(Projector *work, uint32_t predicate, const U32Vector *graphs,
                                      Tally more) {
  uint32_t number = 0;
  buffer_clear(&work->membership);
  membership_append(&work->membership,
                    predicate == NONE ? TEXT("") : view_term(work->view, predicate), !graphs);
  TRY(buffer_status(&work->membership));
  TRY(interner_add(&work->memberships, buffer_text(&work->membership), &number));
  TRY(number == work->tallies.count ? VECTOR_PUSH(work->tallies, (Tally){0}) : RDFCARD_OK);
  work->tallies.items[number].statements += more.statements;
  work->tallies.items[number].joined += more.joined;
  for (size_t i = 0; i < (graphs ? graphs->count : 1); i++) {
    TRY(set_text(work, PREDICATE, buffer_text(&work->membership)));
    TRY(graphs ? set_term(work, OBJECT, graphs->items[i])
               : set_text(work, OBJECT, DEFAULT_GRAPH_TERM));
    TRY(add_triple(work));
  }
  return RDFCARD_OK;
}

static rdfcard_status finish_group(Projector *work, uint32_t predicate, Group *group) {
  U32Vector *graphs = &group->graphs;
  graphs->count = sort_distinct_u32(graphs->items, graphs->count);
  TRY(graphs->count ? add_memberships(work, predicate, graphs,
                                      (Tally){group->quads, group->triples * (double)graphs->count})
                    : RDFCARD_OK);
  TRY(group->in_default > 0 && work->view->graph->dataset.kind == DEFAULT_UNNAMED
          ? add_memberships(work, predicate, NULL, (Tally){group->in_default, group->triples})
          : RDFCARD_OK);
  const PredicateUse use = {predicate, .triples = group->triples, .quads = group->quads};
  TRY(predicate == NONE
          ? cohesion_finish_subject(&work->cohesion)
          : cohesion_add(&work->cohesion, use, (TermList){graphs->items, graphs->count}));
  graphs->count = 0;
  *group = (Group){.graphs = *graphs};
  return RDFCARD_OK;
}

/* The next quad of the subject; all NONE if it has no more. */
static Quad peek(const Projector *work) {
  const Quad none = {{NONE, NONE, NONE, NONE}};
  const Quad next = work->next_quad < work->view->graph->dataset.quad_count
                        ? view_quad(work->view, work->next_quad)
                        : none;
  return next.at[SUBJECT] == work->subject ? next : none;
}

static rdfcard_status note_graph(Group *group, uint32_t graph) {
  const U32Vector *graphs = &group->graphs;
  group->quads++;
  return graphs->count && graphs->items[graphs->count - 1] == graph
             ? RDFCARD_OK
             : VECTOR_PUSH(group->graphs, graph);
}

/* Merges the objects of the default graph, at `ends`, with those of the quads. */
static rdfcard_status project_predicate(Projector *work, uint32_t predicate, Range ends) {
  work->of_predicate.in_default = (double)range_length(ends);
  work->of_subject.in_default += (double)range_length(ends);
  for (Quad quad = peek(work); ends.start < ends.end || quad.at[PREDICATE] == predicate;) {
    const uint32_t own = ends.start < ends.end ? view_end(work->view, ends.start, OUT) : NONE;
    const uint32_t object = MIN(own, quad.at[PREDICATE] == predicate ? quad.at[OBJECT] : NONE);
    ends.start += own == object;
    TRY(add_object(work, predicate, object));
    for (; quad.at[PREDICATE] == predicate && quad.at[OBJECT] == object; quad = peek(work)) {
      TRY(note_graph(&work->of_predicate, quad.at[GRAPH]));
      TRY(note_graph(&work->of_subject, quad.at[GRAPH]));
      work->next_quad++;
    }
  }
  return finish_group(work, predicate, &work->of_predicate);
}

static rdfcard_status project_subjects(Projector *work, KeyedVector *factors) {
  const GraphView *view = work->view;
  for (; work->subject < dataset_term_count(view->graph); work->subject++) {
    Range groups = work->subject < view->graph->term_count ? view_groups(view, work->subject, OUT)
                                                           : (Range){0, 0};
    while (groups.start < groups.end || peek(work).at[PREDICATE] != NONE) {
      const uint32_t own =
          groups.start < groups.end ? view_predicate(view, groups.start, OUT) : NONE;
      const uint32_t predicate = MIN(own, peek(work).at[PREDICATE]);
      TRY(project_predicate(work, predicate,
                            own == predicate ? view_ends(view, groups.start++, OUT)
                                             : (Range){0, 0}));
    }
    TRY(finish_group(work, NONE, &work->of_subject));
  }
  for (uint32_t i = 0; i < work->tallies.count; i++) {
    const Tally *tally = &work->tallies.items[i];
    TRY(tally->statements < tally->joined
            ? VECTOR_PUSH(*factors, (Keyed){hash_text(interner_text(&work->memberships, i), 0),
                                            key_ascending(tally->statements / tally->joined)})
            : RDFCARD_OK);
  }
  return cohesion_list(&work->cohesion, view, factors);
}

rdfcard_status dataset_project(const GraphView *view, GraphDraft *draft, KeyedVector *factors) {
  Projector work = {view, draft, .latest = {{NONE, NONE, NONE, NONE}}};
  draft->kind = DEFAULT_PROJECTION;
  const rdfcard_status status = project_subjects(&work, factors);
  VECTOR_FREE(work.of_predicate.graphs);
  VECTOR_FREE(work.of_subject.graphs);
  buffer_free(&work.membership);
  interner_free(&work.memberships);
  VECTOR_FREE(work.tallies);
  cohesion_free(&work.cohesion);
  return status;
}
