#include "estimator/from_summary/query/values/domain.h"

#include "summary/statistics/texts.h"

enum {
  MOST_RELATIONS = 200, /* of a variable predicate */
  MOST_SPECIMENS = 400,
  MOST_SUBJECTS = 256, /* buckets */
  STEPS_PER_SPECIMEN = 20
};

static const ValueClass IRIS = {.mark = {"<", 1}};
static const ValueClass BLANKS = {.mark = {"_", 1}};

static uint32_t label_at(const Domain *domain, uint32_t relation) {
  return label_of(relation, domain->position == OBJECT ? IN : OUT);
}

/* The end with the fewest terms tells most. Says whether the variable is somewhere no object. */
static rdfcard_status choose_atom(Estimation *work, Domain *domain, uint32_t *relation,
                                  bool *is_resource) {
  const Summary *summary = work->model->summary;
  double fewest = INFINITY;
  for (const Fact *fact = domain->branch->facts; fact; fact = fact->earlier) {
    FOR_ATOM_TERMS (term, fact) {
      const int position = (int)(term - fact->atom.at);
      uint32_t own = 0;
      if (branch_resolve(domain->branch, *term) != domain->variable) {
        continue;
      }
      TRY(estimation_find_relation(work, branch_resolve(domain->branch, fact->atom.at[PREDICATE]),
                                   &own));
      const double terms =
          position == PREDICATE ? 0
          : position == GRAPH
              ? LARGEST_COUNT
              : summary->relations[own].sides[position == OBJECT ? IN : OUT].holders;
      *is_resource |= position != OBJECT;
      if (terms <= fewest) {
        fewest = terms;
        *relation = own;
        domain->atom = fact;
        domain->position = position;
      }
    }
    work->work += 50;
  }
  return RDFCARD_OK;
}

/* By class, and then that of blank subjects. Without `subjects`, they are the whole relation's. */
static rdfcard_status find_shares(Estimation *work, const Domain *domain, uint32_t relation,
                                  Marginal *subjects, double *shares) {
  const Summary *summary = work->model->summary;
  const RelationValues *values = &summary->values[relation];
  const double triples = (double)MAX(summary->relations[relation].triples, 1);
  const bool varies =
      subjects && values->row_count &&
      (domain->position == OBJECT ? values->class_count > 1 : values->blank_subjects > 0);
  TRY(varies && !subjects->items
          ? branch_marginal(work, domain->branch,
                            branch_resolve(domain->branch, domain->atom->atom.at[SUBJECT]), SUBJECT,
                            subjects)
          : RDFCARD_OK);
  if (varies) {
    marginal_thin(subjects, domain->relations.count > 1 ? MOST_SUBJECTS / 4 : MOST_SUBJECTS);
  }
  const EdgeMatrix *matrix = &summary->relations[relation].sides[OUT];
  double total = 0;
  for (uint32_t i = 0; varies && i < subjects->count; i++) {
    if (matrix_find_row(matrix, subjects->items[i]) != NONE) {
      const RowValues *row = values_of_bucket(values, subjects->items[i]);
      for (const ClassShare *own = row->classes; own < row->classes + row->class_count; own++) {
        shares[own->class] += subjects->shares[i] * own->share;
      }
      shares[values->class_count] += subjects->shares[i] * row->blank_subjects;
      total += subjects->shares[i];
      work->work += 10 + row->class_count;
    }
  }
  for (uint32_t i = 0; i <= values->class_count; i++) {
    const uint64_t own =
        i < values->class_count ? values->classes[i].triples : values->blank_subjects;
    shares[i] = total > 0 ? shares[i] / total : (double)own / triples;
  }
  return RDFCARD_OK;
}

static void add_stratum(Domain *domain, Stratum stratum) {
  domain->strata[domain->stratum_count] = stratum;
  domain->stratum_count += stratum.share > 0;
}

static rdfcard_status add_strata(Estimation *work, Domain *domain, uint32_t place, bool is_resource,
                                 Marginal *subjects) {
  const Summary *summary = work->model->summary;
  const uint32_t relation = domain->relations.items[place];
  const double share = domain->relations.shares[place];
  const uint32_t label = label_at(domain, relation);
  const double terms = summary_matrix(summary, label)->holders;
  const RelationValues *values = &summary->values[relation];
  double *shares = ARENA_ZEROED(&work->arena, double, (size_t)values->class_count + 1);
  TRY_MEMORY(shares);
  TRY(find_shares(work, domain, relation, share > MINOR_SHARE ? subjects : NULL, shares));
  if (domain->position == SUBJECT) {
    add_stratum(domain, (Stratum){&IRIS, label, share * (1 - shares[values->class_count]), terms});
    add_stratum(domain, (Stratum){&BLANKS, label, share * shares[values->class_count], terms});
  } else if (!values->class_count) {
    add_stratum(domain, (Stratum){is_resource ? &IRIS : NULL, label, share, terms});
  }
  for (uint32_t i = 0; domain->position == OBJECT && i < values->class_count; i++) {
    const ValueClass *class = &values->classes[i];
    add_stratum(domain,
                (Stratum){class, label,
                          is_resource && class->mark.bytes[0] == '"' ? 0 : share * shares[i],
                          terms * (double)class->triples / (double)values->triples});
  }
  return RDFCARD_OK;
}

