// The system calls that make a copy safe and quick. src/fs/copies/disk-calls.ts says what is done without them.
#include "alcove.h"

#include <fcntl.h>
#include <sys/syscall.h>

// RENAME_NOREPLACE, which older headers lack.
#define NO_REPLACE 1

// Enough for a small file. A large one gets the kernel's own read-ahead.
#define READ_AHEAD_BYTES (1 << 20)

static bool read_descriptor(napi_env env, napi_callback_info info, int32_t *fd) {
  napi_value value;
  return read_arguments(env, info, 1, &value) && read_int(env, value, fd);
}

METHOD(rename_no_replace) {
  napi_value values[2];
  char *from, *to;
  if (!read_arguments(env, info, 2, values) || !read_text(env, values[0], &from) || !read_text(env, values[1], &to)) {
    return NULL;
  }
  return make_result(env, (int)syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, NO_REPLACE));
}

METHOD(sync_file_system) {
  int32_t fd;
  if (!read_descriptor(env, info, &fd)) return NULL;
  return make_result(env, syncfs(fd));
}

METHOD(start_writeback) {
  int32_t fd;
  if (!read_descriptor(env, info, &fd)) return NULL;
  return make_result(env, sync_file_range(fd, 0, 0, SYNC_FILE_RANGE_WRITE));
}

// Drops a synced file from the page cache, and starts to fetch it from the disk again.
METHOD(reload_from_disk) {
  int32_t fd;
  if (!read_descriptor(env, info, &fd)) return NULL;
  int error = posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
  if (error == 0) error = posix_fadvise(fd, 0, READ_AHEAD_BYTES, POSIX_FADV_WILLNEED);
  return make_int(env, -error);
}
