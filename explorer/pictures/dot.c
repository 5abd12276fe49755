/* Lays a picture out as tables and arrows, and cuts what would crowd it. */
#include "base/unicode.h"
#include "explorer/pictures/picture.h"
#include "explorer/short_names.h"
#include "rdf/term.h"
#include "rdf/vocabulary.h"

#include <inttypes.h>

enum {
  LONGEST_NAME = 44,
  LINES_PER_ARROW = 3,
  ARROWS_PER_BOX = 2,
  THINNEST_ARROW = 300, /* against the heaviest of either box */
  FEW_BOXES = 4,        /* leave room for twice the lines */
  LONGEST_LABEL = 30,
  PREFIXES_PER_LINE = 3,
};

typedef enum {
  PART_CLASSES,
  PART_ATTRIBUTES,
  PART_LOOPS,
  PART_UNDRAWN, /* links that have no arrow */
  PART_COUNT,
  PART_ARROW = PART_COUNT
} Part;

static const struct {
  size_t most;
  const char *colour;
  const char *mark;
  const char *noun;
} PARTS[PART_COUNT] = {{4, "#eef4fb", "a ", "classes"},
                       {7, "#ffffff", "", "attributes"},
                       {5, "#f6f6ef", "↻ ", "links to itself"},
                       {3, "#f3f3f3", "", "links"}};

typedef struct {
  const Picture *picture;
  Buffer *out;
  ShortNames names;
  Buffer name;
  KeyedVector arrows; /* the boxes at both ends are the value */
  rdfcard_status status;
} Writer;

/* Graphviz reads entities, and then a backslash as the start of an escape of its own. */
static void write_text(Writer *writer, Text text) {
  for (size_t i = 0; i < text.length; i++) {
    const char c = text.bytes[i];
    if (c == '\\') {
      buffer_append_text(writer->out, TEXT("\\\\"));
    } else if (text_starts_with(text_slice(text, i, text.length), TEXT("\xEF\xBF")) &&
               i + 2 < text.length && (uint8_t)text.bytes[i + 2] >= 0xBE) {
      buffer_append_text(writer->out, TEXT("\uFFFD"));
      i += 2;
    } else if (strchr("&<>\"[]", c)) {
      buffer_printf(writer->out, "&#%d;", c);
    } else {
      buffer_append_char(writer->out, c);
    }
  }
}

/* For a name that is only a number, as in Wikidata. English is preferred. */
static void write_label(Writer *writer, uint32_t term) {
  const Graph *graph = writer->picture->graph;
  const TermList labels =
      graph_neighbours(graph, term, vocabulary_of(graph).terms[WORD_LABEL], OUT);
  Text best = TEXT("");
  for (size_t i = 0; i < labels.count; i++) {
    const Text label = graph_term(graph, labels.items[i]);
    const Text suffix = term_literal_suffix(label);
    if (term_is_literal(label) && label.length > suffix.length + 1 &&
        (!best.length || text_equal(suffix, TEXT("@en")))) {
      best = text_slice(label, 1, label.length - suffix.length - 1);
    }
  }
  if (best.length) {
    buffer_printf(writer->out, " “");
    write_text(writer,
               text_slice(best, 0,
                          utf8_valid_length(text_slice(best, 0, MIN(best.length, LONGEST_LABEL)))));
    buffer_printf(writer->out, "%s”", best.length > LONGEST_LABEL ? "…" : "");
  }
}

static void write_name(Writer *writer, uint32_t term) {
  buffer_clear(&writer->name);
  const Graph *graph = writer->picture->graph;
  const rdfcard_status status = short_name_append(
      &writer->names, graph ? graph_term(graph, term) : writer->picture->names[term],
      &writer->name);
  writer->status = status != RDFCARD_OK ? status : writer->status;
  Text name = buffer_text(&writer->name);
  if (name.length > LONGEST_NAME) {
    size_t start = name.length - LONGEST_NAME;
    while (start < name.length && (name.bytes[start] & 0xC0) == 0x80) {
      start++;
    }
    buffer_printf(writer->out, "…");
    name = text_slice(name, start, name.length);
  }
  write_text(writer, name);
  if (graph && name.length && is_digit((uint8_t)name.bytes[name.length - 1])) {
    write_label(writer, term);
  }
}

