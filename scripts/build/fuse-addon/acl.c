// Reads a file's POSIX ACL, for which Node has no call. It runs in the thread pool, since the file may be on a slow share.
#include <sys/xattr.h>

typedef struct {
  napi_async_work work;
  napi_deferred answer;
  char *path;
  ssize_t length;
  char value[8192];
} acl_reading;

static void read_acl (napi_env env, void *data) {
  acl_reading *reading = data;
  reading->length = lgetxattr(reading->path, "system.posix_acl_access", reading->value, sizeof(reading->value));
  if (reading->length < 0 && (errno == ENODATA || errno == ENOTSUP)) reading->length = 0;
}

static void deliver_acl (napi_env env, napi_status status, void *data) {
  acl_reading *reading = data;
  napi_value value;
  if (reading->length < 0) napi_get_undefined(env, &value);
  else napi_create_buffer_copy(env, reading->length, reading->value, NULL, &value);
  napi_resolve_deferred(env, reading->answer, value);
  napi_delete_async_work(env, reading->work);
  free(reading->path);
  free(reading);
}

// (path ending in NUL) promises the attribute's bytes: none if there is no ACL, and undefined if it can't be read.
NAPI_METHOD(alcove_read_acl) {
  NAPI_ARGV(1)
  NAPI_ARGV_BUFFER(path, 0)
  acl_reading *reading = malloc(sizeof(acl_reading));
  reading->path = strdup(path);
  napi_value promise, name;
  napi_create_promise(env, &reading->answer, &promise);
  napi_create_string_utf8(env, "acl", NAPI_AUTO_LENGTH, &name);
  napi_create_async_work(env, NULL, name, read_acl, deliver_acl, reading, &reading->work);
  napi_queue_async_work(env, reading->work);
  return promise;
}
