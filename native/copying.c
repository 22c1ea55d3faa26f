// The system calls that make a copy safe and quick. src/fs/copies/disk-calls.ts says what is done without them.
#include "alcove.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>

// RENAME_NOREPLACE, which older headers lack.
#define NO_REPLACE 1

#define BILLION 1000000000

// Enough for a small file. A large one gets the kernel's own read-ahead.
#define READ_AHEAD_BYTES (1 << 20)

static bool read_descriptor(napi_env env, napi_callback_info info, int32_t *fd) {
  napi_value value;
  return read_arguments(env, info, 1, &value) && read_int(env, value, fd);
}

// Gives the descriptor of a new file, open for reading and writing.
METHOD(create_in_folder) {
  napi_value values[3];
  int32_t folder, mode;
  char *name;
  if (!read_arguments(env, info, 3, values) || !read_int(env, values[0], &folder) ||
      !read_text(env, values[1], &name) || !read_int(env, values[2], &mode)) {
    return NULL;
  }
  return make_result(env, openat(folder, name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC | O_LARGEFILE, (mode_t)mode));
}

METHOD(rename_no_replace) {
  napi_value values[3];
  int32_t folder;
  char *from, *to;
  if (!read_arguments(env, info, 3, values) || !read_int(env, values[0], &folder) ||
      !read_text(env, values[1], &from) || !read_text(env, values[2], &to)) {
    return NULL;
  }
  return make_result(env, (int)syscall(SYS_renameat2, folder, from, folder, to, NO_REPLACE));
}

// The atime and the mtime, in nanoseconds since 1970.
METHOD(set_open_file_times) {
  napi_value values[2];
  int32_t fd;
  int64_t *numbers;
  if (!read_arguments(env, info, 2, values) || !read_int(env, values[0], &fd) ||
      !read_numbers(env, values[1], 2, &numbers)) {
    return NULL;
  }
  struct timespec times[2];
  for (int at = 0; at < 2; at++) {
    int64_t rest = (numbers[at] % BILLION + BILLION) % BILLION;
    int64_t seconds = (numbers[at] - rest) / BILLION;
    times[at] = (struct timespec){.tv_sec = seconds, .tv_nsec = rest};
    // Seconds have 32 bits on some machines.
    if (times[at].tv_sec != seconds) return make_int(env, -EOVERFLOW);
  }
  return make_result(env, futimens(fd, times));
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
