/* The native methods of NativeSummary.java. A handle is a pointer in a long. */
#include "rdfcard-plan.h"

#include <jni.h>
#include <stdlib.h>
#include <string.h>

enum {
  TEXTS_PER_TERM = 3, /* the text, the language and the datatype */
  BOUND_VARIABLE = 3, /* a kind, after those of rdfcard_term_kind */
  MOST_PATTERNS = 128,
  SAMPLING_WORK_LIMIT = 300 * 1000, /* a plan needs less precision than a report */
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

METHOD(void, close, jlong handle) {
  close_all(pointer_of(handle));
}

METHOD(jlong, triples, jlong handle) {
  rdfcard_summary_info info = RDFCARD_INIT(rdfcard_summary_info);
  rdfcard_summary_get_info(((Opened *)pointer_of(handle))->summary, &info);
  return (jlong)(info.triples +
                 (info.default_graph == RDFCARD_DEFAULT_GRAPH_UNNAMED ? info.quads : 0));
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

typedef struct {
  char *texts[TEXTS_PER_TERM];
  rdfcard_term term;
  bool is_bound;
} OwnedTerm;

static rdfcard_status read_term(JNIEnv *env, jintArray kinds, jobjectArray texts, jsize index,
                                OwnedTerm *owned) {
  jint kind = 0;
  size_t lengths[TEXTS_PER_TERM] = {0};
  rdfcard_status status = RDFCARD_OK;
  (*env)->GetIntArrayRegion(env, kinds, index, 1, &kind);
  for (jsize i = 0; i < TEXTS_PER_TERM && !status; i++) {
    jbyteArray array = (*env)->GetObjectArrayElement(env, texts, index * TEXTS_PER_TERM + i);
    status = copy_bytes(env, array, &owned->texts[i], &lengths[i]);
    (*env)->DeleteLocalRef(env, array);
  }
  owned->is_bound = kind == BOUND_VARIABLE;
  owned->term = (rdfcard_term){owned->is_bound ? RDFCARD_TERM_VARIABLE : (rdfcard_term_kind)kind,
                               owned->texts[0], lengths[0], owned->texts[1], owned->texts[2]};
  return status;
}

static void free_term(OwnedTerm *owned) {
  for (int i = 0; i < TEXTS_PER_TERM; i++) {
    free(owned->texts[i]);
  }
}

METHOD(jboolean, has, jlong handle, jintArray kinds, jobjectArray texts) {
  rdfcard_error error = {0};
  OwnedTerm owned = {0};
  bool has = false;
  rdfcard_status status = read_term(env, kinds, texts, 0, &owned);
  const Opened *opened = pointer_of(handle);
  status = status ? status : rdfcard_summary_has_term(opened->summary, &owned.term, &has, &error);
  free_term(&owned);
  if (status) {
    throw_error(env, status, &error);
  }
  return has;
}

static rdfcard_status add_pattern(JNIEnv *env, jintArray kinds, jobjectArray texts, jsize first,
                                  rdfcard_query *query, uint64_t *bound, rdfcard_error *error) {
  OwnedTerm terms[3] = {0};
  rdfcard_status status = RDFCARD_OK;
  for (jsize i = 0; i < 3 && !status; i++) {
    status = read_term(env, kinds, texts, first + i, &terms[i]);
  }
  status = status ? status
                  : rdfcard_query_add_pattern(query, &terms[0].term, &terms[1].term, &terms[2].term,
                                              error);
  for (OwnedTerm *owned = terms; owned < terms + 3; owned++) {
    if (!status && owned->is_bound) {
      const size_t number =
          rdfcard_query_find_variable(query, owned->term.text, owned->term.length);
      RDFCARD_SET_ADD(bound, number);
    }
    free_term(owned);
  }
  return status;
}

METHOD(jintArray, order, jlong estimator, jboolean samples, jintArray kinds, jobjectArray texts) {
  const jsize count = (*env)->GetArrayLength(env, kinds) / 3;
  uint64_t bound[RDFCARD_SET_WORDS(3 * MOST_PATTERNS)] = {0};
  const rdfcard_estimate_options estimating = {.size = sizeof estimating,
                                               .work_limit = samples ? SAMPLING_WORK_LIMIT : 0};
  const rdfcard_plan_options planning = {
      .size = sizeof planning, .cost_model = RDFCARD_COST_NESTED_LOOP, .bound_variables = bound};
  rdfcard_error error = {0};
  rdfcard_query *query = NULL;
  rdfcard_planner *planner = NULL;
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  rdfcard_status status =
      count > MOST_PATTERNS ? RDFCARD_ERR_LIMIT : rdfcard_query_new(&query, &error);
  for (jsize i = 0; i < count && !status; i++) {
    status = add_pattern(env, kinds, texts, 3 * i, query, bound, &error);
  }
  status = status
               ? status
               : rdfcard_planner_new(pointer_of(estimator), query, &estimating, &planner, &error);
  status = status ? status : rdfcard_planner_best(planner, &planning, &plan, &error);
  jintArray order = status ? NULL : (*env)->NewIntArray(env, count);
  if (order) {
    (*env)->SetIntArrayRegion(env, order, 0, count, (const jint *)plan.order);
  } else {
    throw_error(env, status, &error);
  }
  rdfcard_planner_free(planner);
  rdfcard_query_free(query);
  return order;
}
