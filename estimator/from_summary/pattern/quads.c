#include "estimator/from_summary/pattern/quads.h"

#include "summary/dataset.h"

typedef struct {
  const Summary *summary;
  const Conjunction *quads;
  Conjunction *made;
  Arena *arena;
  Buffer text;
  rdfcard_error *error;
} Projection;

static rdfcard_status add_constant(Projection *work, Text text, uint32_t *term) {
  Conjunction *made = work->made;
  for (*term = 0; *term < made->constant_count; ++*term) {
    if (text_equal(made->names[*term], text)) {
      return RDFCARD_OK;
    }
  }
  made->names[*term] = (Text){arena_string(work->arena, text.bytes, text.length), text.length};
  TRY_MEMORY(made->names[*term].bytes);
  made->constant_count++;
  const Summary *projection = work->summary->dataset.projection;
  made->constants[*term] = (TermEntry){NONE, NONE};
  return projection
             ? term_table_find(&projection->terms, text, &made->constants[*term], work->error)
             : RDFCARD_OK;
}

/* Empty for a variable. */
static Text predicate_of(const Projection *work, uint32_t atom) {
  const uint32_t predicate = work->quads->atoms[atom].at[PREDICATE];
  return is_constant(work->quads, predicate) ? work->quads->names[predicate] : TEXT("");
}

/* Sets the constants of the triple that says where an atom stands. */
static rdfcard_status name_membership(Projection *work, uint32_t number, Triple *membership) {
  const Quad atom = conjunction_quad(work->quads, number);
  buffer_clear(&work->text);
  membership_append(&work->text, predicate_of(work, number), atom.at[GRAPH] == NONE);
  TRY(buffer_status(&work->text));
  TRY(add_constant(work, buffer_text(&work->text), &membership->at[PREDICATE]));
  return atom.at[GRAPH] == NONE ? add_constant(work, DEFAULT_GRAPH_TERM, &membership->at[OBJECT])
                                : RDFCARD_OK;
}

static double count_memberships(const Projection *work, Triple membership) {
  const Summary *projection = work->summary->dataset.projection;
  const uint32_t bucket = work->made->constants[membership.at[PREDICATE]].bucket;
  const uint32_t relation = bucket == NONE ? NONE : projection->relation_of[bucket];
  return relation == NONE ? 0
                          : (double)projection->relations[relation].triples /
                                projection->relations[relation].pooled;
}

/* Of the atoms with its subject and graph and a constant predicate, the one that stands in the
 * fewest graphs; without any, the atom itself. */
static uint32_t find_leader(const Projection *work, const Triple *memberships, uint32_t atom) {
  const Conjunction *quads = work->quads;
  uint32_t leader = NONE;
  for (uint32_t i = 0; i < quads->atom_count; i++) {
    if (quads->atoms[i].at[SUBJECT] == quads->atoms[atom].at[SUBJECT] &&
        quads->graphs[i] == quads->graphs[atom] && predicate_of(work, i).length &&
        (leader == NONE ||
         count_memberships(work, memberships[i]) < count_memberships(work, memberships[leader]))) {
      leader = i;
    }
  }
  return leader == NONE ? atom : leader;
}

/* Where predicates go their own ways, a named graph's buckets tell more than their cohesion. */
static bool follows_leader(const Projection *work, const Triple *memberships, uint32_t atom,
                           double *factor) {
  const Conjunction *quads = work->quads;
  const Quad own = conjunction_quad(quads, atom);
  const uint32_t leader = own.at[GRAPH] == NONE ? atom : find_leader(work, memberships, atom);
  const Text predicate = predicate_of(work, atom);
  const uint64_t key = cohesion_key(hash_text(predicate_of(work, leader), 0), predicate);
  const double cohesion = dataset_factor(work->summary, key);
  const bool follows = leader != atom && !is_constant(quads, own.at[SUBJECT]) &&
                       (cohesion == 1 || !is_constant(quads, own.at[GRAPH]));
  *factor *= follows ? cohesion : 1;
  /* The cohesion with any predicate counts quads already. */
  if (!follows || predicate.length) {
    const Text membership = work->made->names[memberships[atom].at[PREDICATE]];
    *factor *= dataset_factor(work->summary, hash_text(membership, 0));
  }
  return follows;
}

static rdfcard_status project(Projection *work, bool any_graph, double *factor) {
  const Conjunction *quads = work->quads;
  Conjunction *made = work->made;
  Triple *memberships = ARENA_ARRAY(work->arena, Triple, quads->atom_count);
  TRY_MEMORY(memberships);
  for (uint32_t term = 0; term < quads->constant_count; term++) {
    TRY(add_constant(work, quads->names[term], &made->numbers[term]));
  }
  for (uint32_t i = 0; i < quads->atom_count; i++) {
    const Quad atom = conjunction_quad(quads, i);
    const bool is_anywhere =
        atom.at[GRAPH] == NONE && (any_graph || work->summary->dataset.kind == DEFAULT_UNION);
    memberships[i].at[PREDICATE] = NONE;
    TRY(is_anywhere ? RDFCARD_OK : name_membership(work, i, &memberships[i]));
  }
  made->term_count = made->constant_count;
  for (uint32_t term = quads->constant_count; term < quads->term_count; term++) {
    made->names[made->term_count] = quads->names[term];
    made->numbers[term] = made->term_count++;
  }
  for (uint32_t i = 0; i < quads->atom_count; i++) {
    Quad atom = conjunction_quad(quads, i);
    for (int position = 0; position < quad_width(atom); position++) {
      atom.at[position] = made->numbers[atom.at[position]];
    }
    made->atom_count = triples_add_distinct(made->atoms, made->atom_count, triple_of(atom));
    if (memberships[i].at[PREDICATE] != NONE && !follows_leader(work, memberships, i, factor)) {
      const Triple membership = {
          {atom.at[SUBJECT], memberships[i].at[PREDICATE],
           atom.at[GRAPH] == NONE ? memberships[i].at[OBJECT] : atom.at[GRAPH]}};
      made->atom_count = triples_add_distinct(made->atoms, made->atom_count, membership);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status conjunction_project(const Summary *summary, const Conjunction *quads, bool any_graph,
                                   Arena *arena, Conjunction *projected, double *factor,
                                   rdfcard_error *error) {
  const size_t terms = (size_t)quads->term_count + quads->atom_count + 1;
  *projected = (Conjunction){.atoms = ARENA_ARRAY(arena, Triple, 2 * (size_t)quads->atom_count),
                             .constants = ARENA_ARRAY(arena, TermEntry, terms),
                             .names = ARENA_ARRAY(arena, Text, terms),
                             .numbers = ARENA_ARRAY(arena, uint32_t, quads->term_count)};
  TRY_MEMORY(projected->atoms && projected->constants && projected->names && projected->numbers);
  Projection work = {summary, quads, projected, arena, .error = error};
  *factor = 1;
  const rdfcard_status status = project(&work, any_graph, factor);
  buffer_free(&work.text);
  return status;
}
