// Checked conversions between JavaScript's values and C's.
#include "alcove.h"

static bool require(napi_env env, bool condition, const char *message) {
  if (!condition) napi_throw_type_error(env, NULL, message);
  return condition;
}

bool read_arguments(napi_env env, napi_callback_info info, size_t count, napi_value *values) {
  size_t given = count;
  bool ok = napi_get_cb_info(env, info, &given, values, NULL, NULL) == napi_ok;
  return require(env, ok && given == count, "wrong number of arguments");
}

bool read_int(napi_env env, napi_value value, int32_t *result) {
  return require(env, napi_get_value_int32(env, value, result) == napi_ok, "expected a number");
}

static bool read_array(napi_env env, napi_value value, napi_typedarray_type wanted, void **data, size_t *length) {
  napi_typedarray_type type;
  return napi_get_typedarray_info(env, value, &type, length, data, NULL, NULL) == napi_ok && type == wanted;
}

bool read_bytes(napi_env env, napi_value value, char **bytes, size_t *length) {
  void *data = NULL;
  bool ok = read_array(env, value, napi_uint8_array, &data, length);
  *bytes = data;
  return require(env, ok, "expected a buffer");
}

bool read_text(napi_env env, napi_value value, char **text) {
  size_t length;
  if (!read_bytes(env, value, text, &length)) return false;
  return require(env, length > 0 && (*text)[length - 1] == '\0', "expected a buffer that ends with NUL");
}

bool read_path(napi_env env, napi_value value, char path[PATH_MAX]) {
  size_t length;
  char *bytes;
  if (napi_get_value_string_utf8(env, value, path, PATH_MAX, &length) != napi_ok) {
    if (!read_bytes(env, value, &bytes, &length)) return false;
    if (length < PATH_MAX && length > 0) memcpy(path, bytes, length);
  }
  // A string that did not fit is cut before its last whole character.
  bool is_usable = length < PATH_MAX - 4 && memchr(path, '\0', length) == NULL;
  path[is_usable ? length : 0] = '\0';
  return true;
}

bool read_numbers(napi_env env, napi_value value, size_t count, int64_t **numbers) {
  void *data = NULL;
  size_t length = 0;
  bool ok = read_array(env, value, napi_bigint64_array, &data, &length);
  *numbers = data;
  return require(env, ok && length == count, "expected a BigInt64Array of another length");
}

napi_value make_int(napi_env env, int32_t number) {
  napi_value value = NULL;
  napi_create_int32(env, number, &value);
  return value;
}

napi_value make_result(napi_env env, int result) {
  return make_int(env, result < 0 ? -errno : result);
}
