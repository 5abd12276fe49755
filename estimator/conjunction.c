#include "estimator/conjunction.h"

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

rdfcard_status conjunction_of(const Summary *summary, const Query *query, const Triple *triples,
                              uint32_t count, uint32_t term_limit, Arena *arena,
                              Conjunction *conjunction, rdfcard_error *error) {
  const size_t most = MIN((size_t)count * POSITIONS, term_limit);
  *conjunction = (Conjunction){.atoms = ARENA_ARRAY(arena, Triple, count),
                               .constants = ARENA_ARRAY(arena, TermEntry, most),
                               .names = ARENA_ARRAY(arena, Text, most),
                               .numbers = ARENA_NONES(arena, term_limit)};
  TRY_MEMORY(conjunction->atoms && conjunction->constants && conjunction->names &&
             conjunction->numbers);
  for (int takes_variables = 0; takes_variables < 2; takes_variables++) {
    for (size_t i = 0; i < (size_t)count * POSITIONS; i++) {
      const uint32_t term = triples[i / POSITIONS].at[i % POSITIONS];
      if (conjunction->numbers[term] == NONE &&
          (takes_variables ||
           (term < query_term_count(query) && !query_is_variable(query, term)))) {
        TRY(number_term(summary, query, term, conjunction, error));
      }
    }
  }
  for (uint32_t i = 0; i < count; i++) {
    const Triple *triple = &triples[i];
    const uint32_t *numbers = conjunction->numbers;
    const Triple atom = {{numbers[triple->at[SUBJECT]], numbers[triple->at[PREDICATE]],
                          numbers[triple->at[OBJECT]]}};
    conjunction->atom_count =
        triples_add_distinct(conjunction->atoms, conjunction->atom_count, atom);
  }
  return RDFCARD_OK;
}

rdfcard_status conjunction_bind(const Summary *summary, const Query *query, Arena *arena,
                                Conjunction *conjunction, rdfcard_error *error) {
  return conjunction_of(summary, query, query->patterns.items, (uint32_t)query->patterns.count,
                        query_term_count(query), arena, conjunction, error);
}

static void select_terms(const Conjunction *whole, bool constants, Conjunction *part) {
  for (const Triple *atom = part->atoms; atom < part->atoms + part->atom_count; atom++) {
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t term = atom->at[position];
      if (is_constant(whole, term) == constants && part->numbers[term] == NONE) {
        if (constants) {
          part->constants[part->constant_count++] = whole->constants[term];
        }
        part->names[part->term_count] = whole->names[term];
        part->numbers[term] = part->term_count++;
      }
    }
  }
}

rdfcard_status conjunction_select(const Conjunction *whole, const uint32_t *atoms, uint32_t count,
                                  Arena *arena, Conjunction *part) {
  *part = (Conjunction){.atoms = ARENA_ARRAY(arena, Triple, count),
                        .constants = ARENA_ARRAY(arena, TermEntry, whole->constant_count),
                        .names = ARENA_ARRAY(arena, Text, whole->term_count),
                        .numbers = ARENA_NONES(arena, whole->term_count)};
  TRY_MEMORY(part->atoms && part->constants && part->names && part->numbers);
  for (uint32_t i = 0; i < count; i++) {
    part->atom_count = triples_add_distinct(part->atoms, part->atom_count, whole->atoms[atoms[i]]);
  }
  select_terms(whole, true, part);
  select_terms(whole, false, part);
  for (Triple *atom = part->atoms; atom < part->atoms + part->atom_count; atom++) {
    for (int position = 0; position < POSITIONS; position++) {
      atom->at[position] = part->numbers[atom->at[position]];
    }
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

void conjunction_print_atom(const Conjunction *conjunction, Triple atom, Buffer *out) {
  for (int position = 0; position < POSITIONS; position++) {
    buffer_printf(out, "%s%.*s", position ? " " : "",
                  TEXT_EXCERPT(conjunction_name(conjunction, atom.at[position])));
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

uint32_t *conjunction_occurrences(const Conjunction *conjunction, Arena *arena) {
  uint32_t *occurrences = ARENA_ZEROED(arena, uint32_t, conjunction->term_count);
  for (uint32_t atom = 0; occurrences && atom < conjunction->atom_count; atom++) {
    for (int position = 0; position < POSITIONS; position++) {
      occurrences[conjunction->atoms[atom].at[position]]++;
    }
  }
  return occurrences;
}
