#include "estimator/conjunction.h"

#include "base/union_find.h"

static rdfcard_status number_term(const Summary *summary, const Query *query, uint32_t term,
                                  Conjunction *conjunction, rdfcard_error *error) {
  const Text name = term < query_term_count(query) ? query_term(query, term) : TEXT("_:step");
  if (name.bytes[0] != '?' && name.bytes[0] != '_') {
    TermEntry *entry = &conjunction->constants[conjunction->constant_count++];
    *entry = (TermEntry){NONE, NONE};
    TRY(summary ? term_table_find(&summary->terms, name, entry, error) : RDFCARD_OK);
  }
  conjunction->names[conjunction->term_count] = term_as_written(name);
  conjunction->numbers[term] = conjunction->term_count++;
  return RDFCARD_OK;
}

/* `numbers` has its terms. A repeat is left out. */
static void add_atom(Conjunction *conjunction, Quad pattern) {
  for (int position = 0; position < quad_width(pattern); position++) {
    pattern.at[position] = conjunction->numbers[pattern.at[position]];
  }
  for (uint32_t i = 0; i < conjunction->atom_count; i++) {
    if (triple_equal(conjunction->atoms[i], triple_of(pattern)) &&
        (!conjunction->graphs || conjunction->graphs[i] == pattern.at[GRAPH])) {
      return;
    }
  }
  if (conjunction->graphs) {
    conjunction->graphs[conjunction->atom_count] = pattern.at[GRAPH];
  }
  conjunction->atoms[conjunction->atom_count++] = triple_of(pattern);
}

static rdfcard_status allocate(Arena *arena, uint32_t atoms, bool has_graphs, uint32_t term_limit,
                               Conjunction *conjunction) {
  const size_t most = MIN((size_t)atoms * (POSITIONS + has_graphs), term_limit);
  *conjunction = (Conjunction){.atoms = ARENA_ARRAY(arena, Triple, atoms),
                               .graphs = has_graphs ? ARENA_ARRAY(arena, uint32_t, atoms) : NULL,
                               .constants = ARENA_ARRAY(arena, TermEntry, most),
                               .names = ARENA_ARRAY(arena, Text, most),
                               .numbers = ARENA_NONES(arena, term_limit)};
  TRY_MEMORY(conjunction->atoms && (conjunction->graphs || !has_graphs) && conjunction->constants &&
             conjunction->names && conjunction->numbers);
  return RDFCARD_OK;
}

rdfcard_status conjunction_of(const Summary *summary, const Query *query, const Quad *patterns,
                              uint32_t count, uint32_t term_limit, Arena *arena,
                              Conjunction *conjunction, rdfcard_error *error) {
  bool has_graphs = false;
  for (uint32_t i = 0; i < count; i++) {
    has_graphs |= patterns[i].at[GRAPH] != NONE;
  }
  TRY(allocate(arena, count, has_graphs, term_limit, conjunction));
  for (int takes_variables = 0; takes_variables < 2; takes_variables++) {
    for (size_t i = 0; i < (size_t)count * QUAD_POSITIONS; i++) {
      const uint32_t term = patterns[i / QUAD_POSITIONS].at[i % QUAD_POSITIONS];
      if (term != NONE && conjunction->numbers[term] == NONE &&
          (takes_variables ||
           (term < query_term_count(query) && !query_is_variable(query, term)))) {
        TRY(number_term(summary, query, term, conjunction, error));
      }
    }
  }
  for (uint32_t i = 0; i < count; i++) {
    add_atom(conjunction, patterns[i]);
  }
  return RDFCARD_OK;
}

rdfcard_status conjunction_bind(const Summary *summary, const Query *query, Arena *arena,
                                Conjunction *conjunction, rdfcard_error *error) {
  Quad *patterns = ARENA_ARRAY(arena, Quad, query->patterns.count);
  TRY_MEMORY(patterns);
  for (size_t i = 0; i < query->patterns.count; i++) {
    patterns[i] = query_quad(query, i);
  }
  return conjunction_of(summary, query, patterns, (uint32_t)query->patterns.count,
                        query_term_count(query), arena, conjunction, error);
}

