// System calls that Node lacks, or that must not wait in Node's one small pool of threads.
#include "alcove.h"
#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/xattr.h>

// Older headers lack these.
#define OPENAT2 437
#define NO_SYMLINKS 0x04

// In the order of CALLS in src/fs/native.ts, which also says what each takes.
enum {
  CALL_SYNC,
  CALL_TRUNCATE,
  CALL_ALLOCATE,
  CALL_FLOCK,
  CALL_SET_LOCK,
  CALL_GET_LOCK,
  CALL_GET_XATTR,
  CALL_LIST_XATTRS,
  CALL_SET_XATTR,
  CALL_REMOVE_XATTR,
  CALL_READ_ACL,
  CALL_NOTIFY,
};

#define NUMBER_COUNT 4

typedef struct {
  job base;
  int32_t kind, fd;
  // These three point into JavaScript's buffers, which `kept` keeps alive.
  int64_t *numbers;
  char *name, *data;
  size_t size;
  napi_ref kept[3];
  int result;
  napi_deferred promise;
  napi_threadsafe_function done;
} call;

// The lock belongs to the open file and not to this process, which holds locks for many others.
static int lock_range(call *work, int command) {
  int64_t *numbers = work->numbers;
  struct flock range = {.l_type = numbers[0], .l_whence = SEEK_SET, .l_start = numbers[1], .l_len = numbers[2]};
  if (fcntl(work->fd, command, &range) < 0) return -1;
  numbers[0] = range.l_type;
  numbers[1] = range.l_start;
  numbers[2] = range.l_len;
  numbers[3] = range.l_pid;
  return 0;
}

// Each message starts with its length. One that the kernel refuses is about something that it has forgotten.
static int notify(call *work) {
  uint32_t length;
  for (size_t at = 0; at + sizeof(length) <= work->size; at += length) {
    memcpy(&length, work->data + at, sizeof(length));
    if (length < sizeof(length) || length > work->size - at) {
      errno = EINVAL;
      return -1;
    }
    if (write(work->fd, work->data + at, length) < 0 && errno == ENODEV) break;
  }
  return 0;
}

static int perform(call *work) {
  int fd = work->fd;
  int64_t *numbers = work->numbers;
  switch (work->kind) {
    case CALL_SYNC: return numbers[0] ? fdatasync(fd) : fsync(fd);
    case CALL_TRUNCATE: return ftruncate(fd, numbers[0]);
    case CALL_ALLOCATE: return fallocate(fd, numbers[0], numbers[1], numbers[2]);
    case CALL_FLOCK: return flock(fd, numbers[0] | LOCK_NB);
    case CALL_SET_LOCK: return lock_range(work, F_OFD_SETLK);
    case CALL_GET_LOCK: return lock_range(work, F_OFD_GETLK);
    case CALL_GET_XATTR: return fgetxattr(fd, work->name, work->data, work->size);
    case CALL_LIST_XATTRS: return flistxattr(fd, work->data, work->size);
    case CALL_SET_XATTR: return fsetxattr(fd, work->name, work->data, work->size, numbers[0]);
    case CALL_REMOVE_XATTR: return fremovexattr(fd, work->name);
    case CALL_READ_ACL: return lgetxattr(work->name, "system.posix_acl_access", work->data, work->size);
    case CALL_NOTIFY: return notify(work);
  }
  errno = EINVAL;
  return -1;
}

// On JavaScript's thread. There is no `env` if Node is ending.
static void deliver(napi_env env, napi_value callback, void *context, void *data) {
  call *work = data;
  if (env != NULL) {
    napi_resolve_deferred(env, work->promise, make_int(env, work->result));
    for (int at = 0; at < 3; at++) napi_delete_reference(env, work->kept[at]);
  }
  free(work);
}

static void finish(call *work, int result) {
  // `deliver` may free the call at any moment after it is queued.
  napi_threadsafe_function done = work->done;
  work->result = result;
  if (napi_call_threadsafe_function(done, work, napi_tsfn_nonblocking) == napi_ok) {
    napi_release_threadsafe_function(done, napi_tsfn_release);
  }
}

static void run_on_thread(job *base) {
  call *work = (call *) base;
  int result = perform(work);
  finish(work, result < 0 ? -errno : result);
}

METHOD(run_call) {
  napi_value values[6], promise, label;
  call given = {.base.run = run_on_thread};
  int32_t lane;
  if (!read_arguments(env, info, 6, values) || !read_int(env, values[0], &given.kind) ||
      !read_int(env, values[1], &lane) || !read_int(env, values[2], &given.fd) ||
      !read_numbers(env, values[3], NUMBER_COUNT, &given.numbers) || !read_text(env, values[4], &given.name) ||
      !read_bytes(env, values[5], &given.data, &given.size)) {
    return NULL;
  }
  given.base.lane = lane;
  call *work = malloc(sizeof(call));
  if (work == NULL || napi_create_string_utf8(env, "alcove", NAPI_AUTO_LENGTH, &label) != napi_ok ||
      napi_create_promise(env, &given.promise, &promise) != napi_ok ||
      napi_create_threadsafe_function(env, NULL, NULL, label, 0, 1, NULL, NULL, NULL, deliver, &given.done) != napi_ok) {
    free(work);
    napi_throw_error(env, "ENOMEM", "could not start a call");
    return NULL;
  }
  for (int at = 0; at < 3; at++) napi_create_reference(env, values[3 + at], 1, &given.kept[at]);
  *work = given;
  if (!submit_job(&work->base)) finish(work, -ENOMEM);
  return promise;
}

METHOD(memory_file) {
  return make_result(env, memfd_create("alcove", MFD_CLOEXEC));
}

METHOD(open_without_links) {
  napi_value values[2];
  char path[PATH_MAX];
  int32_t flags;
  if (!read_arguments(env, info, 2, values) || !read_path(env, values[0], path) || !read_int(env, values[1], &flags)) {
    return NULL;
  }
  struct {
    uint64_t flags, mode, resolve;
  } how = {.flags = flags | O_CLOEXEC | O_LARGEFILE, .resolve = NO_SYMLINKS};
  return make_result(env, syscall(OPENAT2, AT_FDCWD, path, &how, sizeof(how)));
}

METHOD(set_times) {
  napi_value values[3];
  char *path;
  int64_t *numbers;
  int32_t follows;
  if (!read_arguments(env, info, 3, values) || !read_text(env, values[0], &path) ||
      !read_numbers(env, values[1], 4, &numbers) || !read_int(env, values[2], &follows)) {
    return NULL;
  }
  struct timespec times[2] = {
    {.tv_sec = numbers[0], .tv_nsec = numbers[1]},
    {.tv_sec = numbers[2], .tv_nsec = numbers[3]},
  };
  // Seconds have 32 bits on some machines.
  if (times[0].tv_sec != numbers[0] || times[1].tv_sec != numbers[2]) return make_int(env, -EOVERFLOW);
  return make_result(env, utimensat(AT_FDCWD, path, times, follows ? 0 : AT_SYMLINK_NOFOLLOW));
}
