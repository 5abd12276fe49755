#include "estimator/conjunction.h"

rdfcard_status conjunction_bind(const Summary *summary, const Query *query, Arena *arena,
                                Conjunction *conjunction, rdfcard_error *error) {
  const uint32_t term_count = query_term_count(query);
  *conjunction = (Conjunction){.atoms = ARENA_ARRAY(arena, Triple, query->patterns.count),
                               .constants = ARENA_ARRAY(arena, TermEntry, term_count),
                               .names = ARENA_ARRAY(arena, Text, term_count)};
  uint32_t *numbers = conjunction->numbers = ARENA_NONES(arena, term_count);
  TRY_MEMORY(conjunction->atoms && conjunction->constants && conjunction->names && numbers);
  for (uint32_t term = 0; term < term_count; term++) {
    if (!query_is_variable(query, term)) {
      TermEntry *entry = &conjunction->constants[conjunction->constant_count];
      TRY(term_table_find(&summary->terms, query_term(query, term), entry, error));
      conjunction->names[conjunction->constant_count] = query_term(query, term);
      numbers[term] = conjunction->constant_count++;
    }
  }
  conjunction->term_count = conjunction->constant_count;
  conjunction->atom_count = query_distinct_patterns(query, conjunction->atoms);
  for (uint32_t atom = 0; atom < conjunction->atom_count; atom++) {
    for (int position = 0; position < POSITIONS; position++) {
      uint32_t *term = &conjunction->atoms[atom].at[position];
      if (numbers[*term] == NONE) {
        conjunction->names[conjunction->term_count] = query_term(query, *term);
        numbers[*term] = conjunction->term_count++;
      }
      *term = numbers[*term];
    }
  }
  return RDFCARD_OK;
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
