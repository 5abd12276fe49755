#include "estimator/from_data/pattern/sampled/variable_order.h"

enum {
  MOST_STARTS_TRIED = 10,
  MOST_ATOMS_FOR_CHOICE = 64,
};

/* What is assumed of a predicate that the summary says nothing about. */
static const double UNKNOWN_FAN_OUT = 3;

typedef struct {
  const Search *search;
  ValueList *fixed; /* by atom and position: the lists that only constants narrow */
  bool *bound;
  uint32_t *parents;
  double *sizes;     /* by term: the fewest values that an atom offers */
  double *passes;    /* by term: the values that are expected to satisfy all its atoms */
  bool *is_adjacent; /* by term: to a bound variable */
  bool *is_in_part;
} Planner;

static bool is_bound_variable(const Planner *planner, uint32_t term) {
  return planner->bound[term] && !is_constant(planner->search->query, term);
}

static bool is_fixed(const Planner *planner, Quad atom) {
  return !is_bound_variable(planner, atom.at[SUBJECT]) &&
         !is_bound_variable(planner, atom.at[PREDICATE]) &&
         !is_bound_variable(planner, atom.at[OBJECT]) &&
         (atom.at[GRAPH] == NONE || !is_bound_variable(planner, atom.at[GRAPH]));
}

static ValueList *fixed_list(const Planner *planner, uint32_t index, int position) {
  return &planner->fixed[QUAD_POSITIONS * index + (uint32_t)position];
}

/* Quads can be listed at any position, and are narrowed by whatever is bound. */
static double guess_quads(const Planner *planner, Quad atom, const ValueList *fixed) {
  const Source *source = planner->search->reader->source;
  const double all = (double)fixed->count;
  if (is_fixed(planner, atom)) {
    return all;
  }
  if (is_bound_variable(planner, atom.at[SUBJECT]) || is_bound_variable(planner, atom.at[OBJECT])) {
    return planner->bound[atom.at[SUBJECT]] && planner->bound[atom.at[OBJECT]] ? 1
                                                                               : UNKNOWN_FAN_OUT;
  }
  const double graphs = source->graph ? source->graph->dataset.name_count
                                      : (double)source->summary->dataset.name_count;
  const double quads = source->graph ? source->graph->dataset.quad_count
                                     : (double)source->summary->dataset.quad_count;
  return planner->bound[atom.at[GRAPH]] ? MAX(MIN(quads / MAX(graphs, 1), all), 1) + UNKNOWN_FAN_OUT
                                        : quads / UNKNOWN_FAN_OUT;
}

/* About how many values an atom offers for a position. A node waits for its predicate. */
static double guess_list(const Planner *planner, uint32_t index, int position) {
  const Search *search = planner->search;
  const Quad atom = conjunction_quad(search->query, index);
  if (atom.at[GRAPH] != NONE) {
    return guess_quads(planner, atom, fixed_list(planner, index, position));
  }
  if (position != PREDICATE && !planner->bound[atom.at[PREDICATE]]) {
    return INFINITY;
  }
  if (position == PREDICATE) {
    return planner->bound[atom.at[SUBJECT]] || planner->bound[atom.at[OBJECT]]
               ? UNKNOWN_FAN_OUT
               : search->reader->source->predicate_count + 1;
  }
  if (is_fixed(planner, atom)) {
    return (double)fixed_list(planner, index, position)->count;
  }
  const Direction inward = position == SUBJECT ? IN : OUT;
  if (!planner->bound[atom.at[start_position(inward)]]) {
    return search->reader->source->term_count / UNKNOWN_FAN_OUT;
  }
  if (!search->query_graph || !is_constant(search->query, atom.at[PREDICATE])) {
    return UNKNOWN_FAN_OUT;
  }
  const QueryEdge *link = &search->query_graph->edges[index];
  const EdgeMatrix *matrix = &edge_relation(search->model, link)->sides[inward];
  return sqrt(matrix->fan_out * edge_triples(search->model, link) / matrix->holders);
}