static void write_number(Buffer *out, uint64_t number) {
  if (number >= 1000) {
    write_number(out, number / 1000);
  }
  buffer_printf(out, number >= 1000 ? ",%03" PRIu64 : "%" PRIu64, number % 1000);
}

static void write_count(Buffer *out, const PictureLine *line) {
  if (!line->count) {
    buffer_printf(out, "implied");
    return;
  }
  write_number(out, line->count);
  if (line->kind == LINE_ATTRIBUTE && line->distinct) {
    buffer_printf(out, " → ");
    write_number(out, line->distinct);
  }
}

static bool has_arrow(const Writer *writer, uint64_t ends) {
  bool has = false;
  for (size_t i = 0; i < writer->arrows.count; i++) {
    has |= writer->arrows.items[i].value == ends;
  }
  return has;
}

static size_t room_for(const Writer *writer, size_t lines) {
  return writer->picture->boxes.count <= FEW_BOXES ? 2 * lines : lines;
}

/* The few leaves among a link's objects make no attribute. */
static bool is_stray(const Picture *picture, const PictureLine *attribute) {
  const PictureLine *end = picture->lines.items + picture->lines.count;
  bool stray = false;
  for (const PictureLine *line = attribute; line < end && line->box == attribute->box; line++) {
    stray |= line->term == attribute->term && line->count > attribute->count;
  }
  return stray;
}

static Part part_of(const Writer *writer, const PictureLine *line) {
  if (line->kind != LINE_LINK) {
    return line->kind != LINE_ATTRIBUTE      ? PART_CLASSES
           : is_stray(writer->picture, line) ? PART_UNDRAWN
                                             : PART_ATTRIBUTES;
  }
  return line->target == line->box                               ? PART_LOOPS
         : has_arrow(writer, pack_pair(line->box, line->target)) ? PART_ARROW
                                                                 : PART_UNDRAWN;
}

/* The heaviest pairs of boxes, after each box's own heaviest, so that none is left floating. */
static rdfcard_status choose_arrows(Writer *writer) {
  const Picture *picture = writer->picture;
  const size_t boxes = picture->boxes.count;
  uint64_t *weights = NEW_ZEROED(uint64_t, boxes * (boxes + 1));
  TRY_MEMORY(weights);
  uint64_t *heaviest = weights + boxes * boxes;
  for (size_t i = 0; i < picture->lines.count; i++) {
    const PictureLine *line = &picture->lines.items[i];
    if (line->target != NONE && line->target != line->box) {
      const uint64_t weight = weights[line->box * boxes + line->target] += line->count + 1;
      heaviest[line->box] = MAX(heaviest[line->box], weight);
      heaviest[line->target] = MAX(heaviest[line->target], weight);
    }
  }
  rdfcard_status status = RDFCARD_OK;
  for (size_t i = 0; i < boxes * boxes && status == RDFCARD_OK; i++) {
    const bool is_needed = weights[i] == heaviest[i / boxes] || weights[i] == heaviest[i % boxes];
    const bool is_worth =
        weights[i] && weights[i] >= MIN(heaviest[i / boxes], heaviest[i % boxes]) / THINNEST_ARROW;
    status = is_worth
                 ? VECTOR_PUSH(writer->arrows,
                               (Keyed){~weights[i] >> is_needed,
                                       pack_pair((uint32_t)(i / boxes), (uint32_t)(i % boxes))})
                 : RDFCARD_OK;
  }
  free(weights);
  sort_keyed(writer->arrows.items, writer->arrows.count);
  writer->arrows.count = MIN(writer->arrows.count, ARROWS_PER_BOX * boxes + 4);
  return status;
}

