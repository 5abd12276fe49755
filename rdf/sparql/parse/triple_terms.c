/* What SPARQL 1.2 has for speaking of triples: triple terms, reified triples and annotations. */
#include "rdf/sparql/parse/parser.h"
#include "rdf/term.h"

static rdfcard_status parse_predicate(Parser *parser, TermPlace place, uint32_t *term) {
  if (parser_at(parser, "a") && lexer_value(&parser->lexer).bytes[0] == 'a') {
    TRY(parser_add_term(parser, RDF_TERM("type"), term));
    return parser_advance(parser);
  }
  return place == IN_VALUES && !lexer_at_iri(&parser->lexer)
             ? FAIL_EXPECTED(&parser->lexer, "an IRI")
             : parse_variable_or_iri(parser, term);
}

static rdfcard_status parse_term_or_anonymous(Parser *parser, uint32_t *term) {
  if (!parser_at(parser, "[")) {
    return parse_term(parser, term);
  }
  TRY(parser_advance(parser));
  TRY(parser_expect(parser, "]"));
  return parser_add_hidden(parser, term);
}

static rdfcard_status parse_part(Parser *parser, Operator *group, TermPlace place, int position,
                                 uint32_t *term) {
  if (position == PREDICATE || (position == SUBJECT && place != IN_PATTERN)) {
    return position == SUBJECT && parser_at(parser, "a")
               ? FAIL_EXPECTED(&parser->lexer, "a subject")
               : parse_predicate(parser, place, term);
  }
  if (parser_at(parser, "<<(")) {
    return parse_triple_term(parser, group, place, term);
  }
  return place == IN_PATTERN ? parse_term_or_anonymous(parser, term)
         : place == IN_EXPRESSION && parser->lexer.kind == TOKEN_VARIABLE
             ? parse_variable(parser, term)
             : parse_constant(parser, term);
}

static rdfcard_status add_triple_term(Parser *parser, Operator *group, Triple triple,
                                      uint32_t *term) {
  Text parts[POSITIONS];
  bool has_variable = false;
  bool has_blank = false;
  for (int position = 0; position < POSITIONS; position++) {
    parts[position] = query_term(parser->query, triple.at[position]);
    has_variable |= query_is_variable(parser->query, triple.at[position]);
    has_blank |= parts[position].bytes[0] == '_';
  }
  if (!has_variable) {
    term_append_triple(&parser->term, parts);
    return parser_add_pending_term(parser, term);
  }
  /* In a template, a blank node would be a new term for each row. */
  buffer_printf(&parser->term, parser->allows_paths || has_blank ? "_:-%u" : "?- %u",
                ++parser->hidden_count);
  TRY(parser_add_pending_term(parser, term));
  Operator *op = NULL;
  TRY(parser_new_operator(parser, OP_TRIPLE_TERM, &op));
  op->term = *term;
  op->triple = triple;
  return parser_finish(parser, group, op);
}

rdfcard_status parse_triple_term(Parser *parser, Operator *group, TermPlace place, uint32_t *term) {
  Triple triple;
  TRY(parser_open(parser, "<<("));
  for (int position = 0; position < POSITIONS; position++) {
    TRY(parse_part(parser, group, place, position, &triple.at[position]));
  }
  TRY(parser_close(parser, ")>>"));
  return add_triple_term(parser, group, triple, term);
}

rdfcard_status parse_triple_call(Parser *parser, Node **call) {
  TRY(parser_new(parser, NODE_CALL, NONE, call));
  (*call)->function = FN_TRIPLE;
  TRY(parser_open(parser, "<<("));
  for (int position = 0; position < POSITIONS; position++) {
    Node *part = NULL;
    const bool nests = position == OBJECT && parser_at(parser, "<<(");
    TRY(nests ? parse_triple_call(parser, &part) : parser_new(parser, NODE_TERM, NONE, &part));
    TRY(nests ? RDFCARD_OK : parse_part(parser, NULL, IN_EXPRESSION, position, &part->term));
    TRY(parser_append(parser, *call, part));
  }
  return parser_close(parser, ")>>");
}

/* With a tilde here, it is what follows that. */
static rdfcard_status parse_reifier(Parser *parser, Operator *group, Triple triple,
                                    uint32_t *reifier) {
  const Lexer *lexer = &parser->lexer;
  bool has_tilde = false;
  uint32_t term = NONE;
  uint32_t reifies = NONE;
  TRY(add_triple_term(parser, group, triple, &term));
  TRY(parser_accept(parser, "~", &has_tilde));
  parser->is_quoting = true;
  parser->query->has_quoted_triples |= !has_tilde && parser->allows_paths;
  if (parser->reads_as_star && !has_tilde && parser->allows_paths) {
    *reifier = term;
    return RDFCARD_OK;
  }
  const bool is_named =
      has_tilde && (lexer->kind == TOKEN_VARIABLE || lexer->kind == TOKEN_BLANK_NODE ||
                    lexer_at_iri(lexer) || parser_at(parser, "["));
  TRY(is_named ? parse_term_or_anonymous(parser, reifier) : parser_add_hidden(parser, reifier));
  TRY(parser_add_term(parser, RDF_TERM("reifies"), &reifies));
  return parser_add_triple(parser, group, (Triple){{*reifier, reifies, term}});
}

rdfcard_status parse_reified_triple(Parser *parser, Operator *group, uint32_t *reifier) {
  Triple triple;
  TRY(parser_open(parser, "<<"));
  for (int position = 0; position < POSITIONS; position++) {
    TRY(position != PREDICATE && parser_at(parser, "<<")
            ? parse_reified_triple(parser, group, &triple.at[position])
            : parse_part(parser, group, IN_PATTERN, position, &triple.at[position]));
  }
  TRY(parse_reifier(parser, group, triple, reifier));
  return parser_close(parser, ">>");
}

rdfcard_status parse_annotations(Parser *parser, Operator *group, Triple triple) {
  while (parser_at(parser, "~") || parser_at(parser, "{|")) {
    uint32_t reifier = NONE;
    if (triple.at[PREDICATE] == NONE) {
      return FAIL_SYNTAX(parser, "a property path cannot be annotated");
    }
    TRY(parse_reifier(parser, group, triple, &reifier));
    if (parser_at(parser, "{|")) {
      TRY(parser_open(parser, "{|"));
      TRY(parse_properties(parser, group, reifier));
      TRY(parser_close(parser, "|}"));
    }
  }
  return RDFCARD_OK;
}
