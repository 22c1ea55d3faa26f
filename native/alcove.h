// Alcove's addon does only what Node can't. src/base/addon.ts loads it.
// A function that can fail gives a negative errno. Arguments of the wrong type throw.
#ifndef ALCOVE_H
#define ALCOVE_H

#define _GNU_SOURCE
#define NAPI_VERSION 8
#include <errno.h>
#include <limits.h>
#include <node_api.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define METHOD(name) napi_value name(napi_env env, napi_callback_info info)

// arguments.c: each reader gives false, having thrown, if the value is not what it must be.
bool read_arguments(napi_env env, napi_callback_info info, size_t count, napi_value *values);
bool read_int(napi_env env, napi_value value, int32_t *result);
bool read_bytes(napi_env env, napi_value value, char **bytes, size_t *length);
// A buffer that ends with NUL.
bool read_text(napi_env env, napi_value value, char **text);
// A string, or the bytes of a path that is not UTF-8. A path that is too long becomes one that is empty.
bool read_path(napi_env env, napi_value value, char path[PATH_MAX]);
// A BigInt64Array of exactly `count` numbers.
bool read_numbers(napi_env env, napi_value value, size_t count, int64_t **numbers);
napi_value make_int(napi_env env, int32_t number);
// The result of a system call, or its negative errno.
napi_value make_result(napi_env env, int result);

// device.c: calls a function from the event loop. What it throws is an uncaught exception.
void call_javascript(napi_env env, napi_ref function, int32_t number);

// pool.c
typedef struct job {
  // Runs on a thread of the pool, and frees the job.
  void (*run)(struct job *job);
  // Jobs that wait for the same disk share a lane.
  uint32_t lane;
  // How many jobs of its lane may run at once. 0 leaves that to the pool.
  int most_threads;
  struct job *next;
} job;
// Gives false if there is no thread to run the job, which then stays the caller's.
bool submit_job(job *work);

// real-files.c: gives false if the request is not a read or a write of a real file.
// The request is the first `length` bytes of `buffer`, which may be overwritten if it is served.
bool serve_real_file(int device, char *buffer, size_t length, size_t capacity);
// Gives false unless the request is a FLUSH that has nothing to do.
bool serve_plain_close(int device, const char *buffer, size_t length);

// folders.c
#define STAT_FIELDS 12
// After this long, a call leaves the rest to JavaScript, which reports progress and so is not taken to have hung.
#define SLOW_DISK_MS 500
typedef struct {
  char *bytes;
  size_t length, capacity;
} byte_list;
typedef struct {
  int32_t count, text_length, has_stats, is_ascii;
  double folder[STAT_FIELDS];
} record_head;
int64_t coarse_milliseconds(void);
// Writes a folder's record into an empty list, and gives the number of its entries. On a failure it gives -1.
int read_folder(const char *path, bool with_stats, int64_t deadline, byte_list *record);

METHOD(mount_device);
METHOD(socket_pair);
METHOD(receive_descriptor);
METHOD(serve_device);
METHOD(send_reply);
METHOD(open_backing);
METHOD(close_backing);
METHOD(watch_mount_table);
METHOD(set_times);
METHOD(memory_file);
METHOD(open_without_links);
METHOD(run_call);
METHOD(create_in_folder);
METHOD(rename_no_replace);
METHOD(set_open_file_times);
METHOD(sync_file_system);
METHOD(start_writeback);
METHOD(reload_from_disk);
METHOD(list_folder);
METHOD(stat_path);
METHOD(start_reading);
METHOD(count_unread);
METHOD(finish_reading);
METHOD(open_inotify);
METHOD(add_inotify_watch);
METHOD(remove_inotify_watch);
METHOD(open_fanotify);
METHOD(mark_file_system);
METHOD(create_poll);
METHOD(arm_poll);
METHOD(close_poll);

#endif
