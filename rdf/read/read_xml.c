/* RDF/XML through raptor, which may touch neither the network nor other files. */
#include "base/unicode.h"
#include "rdf/read/readers.h"
#include "rdf/read/xml_text.h"
#include "rdf/term.h"

#include <dlfcn.h>
#include <raptor2.h>

enum {
  READ_SIZE = 1 << 16
};

/* clang-format off */
#define RAPTOR_FUNCTIONS(X) \
  X(alloc_memory) X(free_memory) X(free_parser) X(free_uri) X(free_world) X(new_parser) \
  X(new_uri) X(parser_get_locator) X(parser_parse_chunk) X(parser_parse_start) \
  X(parser_set_option) X(parser_set_statement_handler) X(uri_as_string) X(world_open) \
  X(world_set_flag) X(world_set_generate_bnodeid_handler) X(world_set_log_handler) \
  X(new_world_internal)
/* clang-format on */

/* raptor needs 35 more libraries, which would take six times as long to load as all the rest of a
 * command. So it is loaded on first use. */
static struct {
#define AS_MEMBER(name) __typeof__(raptor_##name) *name; /* NOLINT(bugprone-macro-parentheses) */
  RAPTOR_FUNCTIONS(AS_MEMBER)
} raptor;

static bool load_raptor(void) {
  void *library = dlopen("libraptor2.so.0", RTLD_LAZY);
  bool is_whole = library;
#define LOAD(name)                                                                                 \
  is_whole = is_whole && (*(void **)&raptor.name = dlsym(library, "raptor_" #name));
  RAPTOR_FUNCTIONS(LOAD)
  return is_whole;
}

typedef struct {
  Reading *reading;
  raptor_parser *parser;
  Batch batch;
  uint64_t unnamed;
  Buffer chunk;
  Buffer text; /* of a term, with its IDs restored */
  rdfcard_status status;
} XmlReader;

static void fail(XmlReader *reader, rdfcard_status status, const raptor_locator *locator,
                 const char *cause) {
  if (reader->status == RDFCARD_OK) {
    const bool is_about_id = !reader->reading->options->lenient && strstr(cause, "ID value");
    locator = locator || !reader->parser ? locator : raptor.parser_get_locator(reader->parser);
    const Place place = {reader->reading->input.name, locator ? (uint64_t)MAX(locator->line, 0) : 0,
                         0};
    reader->status =
        FAIL_AT(reader->reading->error, status, place, "%.*s%s",
                TEXT_EXCERPT(text_trim(text_of(cause))), is_about_id ? TRY_LENIENT : "");
  }
}

static void on_message(void *context, raptor_log_message *message) {
  /* raptor only warns of what it leaves out. */
  if (message->level >= RAPTOR_LOG_LEVEL_ERROR || strstr(message->text, "skipping") ||
      strstr(message->text, "aboutEach")) {
    fail(context, RDFCARD_ERR_SYNTAX, message->locator, message->text);
  }
}

/* Takes the label, and gives one whose first letter tells the file's own from those made up. */
static unsigned char *on_blank_node(void *context, unsigned char *label) {
  XmlReader *reader = context;
  /* A mark would make a label that starts badly valid. */
  if (label && (is_digit(*label) || !*label || *label == '-' || *label == '.')) {
    return label;
  }
  const size_t size = (label ? strlen((char *)label) : 0) + sizeof "g18446744073709551615";
  char *marked = raptor.alloc_memory(size);
  if (marked && label) {
    (void)snprintf(marked, size, "%c%s", NAMED_BLANK_MARK, (char *)label);
  } else if (marked) {
    (void)snprintf(marked, size, "g%llu", (unsigned long long)++reader->unnamed);
  }
  if (label) {
    raptor.free_memory(label);
  }
  return (unsigned char *)marked;
}

static Text text_of_uri(raptor_uri *uri) {
  return uri ? text_of((const char *)raptor.uri_as_string(uri)) : TEXT("");
}

static Text restored(XmlReader *reader, Text text) {
  if (!reader->reading->options->lenient) {
    return text;
  }
  buffer_clear(&reader->text);
  xml_unmask_ids(text, &reader->text);
  reader->batch.text.failed |= reader->text.failed;
  return buffer_text(&reader->text);
}

static rdfcard_status add_term(XmlReader *reader, const raptor_term *term) {
  Buffer *text = &reader->batch.text;
  if (term->type == RAPTOR_TERM_TYPE_LITERAL) {
    const raptor_term_literal_value *literal = &term->value.literal;
    term_append_literal(
        text, restored(reader, (Text){(const char *)literal->string, literal->string_len}),
        text_of(literal->language ? (const char *)literal->language : ""),
        text_of_uri(literal->datatype));
  } else if (term->type == RAPTOR_TERM_TYPE_BLANK) {
    const char *label = (const char *)term->value.blank.string;
    term_append_blank(text, reader->reading->file, text_of(label + 1),
                      label[0] == NAMED_BLANK_MARK);
  } else {
    term_append_iri(text, restored(reader, text_of_uri(term->value.uri)));
  }
  return batch_finish_term(&reader->batch);
}

static void on_statement(void *context, raptor_statement *statement) {
  XmlReader *reader = context;
  const raptor_term *terms[] = {statement->subject, statement->predicate, statement->object};
  for (size_t i = 0; i < COUNT_OF(terms) && reader->status == RDFCARD_OK; i++) {
    const rdfcard_status status = terms[i] ? add_term(reader, terms[i]) : RDFCARD_ERR_SYNTAX;
    if (status != RDFCARD_OK) {
      fail(reader, status, NULL, batch_describe_failure(status));
    }
  }
}

/* A lenient reading keeps back an unfinished tag, whose ID it could not mask. */
static rdfcard_status take_chunk(Reading *reading, Buffer *chunk) {
  const Text pending = buffer_text(&reading->pending);
  size_t end = pending.length;
  while (reading->options->lenient && !reading->input.ended && end &&
         pending.bytes[end - 1] != '>') {
    end--;
  }
  end = end ? end : pending.length;
  buffer_clear(chunk);
  if (reading->options->lenient) {
    xml_mask_ids(text_slice(pending, 0, end), chunk);
  } else {
    buffer_append_text(chunk, pending);
  }
  buffer_drop(&reading->pending, end);
  return buffer_status(chunk);
}

static rdfcard_status feed(XmlReader *reader) {
  Reading *reading = reader->reading;
  Buffer *chunk = &reader->chunk;
  const size_t earlier_triples = draft_triples_read(reading->draft);
  if (reading->input.transcoder.encoding) {
    xml_forget_encoding(&reading->pending);
  }
  for (bool is_last = false; !is_last;) {
    TRY(input_read(&reading->input, READ_SIZE, &reading->pending, reading->error));
    TRY(take_chunk(reading, chunk));
    is_last = reading->input.ended;
    if (draft_triples_read(reading->draft) == earlier_triples &&
        xml_declares_external_entity(chunk)) {
      fail(reader, RDFCARD_ERR_UNSUPPORTED, &(raptor_locator){0},
           "it declares an external entity, and no other file is read");
    }
    /* At the end, raptor must be given no bytes, or it misses that elements are left open. */
    if ((chunk->length && raptor.parser_parse_chunk(reader->parser, (const uint8_t *)chunk->bytes,
                                                    chunk->length, 0)) ||
        (is_last && raptor.parser_parse_chunk(reader->parser, NULL, 0, 1))) {
      fail(reader, RDFCARD_ERR_SYNTAX, NULL, "this is not well-formed RDF/XML");
    }
    TRY(reader->status);
    TRY(batch_flush(&reader->batch, reading->draft));
    TRY(reading_report_progress(reading));
  }
  return RDFCARD_OK;
}

/* Nearly any XML is RDF/XML about blank nodes, so without a sign of RDF it is read only on request.
 */
static rdfcard_status check_root(Reading *reading) {
  const Place place = {.name = reading->input.name};
  TRY(input_read(&reading->input, READ_SIZE, &reading->pending, reading->error));
  const XmlRoot root = xml_find_root(buffer_text(&reading->pending));
  if (root.format) {
    return FAIL_AT(reading->error, RDFCARD_ERR_UNSUPPORTED, place, "this is %s", root.format);
  }
  return root.suggests_rdf || reading->options->syntax
             ? RDFCARD_OK
             : FAIL_AT(reading->error, RDFCARD_ERR_UNSUPPORTED, place,
                       "this is XML without RDF's namespace, perhaps a server's error page: its "
                       "root is <%s>; "
                       "--syntax rdfxml reads it all the same",
                       root.name);
}

static rdfcard_status run_parser(XmlReader *reader, raptor_uri *base) {
  const struct {
    raptor_option option;
    int value;
  } settings[] = {{RAPTOR_OPTION_NO_NET, 1},
                  {RAPTOR_OPTION_NO_FILE, 1},
                  {RAPTOR_OPTION_LOAD_EXTERNAL_ENTITIES, 0},
                  {RAPTOR_OPTION_STRICT, 1},
                  {RAPTOR_OPTION_CHECK_RDF_ID, !reader->reading->options->lenient}};
  TRY_MEMORY(reader->parser && base);
  for (size_t i = 0; i < COUNT_OF(settings); i++) {
    TRY(raptor.parser_set_option(reader->parser, settings[i].option, NULL, settings[i].value)
            ? RDFCARD_ERR_UNSUPPORTED
            : RDFCARD_OK);
  }
  raptor.parser_set_statement_handler(reader->parser, reader, on_statement);
  TRY_MEMORY(!raptor.parser_parse_start(reader->parser, base));
  TRY(check_root(reader->reading));
  return feed(reader);
}

static rdfcard_status read_in_world(Reading *reading, raptor_world *world) {
  XmlReader reader = {.reading = reading};
  TRY_MEMORY(world);
  (void)raptor.world_set_flag(world, RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
  (void)raptor.world_set_log_handler(world, &reader, on_message);
  raptor.world_set_generate_bnodeid_handler(world, &reader, on_blank_node);
  TRY_MEMORY(!raptor.world_open(world));
  reader.parser = raptor.new_parser(world, "rdfxml");
  raptor_uri *base =
      raptor.new_uri(world, (const uint8_t *)(reading->base.length ? buffer_string(&reading->base)
                                                                   : "file:///dev/stdin"));
  const rdfcard_status status = run_parser(&reader, base);
  if (base) {
    raptor.free_uri(base);
  }
  if (reader.parser) {
    raptor.free_parser(reader.parser);
  }
  batch_free(&reader.batch);
  buffer_free(&reader.chunk);
  buffer_free(&reader.text);
  return status;
}

/* A world sets up libxml2's global state, and takes it down again. */
rdfcard_status read_xml(Reading *reading) {
  static pthread_mutex_t one_world = PTHREAD_MUTEX_INITIALIZER;
  (void)pthread_mutex_lock(&one_world);
  const bool is_loaded = load_raptor();
  raptor_world *world = is_loaded ? raptor.new_world_internal(RAPTOR_VERSION) : NULL;
  rdfcard_status status = RDFCARD_ERR_UNSUPPORTED;
  if (is_loaded) {
    status = read_in_world(reading, world);
  } else {
    error_describe(reading->error, status, (Place){.name = reading->input.name},
                   "RDF/XML needs the library raptor2: %s", dlerror());
  }
  if (world) {
    raptor.free_world(world);
  }
  (void)pthread_mutex_unlock(&one_world);
  return status;
}
