#include "base/heap.h"
#include "base/map.h"
#include "base/parallel.h"
#include "base/unicode.h"
#include "rdf/iri.h"
#include "tests/support/support.h"

static int compare_keyed(const void *left, const void *right) {
  const Keyed *a = left;
  const Keyed *b = right;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                          : (a->value > b->value) - (a->value < b->value);
}

TEST(sorts_and_the_heap_agree_with_qsort) {
  enum {
    MOST = 3000
  };
  static Keyed items[MOST];
  static Keyed expected[MOST];
  static uint64_t keys[MOST];
  Random random = random_seeded(1);
  for (unsigned shift = 0; shift < 64; shift++) {
    const size_t count = random_below(&random, MOST);
    Heap heap = {0};
    for (size_t i = 0; i < count; i++) {
      keys[i] = random_next(&random) >> shift << shift / 2;
      items[i] = expected[i] = (Keyed){keys[i], random_below(&random, 300)};
      assert_ok(heap_push(&heap, items[i]));
    }
    qsort(expected, count, sizeof *expected, compare_keyed);
    sort_keyed(items, count);
    sort_u64(keys, count);
    for (size_t i = 0; i < count; i++) {
      const Keyed popped = heap_pop(&heap);
      assert_memory_equal(&items[i], &expected[i], sizeof *items);
      assert_memory_equal(&popped, &expected[i], sizeof *items);
      assert_int_equal(keys[i], expected[i].key);
    }
    VECTOR_FREE(heap);
  }
}

TEST(interner_and_map_keep_what_they_are_given) {
  Interner interner = {0};
  Map map = {0};
  for (uint32_t count = 5000; count; count /= 10) {
    for (uint32_t i = 0; i < 2 * count; i++) {
      const uint64_t key = hash_mix(i % count + count);
      uint32_t id = 0;
      assert_ok(interner_add(&interner, (Text){(const char *)&key, sizeof key}, &id));
      assert_int_equal(id, i % count);
      uint64_t *value = map_insert(&map, key);
      REQUIRE(value, "out of memory");
      assert_int_equal((*value)++, i / count);
    }
    assert_int_equal(interner_find(&interner, TEXT("absent")), NONE);
    assert_null(map_find(&map, 7));
    interner_clear(&interner);
    map_clear(&map);
  }
  interner_free(&interner);
  map_free(&map);
}

TEST(invalid_utf8_is_found) {
  assert_int_equal(utf8_valid_length(TEXT("12345678é€😀")), 17);
  assert_int_equal(utf8_valid_length(TEXT("a\xC0\x80")), 1);
  assert_int_equal(utf8_valid_length(TEXT("a\xED\xA0\x80")), 1);
  assert_int_equal(utf8_valid_length(TEXT("a\xF4\x90\x80\x80")), 1);
  assert_int_equal(utf8_valid_length(TEXT("a\xE2\x82")), 1);
  assert_int_equal(utf8_valid_length(TEXT("a\xFF")), 1);
}

TEST(relative_iris_resolve) {
  static const char *const cases[][3] = {
      {"http://h/a/b/c?q#f", "", "http://h/a/b/c?q"},
      {"http://h/a/b/c?q#f", "#g", "http://h/a/b/c?q#g"},
      {"http://h/a/b/c?q", "?r", "http://h/a/b/c?r"},
      {"http://h/a/b/c?q", "d", "http://h/a/b/d"},
      {"http://h/a/b/c", "./d/.", "http://h/a/b/d/"},
      {"http://h/a/b/c", "..", "http://h/a/"},
      {"http://h/a/b/c", "../../../../d", "http://h/d"},
      {"http://h/a/b/c", "/x/../y?../z", "http://h/y?../z"},
      {"http://h/a/b/c", "//g/./d", "http://g/d"},
      {"http://h/a/b/c", "urn:x/../y", "urn:x/../y"},
      {"http://h", "d", "http://h/d"},
      {"urn:a", "../b", "urn:b"},
      {"", "../b", "../b"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    Buffer iri = {0};
    iri_append_resolved(&iri, text_of(cases[i][0]), text_of(cases[i][1]));
    assert_string_equal(buffer_string(&iri), cases[i][2]);
    buffer_free(&iri);
  }
}

static rdfcard_status fail_late(void *context, size_t index, unsigned worker) {
  (void)worker;
  ((bool *)context)[index] = true;
  if (index < 50) {
    return RDFCARD_OK;
  }
  return index == 50 ? RDFCARD_ERR_IO : RDFCARD_ERR_LIMIT;
}

TEST(parallel_work_reports_its_first_failure) {
  bool done[100] = {0};
  assert_int_equal(parallel_for(4, COUNT_OF(done), fail_late, done), RDFCARD_ERR_IO);
  assert_null(memchr(done, false, 51));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sorts_and_the_heap_agree_with_qsort),
      cmocka_unit_test(interner_and_map_keep_what_they_are_given),
      cmocka_unit_test(invalid_utf8_is_found),
      cmocka_unit_test(relative_iris_resolve),
      cmocka_unit_test(parallel_work_reports_its_first_failure),
  };
  return RUN_TESTS(tests);
}
