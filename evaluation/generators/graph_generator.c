/* A community is a block of entities, in which each class has its own stretch. So an entity of a
 * given class can be picked from its number alone. */
#include "evaluation/generators/graph_generator.h"

#include "base/hash.h"
#include "rdf/literal.h"
#include "rdf/term.h"

#include <inttypes.h>
#include <math.h>

#define NAMESPACE "http://example.org/"

enum {
  CLASS_COUNT = 12,
  LINK_COUNT = 30,
  COMMUNITY_SIZE = 240,
  MOST_DEGREE = 200,
  FLUSHED_BYTES = 1 << 16,
  TRIAL_COMMUNITIES = 8,
};

static const uint32_t CLASS_STARTS[CLASS_COUNT + 1] = {0,   80,  125, 155, 177, 194,           207,
                                                       217, 225, 231, 235, 238, COMMUNITY_SIZE};

typedef struct {
  uint32_t domain; /* a bit for each class */
  uint32_t range;
  double presence;
  double extra; /* the mean number of further triples */
  double locality;
} LinkKind;

typedef struct {
  GraphShape shape;
  LinkKind links[LINK_COUNT];
  uint64_t communities;
  uint64_t written;
  Random random;
  Buffer text;
  char ending[64]; /* of a line: the graph, if any, and the dot */
} Writer;

static void choose_links(Writer *writer) {
  Random random = random_seeded(~writer->shape.seed);
  for (LinkKind *link = writer->links; link < writer->links + LINK_COUNT; link++) {
    const uint32_t class = (uint32_t)(link - writer->links) % CLASS_COUNT;
    link->domain = 1U << class / 2 | 1U << random_below(&random, CLASS_COUNT);
    link->range = (uint32_t)(pow(random_unit(&random), 1.5) * CLASS_COUNT);
    link->presence = 0.05 + 0.95 * pow(random_unit(&random), 1.5);
    link->extra = random_below(&random, 3) ? 4 * pow(random_unit(&random), 2) : 0;
    link->locality = pow(writer->shape.locality, 2 * random_unit(&random));
  }
}

static uint64_t skewed_below(Writer *writer, uint64_t bound) {
  const double drawn =
      pow(random_unit(&writer->random), 1 + 2 * writer->shape.skew) * (double)bound;
  return MIN((uint64_t)drawn, bound - 1);
}

/* Says whether the graph has room for the triple. */
static bool start_triple(Writer *writer, uint64_t entity, const char *predicate) {
  if (writer->written == writer->shape.triples) {
    return false;
  }
  writer->written++;
  buffer_printf(&writer->text, "<" NAMESPACE "e%" PRIu64 "> <%s> ", entity, predicate);
  return true;
}

static void write_link(Writer *writer, uint64_t from, const char *predicate, uint64_t to) {
  if (start_triple(writer, from, predicate)) {
    buffer_printf(&writer->text, "<" NAMESPACE "e%" PRIu64 ">%s", to, writer->ending);
  }
}

static void write_value(Writer *writer, uint64_t entity, const char *predicate, LiteralType type,
                        double value) {
  if (start_triple(writer, entity, predicate)) {
    buffer_append_char(&writer->text, '"');
    literal_append_form(&writer->text, type, value);
    buffer_printf(&writer->text, "\"^^<%s>%s", literal_datatype(type).bytes, writer->ending);
  }
}

/* A busy entity has more of every link, so that degrees go together. */
static void write_links(Writer *writer, uint64_t entity, uint32_t kind, double activity) {
  const LinkKind *link = &writer->links[kind];
  char predicate[64];
  uint64_t targets[MOST_DEGREE];
  size_t count = 0;
  (void)snprintf(predicate, sizeof predicate, NAMESPACE "p%u", kind);
  const double further = -log1p(-random_unit(&writer->random)) * link->extra * activity;
  for (size_t tries = (size_t)fmin(1 + further, MOST_DEGREE); tries; tries--) {
    const uint64_t community = random_unit(&writer->random) < link->locality
                                   ? entity / COMMUNITY_SIZE
                                   : skewed_below(writer, writer->communities);
    const uint32_t *stretch = &CLASS_STARTS[link->range];
    targets[count] =
        community * COMMUNITY_SIZE + stretch[0] + skewed_below(writer, stretch[1] - stretch[0]);
    size_t same = 0;
    while (targets[same] != targets[count]) {
      same++;
    }
    count += same == count;
  }
  for (size_t i = 0; i < count; i++) {
    write_link(writer, entity, predicate, targets[i]);
    if (kind == 1) {
      write_link(writer, targets[i], NAMESPACE "inverseOfP1", entity);
    }
  }
}