static void describe_variables(Planner *planner, const uint32_t *atoms, uint32_t count) {
  const Conjunction *query = planner->search->query;
  for (uint32_t term = 0; term < query->term_count; term++) {
    planner->sizes[term] = INFINITY;
    planner->passes[term] = 1;
    planner->is_adjacent[term] = planner->is_in_part[term] = false;
  }
  for (uint32_t i = 0; i < count; i++) {
    const Quad atom = conjunction_quad(query, atoms[i]);
    for (int position = 0; position < quad_width(atom); position++) {
      const uint32_t term = atom.at[position];
      if (!planner->bound[term]) {
        const double size = guess_list(planner, atoms[i], position);
        planner->sizes[term] = MIN(planner->sizes[term], size);
        planner->is_in_part[term] = true;
        planner->is_adjacent[term] |= !is_fixed(planner, atom);
        planner->passes[term] *= (position == SUBJECT || position == OBJECT) &&
                                         planner->bound[atom.at[SUBJECT + OBJECT - position]]
                                     ? 0.25
                                     : 1;
      }
    }
  }
}

/* The one with the fewest values, of those next to a bound variable if there are any. */
static uint32_t choose_variable(const Planner *planner) {
  uint32_t best = NONE;
  for (uint32_t term = 0; term < planner->search->query->term_count; term++) {
    if (isfinite(planner->sizes[term]) &&
        (best == NONE || planner->is_adjacent[term] > planner->is_adjacent[best] ||
         (planner->is_adjacent[term] == planner->is_adjacent[best] &&
          planner->sizes[term] * planner->passes[term] <
              planner->sizes[best] * planner->passes[best]))) {
      best = term;
    }
  }
  return best;
}

static void add_constraint(const Planner *planner, uint32_t index, OrderNode *node) {
  const Quad atom = conjunction_quad(planner->search->query, index);
  Constraint constraint = {.atom = atom,
                           .completes = true,
                           .is_fixed =
                               is_fixed(planner, atom) && !planner->search->reader->active.varies};
  int uses = 0;
  for (int position = 0; position < quad_width(atom); position++) {
    if (atom.at[position] != node->variable) {
      constraint.completes &= planner->bound[atom.at[position]];
    } else if (!uses++ || position == PREDICATE) {
      constraint.list = *fixed_list(planner, index, position);
    }
  }
  constraint.is_exact = constraint.completes && uses == 1 && constraint.list.position != PREDICATE;
  if (uses) {
    node->constraints[node->constraint_count++] = constraint;
  }
}

static rdfcard_status list_unequal(const Planner *planner, OrderNode *node) {
  const Conjunction *query = planner->search->query;
  uint32_t *others = ARENA_ARRAY(planner->search->arena, uint32_t,
                                 MIN(query->inequality_count, query->term_count));
  TRY_MEMORY(node->unequal.items = others);
  FOR_INEQUALITIES (pair, query) {
    const uint32_t other = pair_other(*pair, node->variable);
    if (other != NONE && planner->bound[other]) {
      others[node->unequal.count++] = other;
    }
  }
  return RDFCARD_OK;
}

/* Whether an inequality ties the part to a variable above it. */
static bool has_open_inequality(const Planner *planner) {
  bool has = false;
  FOR_INEQUALITIES (pair, planner->search->query) {
    const uint32_t ends[] = {pair_high(*pair), pair_low(*pair)};
    has |= (planner->bound[ends[0]] && planner->is_in_part[ends[1]]) ||
           (planner->bound[ends[1]] && planner->is_in_part[ends[0]]);
  }
  return has;
}

static uint32_t find_context(const Planner *planner, const uint32_t *atoms, uint32_t count) {
  uint32_t context = NONE;
  if (has_open_inequality(planner)) {
    return NONE;
  }
  for (uint32_t i = 0; i < count && !planner->search->reader->active.varies; i++) {
    const Quad atom = conjunction_quad(planner->search->query, atoms[i]);
    for (int position = 0; position < quad_width(atom); position++) {
      const uint32_t term = atom.at[position];
      if (is_bound_variable(planner, term)) {
        if (context != NONE && context != term) {
          return NONE;
        }
        context = term;
      }
    }
  }
  return context;
}

static void adopt(OrderNode *parent, OrderNode *child) {
  OrderNode **link = &parent->first_child;
  while (*link && (*link)->cost <= child->cost) {
    link = &(*link)->next_sibling;
  }
  child->next_sibling = *link;
  *link = child;
}

