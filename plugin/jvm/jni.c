/* The native methods of NativeSummary.java. A handle is a pointer in a long. */
#include "rdfcard-plan.h"

#include <jni.h>
#include <stdlib.h>
#include <string.h>

/* The codes of Algebra.java. Those below them open a part. */
enum {
  CODE_TERM = 64, /* and its kind */
  CODE_CLOSE = 127
};

enum {
  SAMPLING_WORK_LIMIT = 300 * 1000 /* a plan needs less precision than a report */
};

typedef struct {
  rdfcard_summary *summary;
  rdfcard_graph *graph;
  rdfcard_source *source;
} Opened;

#define METHOD(type, name, ...)                                                                    \
  JNIEXPORT type JNICALL Java_org_rdfcard_jvm_NativeSummary_##name(JNIEnv *env, jclass owner,      \
                                                                   __VA_ARGS__);                   \
  JNIEXPORT type JNICALL Java_org_rdfcard_jvm_NativeSummary_##name(                                \
      JNIEnv *env __attribute__((unused)), jclass owner __attribute__((unused)), __VA_ARGS__)

static void *pointer_of(jlong handle) {
  void *pointer = NULL;
  memcpy(&pointer, &handle, sizeof pointer);
  return pointer;
}

static void throw_error(JNIEnv *env, rdfcard_status status, rdfcard_error *error) {
  /* JNI takes only its own variant of UTF-8. */
  for (char *c = error->message; *c; c++) {
    *c = (char)(*c & 0x80 ? '?' : *c);
  }
  jclass type = (*env)->ExceptionCheck(env) ? NULL : (*env)->FindClass(env, "java/io/IOException");
  if (type) {
    (*env)->ThrowNew(env, type, *error->message ? error->message : rdfcard_status_describe(status));
  }
}

/* A copy with a terminating NUL; NULL for null. */
static rdfcard_status copy_bytes(JNIEnv *env, jbyteArray array, char **copy, size_t *length) {
  const jsize size = array ? (*env)->GetArrayLength(env, array) : 0;
  *length = (size_t)size;
  *copy = array ? calloc(*length + 1, 1) : NULL;
  if (*copy) {
    (*env)->GetByteArrayRegion(env, array, 0, size, (jbyte *)*copy);
  }
  return array && !*copy ? RDFCARD_ERR_MEMORY : RDFCARD_OK;
}

static void close_all(Opened *opened) {
  if (opened) {
    rdfcard_source_free(opened->source);
    rdfcard_graph_close(opened->graph);
    rdfcard_summary_close(opened->summary);
    free(opened);
  }
}

static rdfcard_status open_all(const char *summary, const char *index, Opened *opened,
                               rdfcard_error *error) {
  rdfcard_status status = rdfcard_summary_open(summary, &opened->summary, error);
  /* A server must not depend on a file that may be replaced. */
  status = status ? status : rdfcard_summary_verify(opened->summary, error);
  if (!status && index) {
    status = rdfcard_graph_open(index, &opened->graph, error);
    status =
        status ? status
               : rdfcard_source_from_graph(opened->summary, opened->graph, &opened->source, error);
  }
  return status;
}

METHOD(jlong, open, jbyteArray summary, jbyteArray index) {
  rdfcard_error error = {0};
  char *paths[2] = {NULL, NULL};
  size_t length = 0;
  Opened *opened = calloc(1, sizeof *opened);
  rdfcard_status status =
      opened ? copy_bytes(env, summary, &paths[0], &length) : RDFCARD_ERR_MEMORY;
  status = status ? status : copy_bytes(env, index, &paths[1], &length);
  status = status ? status : open_all(paths[0], paths[1], opened, &error);
  free(paths[0]);
  free(paths[1]);
  if (status) {
    close_all(opened);
    throw_error(env, status, &error);
    return 0;
  }
  return (jlong)(intptr_t)opened;
}

METHOD(void, free, jlong handle) {
  close_all(pointer_of(handle));
}

