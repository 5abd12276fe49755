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
static rdfcard_status name_draft(Output *draft) {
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

void path_append_folder(Buffer *folder, const char *path) {
  const char *slash = strrchr(path, '/');
  buffer_append(folder, path, slash ? (size_t)(slash - path) + 1 : 0);
  buffer_append_char(folder, '.');
}

rdfcard_status output_open(Output *output, const char *path, rdfcard_error *error) {
  struct stat old;
  const bool exists = !stat(path, &old);
  *output = (Output){.path = memory_string(path), .descriptor = -1, .error = error};
  TRY_MEMORY(output->path);
  if (exists && !S_ISREG(old.st_mode)) {
    output->descriptor = open(path, O_WRONLY | O_CLOEXEC);
    return output->descriptor < 0 ? FAIL_ERRNO(error, path, "write") : RDFCARD_OK;
  }
  output->target = exists ? realpath(path, NULL) : NULL;
  TRY_MEMORY(output->target = output->target ? output->target : memory_string(path));
  path_append_folder(&output->folder, output->target);
  TRY(buffer_status(&output->folder));
  output->descriptor = open_unnamed(buffer_string(&output->folder));
  TRY(output->descriptor < 0 ? name_draft(output) : RDFCARD_OK);
  if (exists) {
    (void)fchmod(output->descriptor, old.st_mode & 0777);
  }
  return RDFCARD_OK;
}

rdfcard_status output_append(Output *output, Span bytes) {
  while (bytes.length) {
    const ssize_t written = write(output->descriptor, bytes.bytes, bytes.length);
    if (written < 0 && errno != EINTR) {
      return FAIL_ERRNO(output->error, output->path, "write");
    }
    const size_t done = (size_t)MAX(written, 0);
    bytes = (Span){bytes.bytes + done, bytes.length - done};
  }
  return RDFCARD_OK;
}

rdfcard_status output_write_at(Output *output, uint64_t offset, Span bytes) {
  return lseek(output->descriptor, (off_t)offset, SEEK_SET) < 0
             ? FAIL_ERRNO(output->error, output->path, "write")
             : output_append(output, bytes);
}

static rdfcard_status complete_draft(Output *output, bool is_lasting) {
  if (!output->target) {
    return RDFCARD_OK;
  }
  /* A network file system sends the bytes, and reports errors, when a descriptor is closed. */
  return (is_lasting ? fsync(output->descriptor) : close(dup(output->descriptor)))
             ? FAIL_ERRNO(output->error, output->path, "write")
             : RDFCARD_OK;
}

static rdfcard_status replace_target(Output *output) {
  if (output->target && rename(buffer_string(&output->draft_path), output->target)) {
    return FAIL_ERRNO(output->error, output->path, "replace");
  }
  buffer_clear(&output->draft_path);
  return RDFCARD_OK;
}

/* In stages, so that nothing slow comes between one file's replacement and the next. */
static rdfcard_status commit_together(Output *outputs, size_t count, bool is_lasting) {
  Output *const end = outputs + count;
  for (Output *output = outputs; output < end; output++) {
    TRY(complete_draft(output, is_lasting));
  }
  for (Output *output = outputs; output < end; output++) {
    TRY(!output->target || output->draft_path.length ? RDFCARD_OK : name_draft(output));
  }
  for (Output *output = outputs; output < end; output++) {
    TRY(replace_target(output));
  }
  for (Output *output = outputs; output < end && is_lasting; output++) {
    if (output->target) {
      sync_folder(buffer_string(&output->folder));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status output_commit(Output *output) {
  return commit_together(output, 1, false);
}

void output_close(Output *output) {
  if (output->draft_path.length) {
    unlink(buffer_string(&output->draft_path));
  }
  if (output->path && output->descriptor >= 0) {
    close(output->descriptor);
  }
  buffer_free(&output->folder);
  buffer_free(&output->draft_path);
  free(output->path);
  free(output->target);
  *output = (Output){0};
}

rdfcard_status output_save(const FileToSave *files, size_t count, bool is_lasting,
                           rdfcard_error *error) {
  Output *outputs = NEW_ZEROED(Output, count);
  TRY_MEMORY(outputs);
  rdfcard_status status = RDFCARD_OK;
  for (size_t i = 0; i < count && status == RDFCARD_OK; i++) {
    if (files[i].path) {
      status = output_open(&outputs[i], files[i].path, error);
      status = status != RDFCARD_OK ? status : files[i].write(files[i].content, &outputs[i]);
    }
  }
  status = status != RDFCARD_OK ? status : commit_together(outputs, count, is_lasting);
  for (size_t i = 0; i < count; i++) {
    output_close(&outputs[i]);
  }
  free(outputs);
  return status;
}

static rdfcard_status append_span(const void *span, Output *output) {
  return output_append(output, *(const Span *)span);
}

rdfcard_status output_save_bytes(const char *path, Span bytes, rdfcard_error *error) {
  return output_save(&(FileToSave){path, append_span, &bytes}, 1, true, error);
}