rdfcard_status conjunction_select(const Conjunction *whole, const uint32_t *atoms, uint32_t count,
                                  Arena *arena, Conjunction *part) {
  bool has_graphs = false;
  for (uint32_t i = 0; i < count; i++) {
    has_graphs |= conjunction_quad(whole, atoms[i]).at[GRAPH] != NONE;
  }
  TRY(allocate(arena, count, has_graphs, whole->term_count, part));
  for (int takes_variables = 0; takes_variables < 2; takes_variables++) {
    for (uint32_t i = 0; i < count; i++) {
      const Quad atom = conjunction_quad(whole, atoms[i]);
      for (const uint32_t *term = atom.at; term < atom.at + quad_width(atom); term++) {
        if (is_constant(whole, *term) != takes_variables && part->numbers[*term] == NONE) {
          if (!takes_variables) {
            part->constants[part->constant_count++] = whole->constants[*term];
          }
          part->names[part->term_count] = whole->names[*term];
          part->numbers[*term] = part->term_count++;
        }
      }
    }
  }
  for (uint32_t i = 0; i < count; i++) {
    add_atom(part, conjunction_quad(whole, atoms[i]));
  }
  return RDFCARD_OK;
}

uint32_t conjunction_find_unknown(const Conjunction *conjunction) {
  for (uint32_t term = 0; term < conjunction->constant_count; term++) {
    if (conjunction->constants[term].bucket == NONE) {
      return term;
    }
  }
  return NONE;
}

void conjunction_print_atom(const Conjunction *conjunction, uint32_t atom, Buffer *out) {
  const Quad quad = conjunction_quad(conjunction, atom);
  for (int position = 0; position < quad_width(quad); position++) {
    buffer_printf(out, "%s%.*s", position ? " " : "",
                  TEXT_EXCERPT(conjunction_name(conjunction, quad.at[position])));
  }
}

rdfcard_status conjunction_double(const Conjunction *single, Arena *arena, Conjunction *doubled) {
  const uint32_t variables = single->term_count - single->constant_count;
  *doubled = *single;
  doubled->atom_count *= 2;
  doubled->term_count += variables;
  TRY_MEMORY(doubled->atoms = ARENA_ARRAY(arena, Triple, doubled->atom_count));
  for (uint32_t atom = 0; atom < single->atom_count; atom++) {
    Triple copy = doubled->atoms[atom] = single->atoms[atom];
    for (int position = 0; position < POSITIONS; position++) {
      copy.at[position] += is_constant(single, copy.at[position]) ? 0 : variables;
    }
    doubled->atoms[single->atom_count + atom] = copy;
  }
  return RDFCARD_OK;
}

rdfcard_status conjunction_count_cycles(const Conjunction *conjunction, Arena *arena,
                                        uint32_t *cycles) {
  const ArenaMark mark = arena_mark(arena);
  uint32_t *parents = ARENA_ARRAY(arena, uint32_t, conjunction->term_count);
  TRY_MEMORY(parents);
  sets_reset(parents, conjunction->term_count);
  *cycles = 0;
  for (uint32_t atom = 0; atom < conjunction->atom_count; atom++) {
    const uint32_t *at = conjunction->atoms[atom].at;
    *cycles += !is_constant(conjunction, at[SUBJECT]) && !is_constant(conjunction, at[OBJECT]) &&
               !sets_join(parents, at[SUBJECT], at[OBJECT]);
  }
  arena_release(arena, mark);
  return RDFCARD_OK;
}

uint32_t *conjunction_occurrences(const Conjunction *conjunction, Arena *arena) {
  uint32_t *occurrences = ARENA_ZEROED(arena, uint32_t, conjunction->term_count);
  for (uint32_t atom = 0; occurrences && atom < conjunction->atom_count; atom++) {
    for (int position = 0; position < POSITIONS; position++) {
      occurrences[conjunction->atoms[atom].at[position]]++;
    }
  }
  return occurrences;
}