METHOD(jlong, size, jlong handle, jboolean of_named_graphs) {
  rdfcard_summary_info info = RDFCARD_INIT(rdfcard_summary_info);
  rdfcard_summary_get_info(((Opened *)pointer_of(handle))->summary, &info);
  const bool is_apart = info.default_graph == RDFCARD_DEFAULT_GRAPH_UNNAMED;
  return (jlong)(of_named_graphs ? info.quads : info.triples + (is_apart ? info.quads : 0));
}

METHOD(jlong, newEstimator, jlong handle) {
  const Opened *opened = pointer_of(handle);
  rdfcard_error error;
  rdfcard_estimator *estimator = NULL;
  rdfcard_status status = rdfcard_estimator_new(opened->summary, &estimator, &error);
  status = status ? status : rdfcard_estimator_set_source(estimator, opened->source, &error);
  if (status) {
    rdfcard_estimator_free(estimator);
    throw_error(env, status, &error);
    return 0;
  }
  return (jlong)(intptr_t)estimator;
}

METHOD(void, freeEstimator, jlong estimator) {
  rdfcard_estimator_free(pointer_of(estimator));
}

METHOD(jboolean, has, jlong handle, jbyteArray iri) {
  const Opened *opened = pointer_of(handle);
  rdfcard_error error = {0};
  rdfcard_term term = {RDFCARD_TERM_IRI, NULL, 0, NULL, NULL};
  char *text = NULL;
  bool has = false;
  rdfcard_status status = copy_bytes(env, iri, &text, &term.length);
  term.text = text;
  status = status ? status : rdfcard_summary_has_term(opened->summary, &term, &has, &error);
  free(text);
  if (status) {
    throw_error(env, status, &error);
  }
  return has;
}

/* A text is its length in four bytes, its bytes and a NUL. Gives NULL for an empty one. */
static const char *take_text(const char **at, size_t *length) {
  uint32_t size = 0;
  memcpy(&size, *at, sizeof size);
  const char *text = *at + sizeof size;
  *at = text + (*length = size) + 1;
  return size ? text : NULL;
}

static rdfcard_term take_term(const char **at, int code) {
  size_t length = 0;
  rdfcard_term term = {(rdfcard_term_kind)(code - CODE_TERM), NULL, 0, NULL, NULL};
  term.text = take_text(at, &term.length);
  term.language = term.kind == RDFCARD_TERM_LITERAL ? take_text(at, &length) : NULL;
  term.datatype = term.kind == RDFCARD_TERM_LITERAL ? take_text(at, &length) : NULL;
  return term;
}

static rdfcard_status build_query(const char *at, const char *end, rdfcard_query **query,
                                  rdfcard_error *error) {
  rdfcard_builder *builder = NULL;
  const rdfcard_status status = rdfcard_builder_new(&builder, error);
  while (!status && at < end) {
    const int code = (unsigned char)*at++;
    size_t length = 0;
    if (code == CODE_CLOSE) {
      rdfcard_builder_close(builder);
    } else if (code < CODE_TERM) {
      rdfcard_builder_open(builder, (rdfcard_part)code, take_text(&at, &length));
    } else {
      const rdfcard_term term = take_term(&at, code);
      rdfcard_builder_add_term(builder, &term);
    }
  }
  return status ? status : rdfcard_builder_finish(builder, query, error);
}

static rdfcard_status read_query(JNIEnv *env, jbyteArray algebra, rdfcard_query **query,
                                 rdfcard_error *error) {
  char *codes = NULL;
  size_t length = 0;
  rdfcard_status status = copy_bytes(env, algebra, &codes, &length);
  status = status || !codes ? RDFCARD_ERR_MEMORY : build_query(codes, codes + length, query, error);
  free(codes);
  return status;
}

METHOD(jdouble, estimate, jlong estimator, jbyteArray algebra) {
  rdfcard_error error = {0};
  rdfcard_query *query = NULL;
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  rdfcard_status status = read_query(env, algebra, &query, &error);
  status =
      status ? status : rdfcard_estimator_run(pointer_of(estimator), query, NULL, &result, &error);
  rdfcard_query_free(query);
  if (status) {
    throw_error(env, status, &error);
  }
  return result.estimate;
}

