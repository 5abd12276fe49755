#include "estimator/expression/functions/triples.h"

#include "rdf/term.h"

rdfcard_status triple_make(Calculator *calculator, Datum *parts, Datum *value) {
  *value = ERROR_DATUM;
  if ((parts[SUBJECT].kind != DATUM_IRI && parts[SUBJECT].kind != DATUM_BLANK) ||
      parts[PREDICATE].kind != DATUM_IRI) {
    return RDFCARD_OK;
  }
  if (parts[SUBJECT].is_opaque || parts[PREDICATE].is_opaque || parts[OBJECT].is_opaque) {
    *value = (Datum){.kind = DATUM_TRIPLE, .is_opaque = true};
    return RDFCARD_OK;
  }
  TRY(datum_spell(&parts[OBJECT], &calculator->scratch));
  for (int position = 0; position < POSITIONS; position++) {
    buffer_append_text(&calculator->text, position ? TEXT(" ") : TEXT(TRIPLE_TERM_START));
    datum_append_term(&calculator->text, &parts[position]);
  }
  buffer_append_text(&calculator->text, TEXT(TRIPLE_TERM_END));
  TRY(calculator_take_string(calculator, TEXT(""), value));
  value->kind = value->kind == DATUM_LITERAL ? DATUM_TRIPLE : value->kind;
  return RDFCARD_OK;
}

rdfcard_status triple_take_part(Calculator *calculator, Function function, const Datum *triple,
                                Datum *value) {
  Text parts[POSITIONS];
  *value = triple->kind == DATUM_TRIPLE ? datum_unknown(function_name(function)) : ERROR_DATUM;
  if (triple->kind != DATUM_TRIPLE || triple->is_opaque) {
    return RDFCARD_OK;
  }
  calculator->work += triple->text.length;
  term_split_triple(triple->text, parts);
  return datum_of_term(parts[function - FN_SUBJECT], &calculator->scratch, value);
}