/* `variable` is NONE for the best one. */
static rdfcard_status plan_part(Planner *planner, const uint32_t *atoms, uint32_t count,
                                uint32_t variable, OrderNode **planned) {
  Arena *arena = planner->search->arena;
  TRY(guard_check(planner->search->reader->guard));
  describe_variables(planner, atoms, count);
  variable = variable == NONE ? choose_variable(planner) : variable;
  const double size = planner->sizes[variable];
  const double passing = size * MIN(4 * planner->passes[variable], 1);
  OrderNode *node = *planned = ARENA_ARRAY(arena, OrderNode, 1);
  uint64_t *keyed = ARENA_ARRAY(arena, uint64_t, count);
  uint32_t *sorted = ARENA_ARRAY(arena, uint32_t, count);
  TRY_MEMORY(node && keyed && sorted);
  *node = (OrderNode){variable, (*planner->search->node_count)++,
                      find_context(planner, atoms, count), .holders_label = NONE};
  uint32_t own = 0;
  for (uint32_t i = 0; i < count; i++) {
    const Quad atom = conjunction_quad(planner->search->query, atoms[i]);
    own += variables_have((TermList){atom.at, QUAD_POSITIONS}, variable);
  }
  TRY_MEMORY(node->constraints = ARENA_ARRAY(arena, Constraint, own));
  for (uint32_t i = 0; i < count; i++) {
    add_constraint(planner, atoms[i], node);
  }
  TRY(list_unequal(planner, node));
  planner->bound[variable] = true;
  const uint32_t open = atoms_sort_into_parts(planner->search->query, planner->bound, atoms, count,
                                              planner->parents, keyed);
  node->cost = 1 + (open || own > 1 ? size / 4 : 0);
  for (uint32_t start = 0, end = 0; start < open; start = end) {
    for (; end < open && pair_high(keyed[end]) == pair_high(keyed[start]); end++) {
      sorted[end] = pair_low(keyed[end]);
    }
    OrderNode *child = NULL;
    TRY(plan_part(planner, sorted + start, end - start, NONE, &child));
    adopt(node, child);
    node->cost = saturate(node->cost + passing * child->cost);
  }
  planner->bound[variable] = false;
  return RDFCARD_OK;
}

static rdfcard_status open_fixed_lists(Planner *planner, const uint32_t *atoms, uint32_t count) {
  const Search *search = planner->search;
  for (uint32_t i = 0; i < count; i++) {
    const Quad atom = conjunction_quad(search->query, atoms[i]);
    for (int position = 0; position < quad_width(atom); position++) {
      ValueList *list = fixed_list(planner, atoms[i], position);
      *list = (ValueList){.position = position};
      list_set_pattern(list, atom, search->values);
      TRY(planner->bound[atom.at[position]] ? RDFCARD_OK : reader_open(search->reader, list));
    }
  }
  return RDFCARD_OK;
}

static void offer(VariableOrders *found, OrderNode *root) {
  for (uint32_t place = 0; place < found->count; place++) {
    if (root->cost < found->roots[place]->cost) {
      SWAP(OrderNode *, root, found->roots[place]);
    }
  }
  if (found->count < MOST_ORDERS) {
    found->roots[found->count++] = root;
  }
}

rdfcard_status orders_plan(const Search *search, const uint32_t *atoms, uint32_t count,
                           VariableOrders *found) {
  Arena *arena = search->arena;
  const uint32_t terms = search->query->term_count;
  Planner planner = {
      search,
      ARENA_ARRAY(arena, ValueList, (size_t)QUAD_POSITIONS * search->query->atom_count),
      ARENA_ZEROED(arena, bool, terms),
      ARENA_ARRAY(arena, uint32_t, terms),
      ARENA_ARRAY(arena, double, terms),
      ARENA_ARRAY(arena, double, terms),
      ARENA_ARRAY(arena, bool, terms),
      ARENA_ARRAY(arena, bool, terms)};
  Keyed *starts = ARENA_ARRAY(arena, Keyed, terms);
  TRY_MEMORY(planner.fixed && planner.bound && planner.parents && planner.sizes && planner.passes &&
             planner.is_adjacent && planner.is_in_part && starts);
  for (uint32_t term = 0; term < terms; term++) {
    planner.bound[term] = search->values[term] != NO_VALUE;
  }
  TRY(open_fixed_lists(&planner, atoms, count));
  describe_variables(&planner, atoms, count);
  size_t start_count = 0;
  for (uint32_t term = 0; term < terms; term++) {
    starts[start_count] = (Keyed){key_ascending(planner.sizes[term]), term};
    start_count += isfinite(planner.sizes[term]) != 0;
  }
  sort_keyed(starts, start_count);
  *found = (VariableOrders){0};
  for (size_t i = 0; i < MIN(start_count, count > MOST_ATOMS_FOR_CHOICE ? 1 : MOST_STARTS_TRIED);
       i++) {
    OrderNode *root = NULL;
    TRY(plan_part(&planner, atoms, count, (uint32_t)starts[i].value, &root));
    offer(found, root);
  }
  return RDFCARD_OK;
}