/* A box is named after the class that it was formed by, or else one that most of its nodes have. */
static uint32_t write_heading(Writer *writer, uint32_t number, const PictureLine *lines,
                              size_t count) {
  const Box *box = &writer->picture->boxes.items[number];
  const bool is_named = count && (lines->kind == LINE_TITLE ||
                                  (lines->kind == LINE_CLASS && 2 * lines->count > box->nodes));
  buffer_printf(writer->out, "<tr><td colspan=\"2\" bgcolor=\"#cfe0f3\"><b>N%u%s", number + 1,
                is_named ? "  " : "");
  if (is_named) {
    buffer_printf(writer->out, "%s",
                  lines->kind == LINE_CLASS && lines->count < box->nodes ? "mostly " : "");
    write_name(writer, lines->term);
  }
  buffer_printf(writer->out, "</b><br/>");
  write_number(writer->out, box->nodes);
  buffer_printf(writer->out, "%s", box->nodes == 1 ? " node" : " nodes");
  if (!is_named && box->example != NONE) {
    buffer_printf(writer->out, "%s", box->nodes == 1 ? ": " : ", such as ");
    write_name(writer, box->example);
  }
  buffer_printf(writer->out, "</td></tr>\n");
  return is_named ? lines->term : NONE;
}

static void write_row(Writer *writer, Part part, const PictureLine *line) {
  Buffer *out = writer->out;
  buffer_printf(out, "<tr><td align=\"left\" bgcolor=\"%s\">%s", PARTS[part].colour,
                PARTS[part].mark);
  write_name(writer, line->term);
  if (part == PART_UNDRAWN && line->target == NONE) {
    buffer_printf(out, " ⇢ %s", line->kind == LINE_LINK ? "elsewhere" : "leaves");
  } else if (part == PART_UNDRAWN) {
    buffer_printf(out, " ⇢ N%u", line->target + 1);
  }
  buffer_printf(out, "</td><td align=\"right\" bgcolor=\"%s\">", PARTS[part].colour);
  write_count(out, line);
  buffer_printf(out, "</td></tr>\n");
}

static void write_box(Writer *writer, uint32_t number, const PictureLine *lines, size_t count) {
  buffer_printf(writer->out,
                "N%u [label=<<table border=\"1\" color=\"#6f8fb3\" cellborder=\"0\" "
                "cellspacing=\"0\" cellpadding=\"2\">\n",
                number + 1);
  const uint32_t title = write_heading(writer, number, lines, count);
  for (Part part = PART_CLASSES; part < PART_COUNT; part++) {
    size_t seen = 0;
    for (size_t i = 0; i < count; i++) {
      const PictureLine *line = &lines[i];
      const bool is_heading =
          line->kind == LINE_TITLE || (line->kind == LINE_CLASS && line->term == title &&
                                       line->count == writer->picture->boxes.items[number].nodes);
      if (!is_heading && part_of(writer, line) == part &&
          ++seen <= room_for(writer, PARTS[part].most)) {
        write_row(writer, part, line);
      }
    }
    if (seen > room_for(writer, PARTS[part].most)) {
      buffer_printf(writer->out,
                    "<tr><td colspan=\"2\" align=\"left\" bgcolor=\"%s\"><font "
                    "color=\"#666666\">more %s: %zu</font></td></tr>\n",
                    PARTS[part].colour, PARTS[part].noun,
                    seen - room_for(writer, PARTS[part].most));
    }
  }
  buffer_printf(writer->out, "</table>>]\n");
}

