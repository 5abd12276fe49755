/* The value of an expression. Part or all of it may be unknown. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_DATUM_H
#define RDFCARD_ESTIMATOR_EXPRESSION_DATUM_H

#include "rdf/literal.h"
#include "rdf/xsd/duration.h"
#include "rdf/xsd/exact_number.h"

/* In the order of ORDER BY. */
typedef enum {
  DATUM_ERROR, /* also what an unbound variable has */
  DATUM_BLANK,
  DATUM_IRI,
  DATUM_LITERAL,
  DATUM_TRIPLE, /* its text is the whole term */
  DATUM_UNKNOWN,
} DatumKind;

typedef struct {
  DatumKind kind;
  LiteralType type; /* TYPE_OTHER also for an ill-formed literal */
  Text text;        /* the IRI, label or lexical form, without escapes; see the next two */
  bool is_opaque;   /* nothing is known of the text */
  bool is_computed; /* the text is that of the number, and has not been written */
  Text language;
  Text datatype;     /* empty for a string */
  double number;     /* literal_value: only near an integer, a decimal, a moment or a duration */
  const char *cause; /* of an unknown datum: what could not be computed */
} Datum;

#define ERROR_DATUM ((Datum){.kind = DATUM_ERROR})

static inline Datum datum_unknown(const char *cause) {
  return (Datum){.kind = DATUM_UNKNOWN, .cause = cause};
}

/* An integer or a decimal must be exactly this double, as its shortest digits read. */
static inline Datum datum_number(LiteralType type, double number) {
  return (Datum){.kind = DATUM_LITERAL, .type = type, .is_computed = true, .number = number};
}

static inline Datum datum_boolean(bool value) {
  return datum_number(TYPE_BOOLEAN, value);
}

static inline Datum datum_string(Text text, Text language) {
  return (Datum){.kind = DATUM_LITERAL, .text = text, .language = language};
}

static inline Datum datum_plain(Text text) {
  return datum_string(text, TEXT(""));
}

static inline bool datum_is_plain(const Datum *datum) {
  return datum->kind == DATUM_LITERAL && datum->type == TYPE_STRING && !datum->language.length;
}

static inline bool datum_is(const Datum *datum, LiteralType type) {
  return datum->kind == DATUM_LITERAL && datum->type == type;
}

static inline bool datum_is_numeric(const Datum *datum) {
  return datum->kind == DATUM_LITERAL && type_is_numeric(datum->type);
}

Datum datum_literal(Text lexical_form, Text datatype);

/* It refers to the term's text, or to the arena. */
rdfcard_status datum_of_term(Text term, Arena *arena, Datum *datum);

/* Writes the text and the datatype of a computed number. */
rdfcard_status datum_spell(Datum *datum, Arena *arena);

/* The values of a spelt datum of such a type. */
ExactNumber datum_exact(const Datum *datum);
Moment8601 datum_moment(const Datum *datum);
Duration datum_duration(const Datum *datum);

/* The datum must have been spelt. */
void datum_append_term(Buffer *term, const Datum *datum);

/* The effective boolean value: a boolean, an error or unknown. */
Datum datum_truth(const Datum *datum);

#endif