static void write_literals(Writer *writer, uint64_t entity, uint32_t class) {
  static const char *const languages[] = {"en", "de", "fr", "en-gb", "ja"};
  static const char *const words[] = {"North", "river", "Old", "stone", "Green", "mill", "Upper"};
  Random *random = &writer->random;
  for (size_t i = 0; i < COUNT_OF(languages) && random_unit(random) < (i ? 0.35 : 0.9); i++) {
    if (start_triple(writer, entity, NAMESPACE "label")) {
      buffer_printf(&writer->text, "\"%s %" PRIu64 "\"@%s%s",
                    words[skewed_below(writer, COUNT_OF(words))], entity, languages[i],
                    writer->ending);
    }
  }
  if (class % 3 == 0) {
    write_value(writer, entity, NAMESPACE "size", TYPE_INTEGER,
                5.0 * class + (double)skewed_below(writer, 100));
  }
  if (class % 4 == 1) {
    write_value(writer, entity, NAMESPACE "price", TYPE_DECIMAL,
                round(exp(4 + 8 * random_unit(random))) / 100);
  }
  if (class < 3 && random_below(random, 2)) {
    write_value(writer, entity, NAMESPACE "since", TYPE_DATE,
                1.7e9 - 86400.0 * (double)skewed_below(writer, 30000));
  }
}

/* Runs of entities share a graph. The default graph says where each comes from. */
static void enter_graph(Writer *writer, uint64_t entity) {
  const uint64_t graphs = writer->shape.graphs;
  const uint64_t run = graphs ? (writer->communities * COMMUNITY_SIZE - 1) / graphs + 1 : 1;
  if (graphs && entity % run == 0 && writer->written < writer->shape.triples) {
    writer->written++;
    buffer_printf(&writer->text,
                  "<" NAMESPACE "g%" PRIu64 "> <" NAMESPACE "source> <" NAMESPACE "source%" PRIu64
                  "> .\n",
                  entity / run, entity % COMMUNITY_SIZE / 60 + skewed_below(writer, 20));
  }
  (void)snprintf(writer->ending, sizeof writer->ending,
                 graphs ? " <" NAMESPACE "g%" PRIu64 "> .\n" : " .\n", entity / run);
}

static void write_entity(Writer *writer, uint64_t entity) {
  enter_graph(writer, entity);
  const uint32_t place = (uint32_t)(entity % COMMUNITY_SIZE);
  uint32_t class = 0;
  while (place >= CLASS_STARTS[class + 1]) {
    class ++;
  }
  if (start_triple(writer, entity, RDF_NAMESPACE "type")) {
    buffer_printf(&writer->text, "<" NAMESPACE "Class%u>%s", class, writer->ending);
  }
  const double activity = pow(1 - random_unit(&writer->random), -0.5 * writer->shape.skew) / 1.5;
  for (uint32_t kind = 0; kind < LINK_COUNT; kind++) {
    const LinkKind *link = &writer->links[kind];
    if ((link->domain >> class & 1) &&
        random_unit(&writer->random) < link->presence * sqrt(activity)) {
      write_links(writer, entity, kind, activity);
    }
  }
  if (class == 2 && entity >= COMMUNITY_SIZE) {
    write_link(writer, entity, NAMESPACE "partOf",
               entity / COMMUNITY_SIZE / 3 * COMMUNITY_SIZE + place / 2 + 62);
  }
  if (writer->shape.graphs && class % 2) {
    (void)snprintf(writer->ending, sizeof writer->ending, " <" NAMESPACE "values> .\n");
  }
  write_literals(writer, entity, class);
}

rdfcard_status graph_generate(GraphShape shape, FILE *out, const char *name, rdfcard_error *error) {
  Writer writer = {
      .shape = shape, .communities = TRIAL_COMMUNITIES, .random = random_seeded(shape.seed)};
  choose_links(&writer);

  /* A trial tells how many communities there will be to link to. */
  writer.shape.triples = UINT64_MAX;
  for (uint64_t entity = 0; entity < (uint64_t)TRIAL_COMMUNITIES * COMMUNITY_SIZE; entity++) {
    write_entity(&writer, entity);
    writer.text.length = 0;
  }
  writer.communities = MAX(shape.triples / (writer.written / TRIAL_COMMUNITIES), 1);
  writer.shape = shape;
  writer.written = 0;
  bool is_written = true;
  for (uint64_t entity = 0; writer.written < shape.triples && is_written && !writer.text.failed;
       entity++) {
    write_entity(&writer, entity);
    if (writer.text.length >= FLUSHED_BYTES || writer.written == shape.triples) {
      is_written = fwrite(writer.text.bytes, 1, writer.text.length, out) == writer.text.length;
      writer.text.length = 0;
    }
  }
  const rdfcard_status status =
      is_written ? buffer_status(&writer.text) : FAIL_ERRNO(error, name, "write");
  buffer_free(&writer.text);
  return status;
}
