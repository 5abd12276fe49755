#include "rdf/sparql/parse/parser.h"
#include "rdf/term.h"

#define AS_ARITY(name, spelling, fewest, most) {fewest, most},
static const uint32_t ARITIES[][2] = {SPARQL_FUNCTIONS(AS_ARITY)};

static Function find_function(const Parser *parser, Function first, Function end) {
  while (first < end && !parser_at(parser, function_name(first))) {
    first++;
  }
  return first < end ? first : FUNCTION_COUNT;
}

static Function find_named_function(const Parser *parser) {
  return parser->lexer.kind == TOKEN_WORD ? find_function(parser, FN_STR, FUNCTION_COUNT)
                                          : FUNCTION_COUNT;
}

static rdfcard_status parse_argument(Parser *parser, Node *call) {
  Node *argument = NULL;
  if (call->function == FN_BOUND) {
    TRY(parser_new(parser, NODE_TERM, NONE, &argument));
    TRY(parse_variable(parser, &argument->term));
  } else {
    TRY(parse_expression(parser, &argument));
  }
  return parser_append(parser, call, argument);
}

static rdfcard_status parse_arguments(Parser *parser, Node *call, uint32_t fewest, uint32_t most) {
  TRY(parser_open(parser, "("));
  TRY(call->function == FN_EXTENSION ? parser_accept(parser, "DISTINCT", &call->is_marked)
                                     : RDFCARD_OK);
  for (uint32_t count = 0; count < fewest || (count < most && (count ? parser_at(parser, ",")
                                                                     : !parser_at(parser, ")")));
       count++) {
    TRY(count ? parser_expect(parser, ",") : RDFCARD_OK);
    TRY(parse_argument(parser, call));
  }
  return parser_close(parser, ")");
}

static rdfcard_status parse_separator(Parser *parser, Node *call) {
  if (parser->lexer.kind != TOKEN_STRING) {
    return FAIL_EXPECTED(&parser->lexer, "a string");
  }
  uint32_t term = NONE;
  term_append_literal(&parser->term, lexer_value(&parser->lexer), TEXT(""), TEXT(""));
  TRY(parser_add_pending_term(parser, &term));
  TRY(parser_append_term(parser, call, term));
  return parser_advance(parser);
}

static rdfcard_status parse_aggregate(Parser *parser, Node *call) {
  Select *select = parser->aggregating;
  if (!select) {
    return FAIL_SYNTAX(parser,
                       "an aggregate belongs in SELECT, HAVING or ORDER BY, and not in another");
  }
  bool found = false;
  call->kind = NODE_AGGREGATE;
  parser->aggregating = NULL;
  TRY(parser_advance(parser));
  TRY(parser_open(parser, "("));
  TRY(parser_accept(parser, "DISTINCT", &call->is_marked));
  TRY(call->function == FN_COUNT ? parser_accept(parser, "*", &found) : RDFCARD_OK);
  TRY(found ? RDFCARD_OK : parse_argument(parser, call));
  if (call->function == FN_GROUP_CONCAT && parser_at(parser, ";")) {
    TRY(parser_advance(parser));
    TRY(parser_expect(parser, "SEPARATOR"));
    TRY(parser_expect(parser, "="));
    TRY(parse_separator(parser, call));
  }
  parser->aggregating = select;
  TRY(parser_add_hidden(parser, &call->term));
  TRY(parser_append_term(parser, &select->aggregates, call->term));
  select->aggregates.last->first = call;
  return parser_close(parser, ")");
}

static rdfcard_status parse_exists(Parser *parser, Node **test) {
  Operator *pattern = NULL;
  bool is_negated = false;
  TRY(parser_accept(parser, "NOT", &is_negated));
  TRY(parser_expect(parser, "EXISTS"));
  TRY(parser_new(parser, NODE_EXISTS, NONE, test));
  TRY(parse_group(parser, &pattern));
  (*test)->pattern = pattern;
  (*test)->height = pattern->height + 1;
  parser->query->has_exists = true;
  return is_negated ? parser_wrap(parser, NODE_CALL, FN_NOT, test) : RDFCARD_OK;
}

