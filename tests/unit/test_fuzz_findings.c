/* Each file of tests/fuzz/findings once broke the target that its name starts with. */
#include "tests/fuzz/targets.h"
#include "tests/support/support.h"

#include <glob.h>

TEST(findings_do_no_harm) {
  glob_t found;
  fuzz_start(source_path("tests/data/fuzz.trig"));
  assert_int_equal(glob(source_path("tests/fuzz/findings/*-*"), 0, NULL, &found), 0);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    Buffer input = read_file(found.gl_pathv[i]);
    char *name = strrchr(found.gl_pathv[i], '/') + 1;
    print_message("%s\n", name);
    name[strcspn(name, "-")] = '\0';
    fuzz_run(name, buffer_text(&input));
    buffer_free(&input);
  }
  globfree(&found);
  fuzz_stop();
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(findings_do_no_harm)};
  return RUN_TESTS(tests);
}
