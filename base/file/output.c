#define _GNU_SOURCE /* NOLINT: for O_TMPFILE */

#include "base/file/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  NAME_ATTEMPTS = 1000
};

typedef struct {
  const char *path; /* as the user gave it */
  const char *target;
  Buffer folder;
  Buffer draft_path; /* empty while the draft has no name */
  int descriptor;
  rdfcard_error *error;
} Draft;

static bool write_pieces(int descriptor, const Span *pieces, size_t piece_count) {
  for (size_t i = 0; i < piece_count; i++) {
    for (Span rest = pieces[i]; rest.length;) {
      const ssize_t written = write(descriptor, rest.bytes, rest.length);
      if (written < 0 && errno != EINTR) {
        return false;
      }
      const size_t done = (size_t)MAX(written, 0);
      rest = (Span){rest.bytes + done, rest.length - done};
    }
  }
  return true;
}

/* A file without a name leaves nothing behind when the process is killed. */
static int open_unnamed(const char *folder) {
#ifdef O_TMPFILE
  if (!access("/proc/self/fd", X_OK)) {
    return open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  }
#endif
  (void)folder;
  return -1;
}

/* Links the open draft under a free name, or creates a draft under one. */
static rdfcard_status name_draft(Draft *draft) {
  char link_path[64];
  (void)snprintf(link_path, sizeof link_path, "/proc/self/fd/%d", draft->descriptor);
  for (unsigned attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
    buffer_printf(&draft->draft_path, "%s/.rdfcard-%ld-%u.tmp", buffer_string(&draft->folder),
                  (long)getpid(), attempt);
    TRY(buffer_status(&draft->draft_path));
    const char *name = buffer_string(&draft->draft_path);
    if (draft->descriptor >= 0) {
      if (!linkat(AT_FDCWD, link_path, AT_FDCWD, name, AT_SYMLINK_FOLLOW)) {
        return RDFCARD_OK;
      }
    } else {
      draft->descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (draft->descriptor >= 0) {
        return RDFCARD_OK;
      }
    }
    buffer_clear(&draft->draft_path);
    if (errno != EEXIST) {
      break;
    }
  }
  return FAIL_ERRNO(draft->error, draft->path, "create");
}

static void sync_folder(const char *folder) {
  const int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
  if (descriptor >= 0) {
    (void)fsync(descriptor);
    close(descriptor);
  }
}

static rdfcard_status replace(Draft *draft, const struct stat *old, const Span *pieces,
                              size_t piece_count) {
  const char *slash = strrchr(draft->target, '/');
  buffer_append(&draft->folder, draft->target, slash ? (size_t)(slash - draft->target) + 1 : 0);
  buffer_append_char(&draft->folder, '.');
  TRY(buffer_status(&draft->folder));

  draft->descriptor = open_unnamed(buffer_string(&draft->folder));
  if (draft->descriptor < 0) {
    TRY(name_draft(draft));
  }
  if (old) {
    (void)fchmod(draft->descriptor, old->st_mode & 0777);
  }
  if (!write_pieces(draft->descriptor, pieces, piece_count) || fsync(draft->descriptor)) {
    return FAIL_ERRNO(draft->error, draft->path, "write");
  }
  if (!draft->draft_path.length) {
    TRY(name_draft(draft));
  }
  if (rename(buffer_string(&draft->draft_path), draft->target)) {
    return FAIL_ERRNO(draft->error, draft->path, "replace");
  }
  buffer_clear(&draft->draft_path);
  sync_folder(buffer_string(&draft->folder));
  return RDFCARD_OK;
}

rdfcard_status output_write(const char *path, const Span *pieces, size_t piece_count,
                            rdfcard_error *error) {
  struct stat old;
  const bool exists = !stat(path, &old);
  Draft draft = {.path = path, .descriptor = -1, .error = error};
  rdfcard_status status = RDFCARD_OK;
  if (exists && !S_ISREG(old.st_mode)) {
    draft.descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (draft.descriptor < 0 || !write_pieces(draft.descriptor, pieces, piece_count)) {
      status = FAIL_ERRNO(error, path, "write");
    }
  } else {
    char *resolved = exists ? realpath(path, NULL) : NULL;
    draft.target = resolved ? resolved : path;
    status = replace(&draft, exists ? &old : NULL, pieces, piece_count);
    free(resolved);
  }
  if (draft.draft_path.length) {
    unlink(buffer_string(&draft.draft_path));
  }
  if (draft.descriptor >= 0) {
    close(draft.descriptor);
  }
  buffer_free(&draft.folder);
  buffer_free(&draft.draft_path);
  return status;
}
