// The kernel's two ways to report changes to files: inotify and fanotify. src/indexers/watch reads and decodes the events.
#include "alcove.h"
#include <fcntl.h>
#include <sys/fanotify.h>
#include <sys/inotify.h>
#include <uv.h>

// FAN_REPORT_DIR_FID and FAN_REPORT_NAME, which older headers lack.
#define REPORT_FOLDER_AND_NAME 0xc00

METHOD(open_inotify) {
  return make_result(env, inotify_init1(IN_NONBLOCK | IN_CLOEXEC));
}

METHOD(add_inotify_watch) {
  napi_value values[3];
  int32_t queue, mask;
  char *path;
  if (!read_arguments(env, info, 3, values) || !read_int(env, values[0], &queue) || !read_text(env, values[1], &path) ||
      !read_int(env, values[2], &mask)) {
    return NULL;
  }
  return make_result(env, inotify_add_watch(queue, path, mask | IN_ONLYDIR));
}

METHOD(remove_inotify_watch) {
  napi_value values[2];
  int32_t queue, watch;
  if (!read_arguments(env, info, 2, values) || !read_int(env, values[0], &queue) || !read_int(env, values[1], &watch)) {
    return NULL;
  }
  return make_result(env, inotify_rm_watch(queue, watch));
}

METHOD(open_fanotify) {
  return make_result(env, fanotify_init(FAN_CLASS_NOTIF | FAN_NONBLOCK | FAN_CLOEXEC | REPORT_FOLDER_AND_NAME, O_RDONLY));
}

// Marks the whole file system that holds a folder, which changes nothing if it is marked already.
// The buffer receives the `struct file_handle` by which events will name that folder.
METHOD(mark_file_system) {
  napi_value values[4];
  int32_t queue, mask;
  char *path, *output;
  size_t capacity;
  if (!read_arguments(env, info, 4, values) || !read_int(env, values[0], &queue) || !read_text(env, values[1], &path) ||
      !read_int(env, values[2], &mask) || !read_bytes(env, values[3], &output, &capacity)) {
    return NULL;
  }
  union {
    struct file_handle handle;
    char bytes[sizeof(struct file_handle) + MAX_HANDLE_SZ];
  } found = {.handle.handle_bytes = MAX_HANDLE_SZ};
  if (capacity < sizeof(found)) return make_int(env, -EINVAL);
  int mount_id;
  int result = name_to_handle_at(AT_FDCWD, path, &found.handle, &mount_id, 0);
  if (result < 0) return make_result(env, result);
  memcpy(output, found.bytes, sizeof(found));
  unsigned int flags = FAN_MARK_ADD | FAN_MARK_FILESYSTEM | FAN_MARK_ONLYDIR;
  return make_result(env, fanotify_mark(queue, flags, (uint64_t) mask | FAN_ONDIR, AT_FDCWD, path));
}

// Calls JavaScript when a descriptor can be read: once for each `arm_poll`, so that the reader sets the pace.
typedef struct {
  uv_poll_t poll;
  napi_env env;
  napi_ref callback;
} poller;

static void on_readable(uv_poll_t *poll, int status, int events) {
  poller *self = (poller *) poll;
  uv_poll_stop(poll);
  call_javascript(self->env, self->callback, 0);
}

METHOD(create_poll) {
  napi_value values[2], result;
  int32_t fd;
  if (!read_arguments(env, info, 2, values) || !read_int(env, values[0], &fd)) return NULL;
  poller *self = calloc(1, sizeof(poller));
  uv_loop_t *loop;
  bool created = self != NULL && napi_get_uv_event_loop(env, &loop) == napi_ok &&
                 napi_create_reference(env, values[1], 1, &self->callback) == napi_ok &&
                 napi_create_external(env, self, NULL, NULL, &result) == napi_ok &&
                 uv_poll_init(loop, &self->poll, fd) == 0;
  if (!created) {
    free(self);
    napi_throw_error(env, NULL, "could not poll a descriptor");
    return NULL;
  }
  self->env = env;
  return result;
}

// Gives NULL, having thrown, if the only argument is not a poll.
static poller *read_poller(napi_env env, napi_callback_info info) {
  napi_value value;
  void *self = NULL;
  if (!read_arguments(env, info, 1, &value)) return NULL;
  if (napi_get_value_external(env, value, &self) != napi_ok) napi_throw_type_error(env, NULL, "expected a poll");
  return self;
}

METHOD(arm_poll) {
  poller *self = read_poller(env, info);
  if (self != NULL) uv_poll_start(&self->poll, UV_READABLE, on_readable);
  return NULL;
}

static void free_poller(uv_handle_t *handle) {
  free(handle);
}

// The poll must not be used again. Its descriptor stays open.
METHOD(close_poll) {
  poller *self = read_poller(env, info);
  if (self == NULL) return NULL;
  napi_delete_reference(env, self->callback);
  uv_close((uv_handle_t *) &self->poll, free_poller);
  return NULL;
}
