/* Prints a workload for other programs: as a plain table with all counts, or as a script for psql.
 */
#include "experiments/baselines/plain_query.h"
#include "experiments/bench.h"

#include <stdio.h>

enum {
  EXPLAINS = 4 /* the first fills the caches */
};

static void print_cell(const char *text, char ending) {
  for (; *text; text++) {
    putchar((uint8_t)*text < ' ' ? ' ' : *text);
  }
  putchar(ending);
}

/* As in a URL, since the end of a line also ends a comment. */
static void print_encoded(const char *text) {
  for (; *text; text++) {
    printf((uint8_t)*text < ' ' || *text == '%' ? "%%%02X" : "%c", (uint8_t)*text);
  }
  putchar('\n');
}

static rdfcard_status print_table(Bench *bench) {
  puts("id\tshape\tcount\tquery");
  for (size_t i = 0; i < bench->workload.queries.count; i++) {
    const WorkloadQuery *query = &bench->workload.queries.items[i];
    char *counted = NULL;
    TRY(query->count ? RDFCARD_OK
                     : rdfcard_graph_count(bench->graph, query->query, 0, &counted, &bench->error));
    print_cell(query->id, '\t');
    print_cell(query->shape, '\t');
    printf("%s\t", query->count ? query->count : counted);
    print_encoded(query->text);
    rdfcard_string_free(counted);
  }
  return RDFCARD_OK;
}

/* A table for each predicate. The script holds only numbers of terms, and none of their text. */
static void print_relation(const Graph *graph, uint32_t predicate) {
  const TermList subjects = graph_members(graph, predicate, OUT);
  printf("CREATE UNLOGGED TABLE p%u (s integer, o integer);\nCOPY p%u FROM STDIN;\n", predicate,
         predicate);
  for (size_t i = 0; i < subjects.count; i++) {
    const TermList objects = graph_neighbours(graph, subjects.items[i], predicate, OUT);
    for (size_t j = 0; j < objects.count; j++) {
      printf("%u\t%u\n", subjects.items[i], objects.items[j]);
    }
  }
  printf("\\.\nANALYZE p%u;\n", predicate);
}

static void print_select(const PlainQuery *query) {
  uint32_t first_use[PLAIN_MOST_TERMS];
  fill_none(first_use, COUNT_OF(first_use));
  printf("EXPLAIN (SUMMARY) SELECT *");
  for (uint32_t i = 0; i < query->count; i++) {
    printf("%s p%u t%u", i ? "," : " FROM", query->patterns[i].predicate, i);
  }
  printf(" WHERE true");
  for (uint32_t use = 0; use < DIRECTIONS * query->count; use++) {
    const uint32_t term = query->patterns[use / 2].ends[use % 2];
    if (query->constants[term] != NONE) {
      printf(" AND t%u.%c = %u", use / 2, "so"[use % 2], query -> constants[term]);
    } else if (first_use[term] != NONE) {
      printf(" AND t%u.%c = t%u.%c", use / 2, "so"[use % 2], first_use[term] / 2,
             "so"[first_use[term] % 2]);
    }
    first_use[term] = MIN(first_use[term], use);
  }
  puts(";");
}

static void print_script(const Bench *bench) {
  PlainQuery plain;
  for (uint32_t rank = 0; rank < bench->graph->predicate_count; rank++) {
    print_relation(bench->graph, bench->graph->predicates[rank]);
  }
  for (size_t i = 0; i < bench->workload.queries.count; i++) {
    if (plain_query_bind(bench->graph, bench->workload.queries.items[i].query, &plain)) {
      printf("\\echo query %zu\n", i);
      for (int run = 0; run < EXPLAINS && !plain.is_empty; run++) {
        print_select(&plain);
      }
    }
  }
}

static rdfcard_status run(Bench *bench, char **arguments) {
  if (arguments[0] && !strcmp(arguments[0], "sql")) {
    print_script(bench);
    return RDFCARD_OK;
  }
  return arguments[0] && !strcmp(arguments[0], "table") ? print_table(bench) : RDFCARD_ERR_ARGUMENT;
}

int main(int count, char **arguments) {
  return bench_main(count, arguments, "table|sql", run);
}
