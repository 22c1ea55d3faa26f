// The connection to the kernel: reading its requests on JavaScript's thread, replying, and passthrough.
#include "alcove.h"
#include <fcntl.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <uv.h>

// After this many requests in a row, timers and sockets get a turn.
#define REQUESTS_IN_A_TURN 64
// A program that walks folders or opens files asks again within this time. Looking out for that request is quicker than
// going to sleep and being woken.
#define LOOK_OUT_NS 60000

// Older headers lack these.
typedef struct {
  int32_t fd;
  uint32_t flags;
  uint64_t padding;
} backing_map;
#define BACKING_OPEN _IOW(229, 1, backing_map)
#define BACKING_CLOSE _IOW(229, 2, uint32_t)

// A descriptor that is polled for as long as the process lives, so this is never freed.
typedef struct {
  uv_poll_t poll;
  int fd;
  napi_env env;
  napi_ref callback;
  char *buffer;
  size_t capacity;
} watcher;

void call_javascript(napi_env env, napi_ref function, int32_t number) {
  napi_handle_scope scope;
  if (napi_open_handle_scope(env, &scope) != napi_ok) return;
  napi_value receiver, callback, error;
  napi_value argument = make_int(env, number);
  napi_get_global(env, &receiver);
  napi_get_reference_value(env, function, &callback);
  if (napi_make_callback(env, NULL, receiver, callback, 1, &argument, NULL) == napi_pending_exception) {
    napi_get_and_clear_last_exception(env, &error);
    napi_fatal_exception(env, error);
  }
  napi_close_handle_scope(env, scope);
}

static void call_back(watcher *self, int32_t number) {
  call_javascript(self->env, self->callback, number);
}

// Gives NULL, having thrown, on failure.
static watcher *start_watcher(napi_env env, int fd, napi_value callback, int events, uv_poll_cb on_event) {
  watcher *self = calloc(1, sizeof(watcher));
  uv_loop_t *loop;
  bool started = self != NULL && napi_get_uv_event_loop(env, &loop) == napi_ok &&
                 napi_create_reference(env, callback, 1, &self->callback) == napi_ok &&
                 uv_poll_init(loop, &self->poll, fd) == 0 && uv_poll_start(&self->poll, events, on_event) == 0;
  if (!started) {
    napi_throw_error(env, NULL, "could not poll a descriptor");
    return NULL;
  }
  self->env = env;
  self->fd = fd;
  return self;
}

// Whether JavaScript has answered the latest request already. If not, it needs the event loop to go on.
static bool has_replied;

static ssize_t read_request(watcher *self, bool is_expected) {
  uint64_t deadline = is_expected ? uv_hrtime() + LOOK_OUT_NS : 0;
  for (;;) {
    ssize_t length = read(self->fd, self->buffer, self->capacity);
    if (length >= 0 || errno != EAGAIN || !is_expected || uv_hrtime() > deadline) return length;
    // The caller may be waiting for this very processor.
    sched_yield();
  }
}

// Gives true if the caller has its answer, and is likely to ask for more at once.
static bool serve_request(watcher *self, ssize_t length) {
  if (serve_real_file(self->fd, self->buffer, length, self->capacity)) return false;
  if (serve_plain_close(self->fd, self->buffer, length)) return true;
  has_replied = false;
  call_back(self, length);
  return has_replied;
}

static void on_requests(uv_poll_t *poll, int status, int events) {
  watcher *self = (watcher *) poll;
  bool ended = status < 0;
  bool expects_more = false;
  for (int turn = 0; turn < REQUESTS_IN_A_TURN && !ended; turn++) {
    ssize_t length = read_request(self, expects_more);
    if (length > 0) {
      expects_more = serve_request(self, length);
    } else if (length < 0 && errno == EAGAIN) {
      return;
    } else {
      // ENOENT: the caller gave up before its request was read.
      ended = length == 0 || (errno != ENOENT && errno != EINTR);
    }
  }
  if (!ended) return;
  // The descriptor stays open, since threads may still reply on it.
  uv_poll_stop(poll);
  call_back(self, 0);
}

METHOD(serve_device) {
  napi_value values[3];
  int32_t device;
  char *buffer;
  size_t capacity;
  if (!read_arguments(env, info, 3, values) || !read_int(env, values[0], &device) ||
      !read_bytes(env, values[1], &buffer, &capacity)) {
    return NULL;
  }
  napi_ref keeps_buffer;
  if (napi_create_reference(env, values[1], 1, &keeps_buffer) != napi_ok) return NULL;
  watcher *self = start_watcher(env, device, values[2], UV_READABLE, on_requests);
  if (self == NULL) return NULL;
  self->buffer = buffer;
  self->capacity = capacity;
  return NULL;
}

METHOD(send_reply) {
  napi_value values[3];
  int32_t device, length;
  char *bytes;
  size_t capacity;
  if (!read_arguments(env, info, 3, values) || !read_int(env, values[0], &device) ||
      !read_bytes(env, values[1], &bytes, &capacity) || !read_int(env, values[2], &length)) {
    return NULL;
  }
  if (length < 0 || (size_t) length > capacity) return make_int(env, -EINVAL);
  has_replied = true;
  return make_result(env, write(device, bytes, length));
}

METHOD(open_backing) {
  napi_value values[2];
  int32_t device;
  backing_map map = {0};
  if (!read_arguments(env, info, 2, values) || !read_int(env, values[0], &device) ||
      !read_int(env, values[1], &map.fd)) {
    return NULL;
  }
  return make_result(env, ioctl(device, BACKING_OPEN, &map));
}

METHOD(close_backing) {
  napi_value values[2];
  int32_t device, id;
  if (!read_arguments(env, info, 2, values) || !read_int(env, values[0], &device) || !read_int(env, values[1], &id)) {
    return NULL;
  }
  return make_result(env, ioctl(device, BACKING_CLOSE, &id));
}

static void on_table_change(uv_poll_t *poll, int status, int events) {
  call_back((watcher *) poll, 0);
}

METHOD(watch_mount_table) {
  napi_value callback;
  if (!read_arguments(env, info, 1, &callback)) return NULL;
  int table = open("/proc/self/mountinfo", O_RDONLY | O_CLOEXEC);
  start_watcher(env, table, callback, UV_PRIORITIZED, on_table_change);
  return NULL;
}