static rdfcard_status find_relations(Estimation *work, Domain *domain, uint32_t relation) {
  const uint32_t predicate = branch_resolve(domain->branch, domain->atom->atom.at[PREDICATE]);
  Marginal *relations = &domain->relations;
  TRY(estimation_is_constant(work, predicate) || domain->position == GRAPH
          ? RDFCARD_OK
          : branch_marginal(work, domain->branch, predicate, PREDICATE, relations));
  const uint32_t all = relations->count;
  marginal_thin(relations, domain->position == PREDICATE ? MOST_SPECIMENS : MOST_RELATIONS);
  if (relations->count < all) {
    /* What only the others have must stay possible. */
    relations->items[relations->count] = relation;
    relations->shares[relations->count++] = 0.1 / MOST_RELATIONS;
  }
  if (!relations->count) {
    *relations = (Marginal){1, ARENA_COPY(&work->arena, uint32_t, &relation, 1),
                            ARENA_COPY(&work->arena, double, &(double){1}, 1)};
    TRY_MEMORY(relations->items && relations->shares);
  }
  return RDFCARD_OK;
}

rdfcard_status domain_find(Estimation *work, const Branch *branch, uint32_t variable,
                           Domain *domain) {
  const Summary *summary = work->model->summary;
  uint32_t relation = 0;
  bool is_resource = false;
  *domain = (Domain){.branch = branch, .variable = variable};
  TRY(choose_atom(work, domain, &relation, &is_resource));
  TRY_MEMORY(domain->atom);
  const bool is_node = domain->position == SUBJECT || domain->position == OBJECT;
  TRY(is_node ? find_relations(work, domain, relation) : RDFCARD_OK);
  size_t most = 2;
  for (uint32_t i = 0; i < domain->relations.count; i++) {
    most += MAX(summary->values[domain->relations.items[i]].class_count, 2);
  }
  TRY_MEMORY(domain->strata = ARENA_ARRAY(&work->arena, Stratum, most));
  Marginal subjects = {0};
  for (uint32_t i = 0; i < domain->relations.count; i++) {
    TRY(add_strata(work, domain, i, is_resource, &subjects));
  }
  if (!domain->stratum_count) {
    add_stratum(domain, (Stratum){is_resource ? &IRIS : NULL, NONE, 1, summary->predicate_count});
  }
  double total = 0;
  for (uint32_t i = 0; i < domain->stratum_count; i++) {
    total += domain->strata[i].share;
  }
  for (uint32_t i = 0; i < domain->stratum_count; i++) {
    domain->strata[i].share /= total;
  }
  return RDFCARD_OK;
}

/* A summary has the names of its predicates, whether or not it has other text. */
static rdfcard_status add_predicates(Estimation *work, Domain *domain) {
  const Summary *summary = work->model->summary;
  TRY(find_relations(work, domain, summary->relation_count));
  double *shares = ARENA_ZEROED(&work->arena, double, (size_t)summary->relation_count + 1);
  TRY_MEMORY(shares &&
             (domain->specimens = ARENA_ARRAY(&work->arena, Specimen, 2 * (size_t)MOST_SPECIMENS)));
  for (uint32_t i = 0; i < domain->relations.count; i++) {
    shares[domain->relations.items[i]] = domain->relations.shares[i];
  }
  for (const Name *name = summary->names;
       name < summary->names + summary->name_count && domain->specimen_count < 2 * MOST_SPECIMENS;
       name++) {
    const uint32_t relation = summary->relation_of[name->bucket];
    if (relation != NONE && shares[relation] > 0 && term_is_iri(name->text)) {
      domain->specimens[domain->specimen_count++] =
          (Specimen){name->text, 0, shares[relation] / summary->relations[relation].pooled, 1, 1};
    }
  }
  work->work += 2 * (uint64_t)summary->name_count;
  return RDFCARD_OK;
}

