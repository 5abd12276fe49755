/* What the command tells a person on standard error. */
#ifndef RDFCARD_CLI_CONSOLE_H
#define RDFCARD_CLI_CONSOLE_H

#include "base/status.h"

void console_message(const char *format, ...) PRINTF_LIKE(1);

/* Says what was done, on a terminal only. */
void console_report(const char *format, ...) PRINTF_LIKE(1);

/* A rdfcard_note_fn. */
void console_note(void *context, const char *note);

/* A rdfcard_progress_fn. It keeps one line up to date, on a terminal only. */
void console_progress(void *context, const char *phase, uint64_t done, const char *unit);
void console_clear_progress(void);

#endif