typedef struct {
  JNIEnv *env;
  jobject request;
  char *reply; /* the latest */
} Scanning;

/* What the engine throws stays pending, and reaches it when the order is done. */
static size_t scan(void *context, size_t element, size_t limit, rdfcard_term *values,
                   size_t value_count) {
  Scanning *scanning = context;
  JNIEnv *env = scanning->env;
  if ((*env)->ExceptionCheck(env) || (*env)->PushLocalFrame(env, 2) != JNI_OK) {
    return SIZE_MAX;
  }
  jmethodID method =
      (*env)->GetMethodID(env, (*env)->GetObjectClass(env, scanning->request), "scan", "(IJI)[B");
  jbyteArray reply = method
                         ? (*env)->CallObjectMethod(env, scanning->request, method, (jint)element,
                                                    (jlong)limit, (jint)value_count)
                         : NULL;
  size_t length = 0;
  size_t count = SIZE_MAX;
  free(scanning->reply);
  (void)copy_bytes(env, (*env)->ExceptionCheck(env) ? NULL : reply, &scanning->reply, &length);
  (*env)->PopLocalFrame(env, NULL);
  if (scanning->reply) {
    memcpy(&count, scanning->reply, sizeof count);
    const char *at = scanning->reply + sizeof count;
    for (size_t i = 0; i < value_count && at < scanning->reply + length; i++) {
      const int code = (unsigned char)*at++;
      values[i] = take_term(&at, code);
    }
  }
  return count;
}

/* As Order.java reads it. */
static jdoubleArray pack_order(JNIEnv *env, const rdfcard_order *order) {
  const jsize count = (jsize)order->element_count;
  enum {
    EACH = 4
  };
  jdoubleArray packed =
      (*env)->ExceptionCheck(env) ? NULL : (*env)->NewDoubleArray(env, EACH * (1 + count));
  for (jsize i = 0; packed && i <= count; i++) {
    (*env)->SetDoubleArrayRegion(env, packed, EACH * i, EACH,
                                 i ? (const jdouble[EACH]){order->ranks[i - 1], order->rows[i - 1],
                                                           order->sides[i - 1],
                                                           order->side_ranks[i - 1]}
                                   : (const jdouble[EACH]){order->must_stay ? -1 : order->changed,
                                                           order->cost, order->most_cost});
  }
  return packed;
}

METHOD(jdoubleArray, order, jlong estimator, jboolean samples, jbyteArray algebra, jdouble limit,
       jdouble row_time, jdouble most_side_rows, jboolean matches_values, jboolean hashes_triples,
       jboolean binds_equalities, jobject request) {
  const rdfcard_estimate_options estimating = {.size = sizeof estimating,
                                               .work_limit = samples ? SAMPLING_WORK_LIMIT : 0};
  Scanning scanning = {env, request, NULL};
  const rdfcard_order_options options = {.size = sizeof options,
                                         .limit = limit,
                                         .row_time = row_time,
                                         .matches_values = matches_values,
                                         .leaks_bindings = true,
                                         .hashes_triples = hashes_triples,
                                         .binds_equalities = binds_equalities,
                                         .scan = request ? scan : NULL,
                                         .context = &scanning,
                                         .most_side_rows = most_side_rows};
  rdfcard_error error = {0};
  rdfcard_query *query = NULL;
  rdfcard_order order = RDFCARD_INIT(rdfcard_order);
  rdfcard_status status = read_query(env, algebra, &query, &error);
  status = status ? status
                  : rdfcard_estimator_order(pointer_of(estimator), query, &estimating, &options,
                                            &order, &error);
  rdfcard_query_free(query);
  free(scanning.reply);
  if (status) {
    throw_error(env, status, &error);
    return NULL;
  }
  return pack_order(env, &order);
}
