#include "explorer/search/index/cores.h"

enum {
  /* A branch is tried on this many of one label. That keeps a hub from taking quadratic time, and
   * at worst leaves its core larger than need be. */
  MOST_TRIALS = 32,
  MOST_REMEMBERED = 1 << 20
};

/* Each is a label and a core, ascending. */
typedef struct {
  const Keyed *items;
  size_t count;
} Branches;

static Branches children_of(const Cores *cores, uint32_t core) {
  const Text text = interner_text(&cores->known, core);
  return (Branches){(const Keyed *)(const void *)text.bytes + 1, text.length / sizeof(Keyed) - 1};
}

static size_t first_not_below(Branches branches, Keyed wanted) {
  size_t low = 0;
  for (size_t high = branches.count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (keyed_precedes(branches.items[middle], wanted)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

static uint32_t find_host(Cores *cores, Keyed guest, Branches hosts);

/* Whether there is a homomorphism between two cores of one label. */
static bool fits(Cores *cores, uint32_t guest, uint32_t host) {
  const uint64_t *known = map_find(&cores->fits, pack_pair(guest, host));
  if (known) {
    return *known == 1;
  }
  const Branches children = children_of(cores, guest);
  bool all_fit = true;
  for (size_t i = 0; i < children.count && all_fit; i++) {
    all_fit = find_host(cores, children.items[i], children_of(cores, host)) != NONE;
  }
  uint64_t *remembered = map_insert(&cores->fits, pack_pair(guest, host));
  if (remembered) {
    *remembered = all_fit ? 1 : 2;
  }
  return all_fit;
}

static uint32_t find_other_host(Cores *cores, Keyed guest, Branches hosts) {
  const size_t first = first_not_below(hosts, (Keyed){guest.key, 0});
  for (size_t i = first; i < MIN(hosts.count, first + MOST_TRIALS); i++) {
    const Keyed host = hosts.items[i];
    if (host.key != guest.key) {
      break;
    }
    if (host.value != guest.value && fits(cores, (uint32_t)guest.value, (uint32_t)host.value)) {
      return (uint32_t)host.value;
    }
  }
  return NONE;
}

static uint32_t find_host(Cores *cores, Keyed guest, Branches hosts) {
  const size_t at = first_not_below(hosts, guest);
  return at < hosts.count && hosts.items[at].value == guest.value
             ? (uint32_t)guest.value
             : find_other_host(cores, guest, hosts);
}

static rdfcard_status find_core(Cores *cores, const TreeNode *tree, TreeNode *node) {
  KeyedVector *branches = &cores->branches;
  branches->count = cores->kept.count = 0;
  for (uint32_t child = node->first_child; child < node->first_child + node->child_count; child++) {
    TRY(VECTOR_PUSH(*branches, (Keyed){tree[child].label, tree[child].core}));
  }
  sort_keyed(branches->items, branches->count);
  Branches distinct = {branches->items, 0};
  for (size_t i = 0; i < branches->count; i++) {
    if (!i || branches->items[i].value != branches->items[distinct.count - 1].value) {
      branches->items[distinct.count++] = branches->items[i];
    }
  }
  TRY(VECTOR_PUSH(cores->kept, (Keyed){node->label, 0}));
  for (size_t i = 0; i < distinct.count; i++) {
    if (find_other_host(cores, distinct.items[i], distinct) == NONE) {
      TRY(VECTOR_PUSH(cores->kept, distinct.items[i]));
    }
  }
  const Text bytes = {(const char *)cores->kept.items, cores->kept.count * sizeof(Keyed)};
  return interner_add(&cores->known, bytes, &node->core);
}

rdfcard_status cores_fold(Cores *cores, TreeNode *tree, size_t count) {
  if (cores->fits.count > MOST_REMEMBERED) {
    map_clear(&cores->fits);
  }
  for (size_t i = count; i-- > 0;) {
    TRY(find_core(cores, tree, &tree[i]));
  }
  tree->host = tree->core;
  tree->image = 0;
  for (const TreeNode *parent = tree; parent < tree + count; parent++) {
    for (uint32_t i = 0; i < parent->child_count; i++) {
      TreeNode *child = &tree[parent->first_child + i];
      const uint32_t host =
          find_host(cores, (Keyed){child->label, child->core}, children_of(cores, parent->host));
      child->host = host == NONE ? child->core : host;
      child->image = hash_combine(parent->image, child->host);
    }
  }
  return RDFCARD_OK;
}

void cores_free(Cores *cores) {
  interner_free(&cores->known);
  map_free(&cores->fits);
  VECTOR_FREE(cores->branches);
  VECTOR_FREE(cores->kept);
}
