// Tells JavaScript when the mount table changes and when the kernel hangs up, so that an idle worker never wakes.

static struct {
  napi_env env;
  napi_ref callback;
  uv_poll_t table;
  uv_async_t hangup;
} watch;

static void call_watcher (void) {
  if (watch.callback == NULL) return;
  napi_env env = watch.env;
  napi_handle_scope scope;
  napi_value receiver, callback;
  napi_open_handle_scope(env, &scope);
  napi_get_global(env, &receiver);
  napi_get_reference_value(env, watch.callback, &callback);
  NAPI_MAKE_CALLBACK(env, NULL, receiver, callback, 0, NULL, NULL)
  napi_close_handle_scope(env, scope);
}

static void on_table (uv_poll_t *handle, int status, int events) { call_watcher(); }
static void on_hangup (uv_async_t *handle) { call_watcher(); }

static void prepare_watch (void) {
  uv_async_init(uv_default_loop(), &watch.hangup, on_hangup);
}

// Nothing is unmounted here: by now the path may lead to a successor's mount.
static void hang_up (void) {
  close(fuse_chan_fd(channel));
  uv_async_send(&watch.hangup);
}

NAPI_METHOD(alcove_watch) {
  NAPI_ARGV(1)
  watch.env = env;
  napi_create_reference(env, argv[0], 1, &watch.callback);
  int table = open("/proc/self/mountinfo", O_RDONLY | O_CLOEXEC);
  if (uv_poll_init(uv_default_loop(), &watch.table, table) != 0 || uv_poll_start(&watch.table, UV_PRIORITIZED, on_table) != 0) {
    napi_throw_error(env, NULL, "cannot watch the mount table");
  }
  return NULL;
}
