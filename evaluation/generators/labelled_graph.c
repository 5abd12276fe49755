/* A vertex links only to earlier ones, so that it alone can tell whether an edge is new. */
#include "evaluation/generators/labelled_graph.h"

#include "base/hash.h"
#include "rdf/term.h"

#include <inttypes.h>
#include <math.h>

#define NAMESPACE "http://example.org/"
#define VERTEX "<" NAMESPACE "v%" PRIu64 ">"

enum {
  SMALLEST_CLUSTER = 4,
  LARGEST_CLUSTER = 100,
  MOST_EDGES = 60, /* to earlier vertices */
};

typedef struct {
  uint64_t start;
  uint64_t end;
  uint64_t label;  /* that its members tend to have */
  double activity; /* the mean number of a member's edges beyond the first */
} Cluster;

typedef struct {
  GraphShape shape;
  Random random;
  FILE *out;
  uint64_t written;
} Writer;

static uint64_t skewed_below(Writer *writer, uint64_t bound, double skew) {
  const double drawn = pow(random_unit(&writer->random), 1 + skew) * (double)bound;
  return MIN((uint64_t)drawn, bound - 1);
}

static Cluster start_cluster(Writer *writer, uint64_t start) {
  const double size =
      fmin(SMALLEST_CLUSTER / pow(1 - random_unit(&writer->random), 0.7), LARGEST_CLUSTER);
  const double activity =
      writer->shape.skew * pow(size, 0.7) * pow(random_unit(&writer->random), 2);
  return (Cluster){start, start + (uint64_t)size, skewed_below(writer, writer->shape.labels, 2),
                   activity};
}

static void write_edge(Writer *writer, uint64_t from, uint64_t to) {
  if (writer->written++ < writer->shape.triples) {
    (void)fprintf(writer->out, VERTEX " <" NAMESPACE "edge> " VERTEX " .\n", from, to);
  }
}

static void write_vertex(Writer *writer, const Cluster *cluster, uint64_t vertex) {
  Random *random = &writer->random;
  const uint64_t label = random_unit(random) < writer->shape.locality / 2
                             ? cluster->label
                             : skewed_below(writer, writer->shape.labels, 2);
  (void)fprintf(writer->out, VERTEX " <" RDF_NAMESPACE "type> <" NAMESPACE "Class%" PRIu64 "> .\n",
                vertex, label);
  writer->written++;
  uint64_t ends[MOST_EDGES];
  size_t count = 0;
  const double further = -log1p(-random_unit(random)) * cluster->activity;
  for (size_t tries = (size_t)MIN(1 + further, MOST_EDGES); tries && vertex; tries--) {
    const bool is_local = vertex > cluster->start && random_unit(random) < writer->shape.locality;
    ends[count] = is_local ? cluster->start + random_below(random, vertex - cluster->start)
                           : skewed_below(writer, vertex, writer->shape.skew / 2);
    size_t same = 0;
    while (ends[same] != ends[count]) {
      same++;
    }
    if (same == count) {
      write_edge(writer, vertex, ends[count]);
      write_edge(writer, ends[count++], vertex);
    }
  }
}

rdfcard_status labelled_graph_generate(GraphShape shape, FILE *out, const char *name,
                                       rdfcard_error *error) {
  Writer writer = {shape, random_seeded(shape.seed), out, 0};
  Cluster cluster = {0};
  for (uint64_t vertex = 0; writer.written < shape.triples; vertex++) {
    cluster = vertex == cluster.end ? start_cluster(&writer, vertex) : cluster;
    write_vertex(&writer, &cluster, vertex);
    if (ferror(out)) {
      return FAIL_ERRNO(error, name, "write");
    }
  }
  return RDFCARD_OK;
}