static rdfcard_status parse_primary(Parser *parser, Node **primary) {
  if (parser_at(parser, "(")) {
    TRY(parser_open(parser, "("));
    TRY(parse_expression(parser, primary));
    return parser_close(parser, ")");
  }
  if (parser_at(parser, "<<(")) {
    return parse_triple_call(parser, primary);
  }
  if (parser_at(parser, "NOT") || parser_at(parser, "EXISTS")) {
    return parse_exists(parser, primary);
  }
  TRY(parser_new(parser, NODE_TERM, NONE, primary));
  Node *node = *primary;
  const Function function = find_named_function(parser);
  if (function != FUNCTION_COUNT) {
    node->kind = NODE_CALL;
    node->function = function;
    parser->is_volatile |= function_is_volatile(function);
    if (function >= FN_COUNT) {
      return parse_aggregate(parser, node);
    }
    TRY(parser_advance(parser));
    return parse_arguments(parser, node, ARITIES[function][0], ARITIES[function][1]);
  }
  if (parser->lexer.kind == TOKEN_VARIABLE) {
    return parse_variable(parser, &node->term);
  }
  const bool is_iri = lexer_at_iri(&parser->lexer);
  TRY(lexer_at_constant(&parser->lexer) ? parse_constant(parser, &node->term)
                                        : FAIL_EXPECTED(&parser->lexer, "an expression"));
  if (is_iri && parser_at(parser, "(")) {
    node->kind = NODE_CALL;
    node->function = FN_EXTENSION;
    return parse_arguments(parser, node, 0, UINT32_MAX);
  }
  return RDFCARD_OK;
}

/* A sign is a product with 1 or -1. */
static rdfcard_status parse_unary(Parser *parser, Node **unary) {
  const Function sign = find_function(parser, FN_ADD, FN_MULTIPLY);
  if (sign == FUNCTION_COUNT) {
    if (!parser_at(parser, "!")) {
      return parse_primary(parser, unary);
    }
    TRY(parser_open(parser, "!"));
    TRY(parse_unary(parser, unary));
    parser->depth--;
    return parser_wrap(parser, NODE_CALL, FN_NOT, unary);
  }
  Node *operand = NULL;
  TRY(parser_new(parser, NODE_TERM, NONE, unary));
  TRY(parser_add_term(parser,
                      sign == FN_ADD ? TEXT("\"1\"^^<" XSD_NAMESPACE "integer>")
                                     : TEXT("\"-1\"^^<" XSD_NAMESPACE "integer>"),
                      &(*unary)->term));
  TRY(parser_wrap(parser, NODE_CALL, FN_MULTIPLY, unary));
  TRY(parser_advance(parser));
  TRY(parse_primary(parser, &operand));
  return parser_append(parser, *unary, operand);
}

/* In "?a -1" the sign has gone into the number. */
static bool at_signed_number(const Lexer *lexer) {
  return lexer->kind >= TOKEN_INTEGER && lexer->kind <= TOKEN_DOUBLE &&
         (lexer_value(lexer).bytes[0] == '+' || lexer_value(lexer).bytes[0] == '-');
}

/* `first` is FN_ADD for a sum, or FN_MULTIPLY for a product. */
static rdfcard_status parse_arithmetic(Parser *parser, Function first, Node **result) {
  TRY(first == FN_ADD ? parse_arithmetic(parser, FN_MULTIPLY, result)
                      : parse_unary(parser, result));
  for (;;) {
    Function function = find_function(parser, first, first + 2);
    if (function != FUNCTION_COUNT) {
      TRY(parser_advance(parser));
    } else if (first == FN_ADD && at_signed_number(&parser->lexer)) {
      function = FN_ADD;
    } else {
      return RDFCARD_OK;
    }
    Node *right = NULL;
    TRY(first == FN_ADD ? parse_arithmetic(parser, FN_MULTIPLY, &right)
                        : parse_unary(parser, &right));
    TRY(parser_wrap(parser, NODE_CALL, function, result));
    TRY(parser_append(parser, *result, right));
  }
}

