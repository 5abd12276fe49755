#include "estimator/expression/calculator.h"

rdfcard_status calculator_take_string(Calculator *calculator, Text language, Datum *value) {
  const Text text = buffer_text(&calculator->text);
  TRY(buffer_status(&calculator->text));
  buffer_clear(&calculator->text);
  calculator->work += 50 + text.length;
  if (text.length > LONGEST_COMPUTED_TEXT) {
    *value = datum_unknown("a computed text of over 64 MiB");
    return RDFCARD_OK;
  }
  *value = datum_string(
      (Text){arena_string(&calculator->scratch, text.bytes, text.length), text.length}, language);
  return value->text.bytes ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

rdfcard_status calculator_take_literal(Calculator *calculator, Text datatype, Datum *value) {
  TRY(calculator_take_string(calculator, TEXT(""), value));
  *value = value->kind == DATUM_LITERAL ? datum_literal(value->text, datatype) : *value;
  return RDFCARD_OK;
}

void calculator_free(Calculator *calculator) {
  arena_free(&calculator->scratch);
  arena_free(&calculator->lasting);
  buffer_free(&calculator->text);
  map_free(&calculator->constant_of);
  VECTOR_FREE(calculator->constants);
  regexes_free(&calculator->regexes);
}
