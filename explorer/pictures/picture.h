/* The entity-relationship view of a summary: a box for each of its largest buckets, with classes
 * and leaves written inside (RDFQuotient, Section 6). */
#ifndef RDFCARD_EXPLORER_PICTURES_PICTURE_H
#define RDFCARD_EXPLORER_PICTURES_PICTURE_H

#include "summarizer/build.h"

enum {
  USUAL_BOXES = 12,
  MOST_BOXES = 500
};

typedef enum {
  LINE_TITLE, /* a class that the box is named after */
  LINE_CLASS,
  LINE_ATTRIBUTE,
  LINE_LINK,
} LineKind;

typedef struct {
  uint32_t box;
  LineKind kind;
  uint32_t term;     /* the class or the property */
  uint32_t target;   /* of a link: a box, or NONE for those that are not shown */
  uint64_t count;    /* of triples; 0 if they are only implied */
  uint64_t distinct; /* objects of an attribute; 0 if not known */
} PictureLine;

typedef struct {
  uint32_t bucket;
  uint32_t nodes;
  uint32_t example; /* its member with the most triples, or NONE */
} Box;

/* All zeros is empty. */
typedef struct {
  const Graph *graph; /* or NULL, and then terms are buckets */
  const Text *names;  /* of those buckets */
  const char *method;
  uint64_t triples;
  VECTOR(Box) boxes;         /* the largest first */
  VECTOR(PictureLine) lines; /* by box and kind, the largest first */
  size_t hidden_boxes;
  uint64_t hidden_triples;
  uint64_t schema_triples; /* about classes and properties, which are never drawn */
  bool has_implied;        /* lines come from the shortcut, and counts are of stated triples */
} Picture;

/* With `rdfs`, the picture is of the graph's saturation, which needs shortcut_holds. Free the
 * picture also after a failure. */
rdfcard_status picture_make(const Build *build, bool rdfs, size_t most_boxes, Picture *picture);

/* Puts the lines in their order. */
void picture_sort_lines(Picture *picture);

void picture_free(Picture *picture);

/* As input for Graphviz. */
rdfcard_status picture_write_dot(const Picture *picture, Buffer *dot);

/* Runs Graphviz. */
rdfcard_status dot_to_svg(Text dot, Buffer *svg, rdfcard_error *error);

/* A page that needs no other file, with zoom and search. */
void svg_to_page(Text svg, Buffer *page);

#endif