static rdfcard_status parse_comparison(Parser *parser, Node **result) {
  TRY(parse_arithmetic(parser, FN_ADD, result));
  /* As in ?a<<iri>. */
  if (parser_at(parser, "<<") || parser_at(parser, "<<(")) {
    lexer_shorten_symbol(&parser->lexer);
  }
  const Function function = find_function(parser, FN_EQUAL, FN_ADD);
  if (function != FUNCTION_COUNT) {
    Node *right = NULL;
    TRY(parser_advance(parser));
    TRY(parse_arithmetic(parser, FN_ADD, &right));
    TRY(parser_wrap(parser, NODE_CALL, function, result));
    return parser_append(parser, *result, right);
  }
  bool is_negated = false;
  TRY(parser_accept(parser, "NOT", &is_negated));
  if (is_negated || parser_at(parser, "IN")) {
    TRY(parser_expect(parser, "IN"));
    TRY(parser_wrap(parser, NODE_CALL, FN_IN, result));
    TRY(parse_arguments(parser, *result, 0, UINT32_MAX));
  }
  return is_negated ? parser_wrap(parser, NODE_CALL, FN_NOT, result) : RDFCARD_OK;
}

static rdfcard_status parse_connective(Parser *parser, Function function, Node **result) {
  const char *symbol = function_name(function);
  TRY(function == FN_OR ? parse_connective(parser, FN_AND, result)
                        : parse_comparison(parser, result));
  TRY(parser_at(parser, symbol) ? parser_wrap(parser, NODE_CALL, function, result) : RDFCARD_OK);
  while (parser_at(parser, symbol)) {
    Node *next = NULL;
    TRY(parser_advance(parser));
    TRY(function == FN_OR ? parse_connective(parser, FN_AND, &next)
                          : parse_comparison(parser, &next));
    TRY(parser_append(parser, *result, next));
  }
  return RDFCARD_OK;
}

rdfcard_status parse_expression(Parser *parser, Node **expression) {
  return parse_connective(parser, FN_OR, expression);
}

bool parser_at_constraint(const Parser *parser) {
  return parser_at(parser, "(") || parser_at(parser, "NOT") || parser_at(parser, "EXISTS") ||
         lexer_at_iri(&parser->lexer) || find_named_function(parser) != FUNCTION_COUNT;
}

rdfcard_status parse_constraint(Parser *parser, Node **expression) {
  if (!parser_at_constraint(parser)) {
    return FAIL_EXPECTED(&parser->lexer, "an expression in brackets, or a function");
  }
  const bool is_call = lexer_at_iri(&parser->lexer);
  TRY(parse_primary(parser, expression));
  return is_call && (*expression)->kind == NODE_TERM ? FAIL_EXPECTED(&parser->lexer, "'('")
                                                     : RDFCARD_OK;
}

rdfcard_status parse_binding(Parser *parser, bool optional, Node **bind) {
  TRY(parser_open(parser, "("));
  TRY(parse_expression(parser, bind));
  TRY(parser_wrap(parser, NODE_BIND, 0, bind));
  if (!optional || parser_at(parser, "AS")) {
    if (parser_at(parser, ")") && parser->aggregating) {
      return FAIL_SYNTAX(parser,
                         "expected 'AS'; only Virtuoso's dialect lets a result go without a name");
    }
    TRY(parser_expect(parser, "AS"));
    (*bind)->start = (uint32_t)parser->lexer.start;
    TRY(parse_variable(parser, &(*bind)->term));
  }
  return parser_close(parser, ")");
}
