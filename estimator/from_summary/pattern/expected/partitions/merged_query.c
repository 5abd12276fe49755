/* One sum-product T(Q, R). Networks hold only vectors and matrices, so a variable predicate that
 * takes part in a join is fixed to each predicate bucket in turn. */
#include "estimator/from_summary/pattern/expected/blocks/block_factor.h"
#include "estimator/from_summary/pattern/expected/partitions/expansion.h"

enum {
  STEPS_PER_ATOM = 25
};

static void add_atom(Network *network, const MergedQuery *merged, const MergedAtom *atom) {
  const uint32_t subject = atom->classes[SUBJECT];
  const uint32_t object = atom->classes[OBJECT];
  const TermClass *predicate = &merged->classes[atom->classes[PREDICATE]];
  const bool subject_is_free = merged->classes[subject].bucket == NONE;
  const bool object_is_free = merged->classes[object].bucket == NONE;
  const BlockPattern pattern = {.polynomial = atom->polynomial,
                                .buckets = {merged->classes[subject].bucket, predicate->bucket,
                                            merged->classes[object].bucket},
                                .predicate_exponent =
                                    predicate->bucket == NONE ? predicate->exponent : 0,
                                .loop = subject_is_free && subject == object};
  const Factor *factor = block_factor(network->store, &pattern);
  if (subject_is_free && object_is_free && !pattern.loop) {
    network_add_matrix(network, subject, object, factor);
  } else if (subject_is_free || object_is_free) {
    network_add_vector(network, subject_is_free ? subject : object, factor);
  } else {
    network_add_scalar(network, factor);
  }
}

static rdfcard_status add_network(Store *store, MergedQuery *merged, uint64_t multiplicity,
                                  Sum *sum, bool *empty) {
  store_trim(store);
  if (!store_charge(store, (uint64_t)merged->atom_count * (STEPS_PER_ATOM + merged->atom_count))) {
    return store->status;
  }
  Network network = {.store = store,
                     .vertices = merged->vertices,
                     .vertex_count = merged->class_count,
                     .links = merged->links,
                     .value = number_of(store->exact, multiplicity)};
  for (uint32_t i = 0; i < merged->class_count; i++) {
    const TermClass *terms = &merged->classes[i];
    merged->vertices[i] = (Vertex){.exponent = terms->exponent};
    if (terms->bucket != NONE && terms->exponent) {
      const uint32_t size = store->summary->bucket_sizes[terms->bucket];
      network.value = number_multiply(store->exact, network.value,
                                      number_power(store->exact, size, terms->exponent));
    }
  }
  for (uint32_t i = 0; i < merged->atom_count && network_is_live(&network); i++) {
    add_atom(&network, merged, &merged->atoms[i]);
  }
  network_eliminate(&network);
  if (store_charge(store, 0) && !network.empty) {
    const double value = number_to_double(store->exact, network.value);
    sum->real += value;
    sum->magnitude += fabs(value);
    if (store->exact) {
      mpq_add(sum->ratio, sum->ratio, network.value.ratio);
    }
    *empty = false;
  }
  return store->status;
}

rdfcard_status merged_query_add(Store *store, MergedQuery *merged, uint64_t multiplicity, Sum *sum,
                                bool *empty) {
  for (TermClass *terms = merged->classes; terms < merged->classes + merged->class_count; terms++) {
    if (terms->bucket == NONE && terms->is_predicate && terms->uses > 1) {
      rdfcard_status status = RDFCARD_OK;
      for (uint32_t i = 0; i < store->summary->relation_count && status == RDFCARD_OK; i++) {
        terms->bucket = store->summary->relations[i].predicate;
        status = merged_query_add(store, merged, multiplicity, sum, empty);
      }
      terms->bucket = NONE;
      return status;
    }
  }
  return add_network(store, merged, multiplicity, sum, empty);
}