static void write_arrow(Writer *writer, uint64_t ends) {
  size_t seen = 0;
  bool is_stated = false;
  buffer_printf(writer->out, "N%u -> N%u [label=<", pair_high(ends) + 1, pair_low(ends) + 1);
  for (size_t i = 0; i < writer->picture->lines.count; i++) {
    const PictureLine *line = &writer->picture->lines.items[i];
    if (pack_pair(line->box, line->target) == ends && ++seen <= room_for(writer, LINES_PER_ARROW)) {
      is_stated |= line->count > 0;
      buffer_printf(writer->out, " ");
      write_name(writer, line->term);
      buffer_printf(writer->out, " (");
      write_count(writer->out, line);
      buffer_printf(writer->out, ") <br align=\"left\"/>");
    }
  }
  if (seen > room_for(writer, LINES_PER_ARROW)) {
    buffer_printf(writer->out, " and %zu more<br align=\"left\"/>",
                  seen - room_for(writer, LINES_PER_ARROW));
  }
  buffer_printf(writer->out, "> style=%s]\n", is_stated ? "solid" : "dashed");
}

static void write_caption(Writer *writer) {
  static const char *const next_line = "<br align=\"left\"/>\n";
  const Picture *picture = writer->picture;
  Buffer *out = writer->out;
  buffer_printf(out, "label=< %s<b>The %s summary of ", next_line, picture->method);
  write_number(out, picture->triples);
  buffer_printf(out,
                " triples.</b>%sA box is a group of like nodes. Numbers count triples%s. "
                "↻ links within a group, and ⇢ has no arrow drawn.%s",
                next_line, picture->graph ? "; n → m is n triples with m distinct values" : "",
                next_line);
  if (picture->hidden_boxes) {
    const double percent = 100.0 * (double)picture->hidden_triples / (double)picture->triples;
    buffer_printf(out, "Left out: smaller groups (");
    write_number(out, picture->hidden_boxes);
    buffer_printf(out, "), the subjects of %s%.1f%% of the triples.%s",
                  percent < 0.1 ? "under " : "", MAX(percent, 0.1), next_line);
  }
  if (picture->schema_triples) {
    buffer_printf(out, "Left out: triples about classes and properties (");
    write_number(out, picture->schema_triples);
    buffer_printf(out, ").%s", next_line);
  }
  if (picture->has_implied) {
    buffer_printf(out, "The groups are those under RDFS, but only stated triples are counted.%s",
                  next_line);
  }
  for (uint32_t i = 0; i < interner_count(&writer->names.prefixes); i++) {
    buffer_printf(out, "<font color=\"#666666\">%.*s: ",
                  TEXT_EXCERPT(interner_text(&writer->names.prefixes, i)));
    const Text namespace = interner_text(&writer->names.namespaces, i);
    write_text(writer,
               text_slice(namespace, 0,
                          utf8_valid_length(text_slice(namespace, 0, MIN(namespace.length, 200)))));
    buffer_printf(out, "    </font>%s", (i + 1) % PREFIXES_PER_LINE ? "" : next_line);
  }
  buffer_printf(out, " %s>\n", next_line);
}

rdfcard_status picture_write_dot(const Picture *picture, Buffer *dot) {
  Writer writer = {picture, .out = dot};
  writer.status = choose_arrows(&writer);
  buffer_printf(dot,
                "digraph summary {\n"
                "graph [fontname=Helvetica fontsize=11 labeljust=l nodesep=0.3 ranksep=0.35 "
                "pad=0.2 tooltip=\" \"]\n"
                "node [fontname=Helvetica fontsize=11 shape=plain]\n"
                "edge [fontname=Helvetica fontsize=10 color=\"#7a8794\" fontcolor=\"#1f3f66\"]\n");
  for (size_t box = 0, start = 0, end = 0; box < picture->boxes.count; box++, start = end) {
    while (end < picture->lines.count && picture->lines.items[end].box == box) {
      end++;
    }
    write_box(&writer, (uint32_t)box, picture->lines.items + start, end - start);
  }
  for (size_t i = 0; i < writer.arrows.count; i++) {
    write_arrow(&writer, writer.arrows.items[i].value);
  }
  write_caption(&writer);
  buffer_printf(dot, "}\n");
  short_names_free(&writer.names);
  buffer_free(&writer.name);
  VECTOR_FREE(writer.arrows);
  return writer.status != RDFCARD_OK ? writer.status : buffer_status(dot);
}
