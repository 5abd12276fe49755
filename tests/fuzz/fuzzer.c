/* libFuzzer's entry, as scripts/fuzz runs it. */
#include "tests/fuzz/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  static const char *target;
  if (!target) {
    target = getenv("FUZZ_TARGET");
    fuzz_start(getenv("FUZZ_DATA"));
  }
  fuzz_run(target, (Text){(const char *)bytes, length});
  return 0;
}