/* By row of the label's matrix; NULL if the branch leaves them as they are. */
static rdfcard_status find_tilts(Estimation *work, Domain *domain, uint32_t label, double **tilts) {
  const Summary *summary = work->model->summary;
  const EdgeMatrix *matrix = summary_matrix(summary, label);
  const Relation *relation = summary_relation(summary, label);
  Marginal buckets;
  TRY(branch_marginal(work, domain->branch, domain->variable, domain->position, &buckets));
  TRY_MEMORY(!buckets.count || (*tilts = ARENA_ZEROED(&work->arena, double, matrix->row_count)));
  domain->tilt = !buckets.count;
  for (uint32_t i = 0; i < buckets.count; i++) {
    const uint32_t row = matrix_find_row(matrix, buckets.items[i]);
    if (row != NONE) {
      (*tilts)[row] = buckets.shares[i] * (double)relation->triples / relation->pooled /
                      matrix->degrees[row].mean / summary->bucket_sizes[buckets.items[i]];
      domain->tilt += buckets.shares[i] * (*tilts)[row];
    }
  }
  return RDFCARD_OK;
}

static uint32_t find_stratum(const Domain *domain, uint32_t first, uint32_t label, Text term) {
  for (uint32_t i = first; i < domain->stratum_count && domain->strata[i].label == label; i++) {
    if (domain->strata[i].class && class_has(domain->strata[i].class, term)) {
      return i;
    }
  }
  return NONE;
}

static rdfcard_status add_sample(Estimation *work, Domain *domain, uint32_t place) {
  const Summary *summary = work->model->summary;
  const uint32_t label = label_at(domain, domain->relations.items[place]);
  const TextSample *sample = &summary->texts[label];
  const double share = domain->relations.shares[place];
  const double triples = (double)summary_relation(summary, label)->triples;
  const uint32_t step = 1 + sample->count / (uint32_t)(2 * MOST_SPECIMENS * share + 1);
  double *tilts = NULL;
  TRY(sample->count && domain->relations.count == 1 ? find_tilts(work, domain, label, &tilts)
                                                    : RDFCARD_OK);
  uint32_t first = 0;
  while (first < domain->stratum_count && domain->strata[first].label != label) {
    first++;
  }
  for (uint32_t i = step / 2; i < sample->count; i += step) {
    const SampledTerm *own = &sample->terms[i];
    const uint32_t stratum = find_stratum(domain, first, label, own->term);
    domain->specimens[domain->specimen_count] =
        (Specimen){own->term, stratum, share * own->triples * step / triples,
                   tilts ? tilts[own->row] : 1, own->triples > sample->stride ? 1 : sample->stride};
    domain->specimen_count += stratum != NONE;
    work->work += STEPS_PER_SPECIMEN;
  }
  if (sample->stride * step > 1) {
    domain->grain = MAX(domain->grain, share * sample->stride * step / triples);
  }
  return RDFCARD_OK;
}

rdfcard_status domain_add_specimens(Estimation *work, Domain *domain) {
  const TextSample *texts = work->model->summary->texts;
  if (domain->has_specimens) {
    return RDFCARD_OK;
  }
  domain->has_specimens = true;
  domain->tilt = 1;
  if (domain->position == PREDICATE || !texts) {
    return domain->position == PREDICATE ? add_predicates(work, domain) : RDFCARD_OK;
  }
  size_t most = 0;
  for (uint32_t i = 0; i < domain->relations.count; i++) {
    most += texts[label_at(domain, domain->relations.items[i])].count;
  }
  TRY_MEMORY(domain->specimens = ARENA_ARRAY(&work->arena, Specimen, most));
  for (uint32_t i = 0; i < domain->relations.count; i++) {
    TRY(add_sample(work, domain, i));
  }
  return RDFCARD_OK;
}

rdfcard_status stratum_make_term(Estimation *work, const Stratum *stratum, double number,
                                 Datum *value) {
  const ValueClass *class = stratum->class;
  if (!class || class->mark.bytes[0] != '"') {
    *value = !class ? datum_unknown("a filter on a rare predicate")
                    : (Datum){.kind = class->mark.bytes[0] == '<'   ? DATUM_IRI
                                      : class->mark.bytes[0] == '(' ? DATUM_TRIPLE
                                                                    : DATUM_BLANK,
                              .is_opaque = true};
    return RDFCARD_OK;
  }
  Buffer *text = &work->calculator.text;
  buffer_clear(text);
  buffer_append_char(text, '"');
  if (class->form != TYPE_STRING) {
    literal_append_form(text, class->form,
                        class->form == TYPE_INTEGER || class->form == TYPE_BOOLEAN ? round(number)
                                                                                   : number);
  }
  buffer_append_text(text, class->mark);
  TRY(buffer_status(text));
  const Text term = {arena_string(&work->calculator.scratch, text->bytes, text->length),
                     text->length};
  TRY_MEMORY(term.bytes);
  buffer_clear(text);
  work->work += 200;
  TRY(datum_of_term(term, &work->calculator.scratch, value));
  value->is_opaque = class->form == TYPE_STRING;
  return RDFCARD_OK;
}
