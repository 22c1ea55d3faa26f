// Reads a batch of folders on another thread. When JavaScript wants them sooner, its thread takes a share of the rest.
#include "alcove.h"
#include <pthread.h>
#include <sched.h>

// The folders after this many entries are left unread, which bounds the memory that a batch takes.
#define MOST_ENTRIES 8192
#define WALK_LANE 0

typedef struct {
  const char *path;
  // Empty if the folder was not read.
  byte_list record;
} order;

typedef struct {
  job base;
  bool with_stats;
  int64_t deadline;
  char *paths;
  int count;
  // The lock guards the four numbers below it.
  pthread_mutex_t lock;
  pthread_cond_t all_done;
  int started, done, entries, owners;
  order orders[];
} batch;

static void release(batch *own) {
  pthread_mutex_lock(&own->lock);
  bool is_last = --own->owners == 0;
  pthread_mutex_unlock(&own->lock);
  if (!is_last) return;
  for (int at = 0; at < own->count; at++) free(own->orders[at].record.bytes);
  pthread_mutex_destroy(&own->lock);
  pthread_cond_destroy(&own->all_done);
  free(own->paths);
  free(own);
}

static void read_the_rest(batch *own) {
  pthread_mutex_lock(&own->lock);
  while (own->started < own->count) {
    order *next = &own->orders[own->started++];
    if (own->entries < MOST_ENTRIES && coarse_milliseconds() <= own->deadline) {
      pthread_mutex_unlock(&own->lock);
      int entries = read_folder(next->path, own->with_stats, own->deadline, &next->record);
      pthread_mutex_lock(&own->lock);
      if (entries > 0) own->entries += entries;
    }
    if (++own->done == own->count) pthread_cond_signal(&own->all_done);
  }
  pthread_mutex_unlock(&own->lock);
}

static void run_on_thread(job *base) {
  read_the_rest((batch *) base);
  release((batch *) base);
}

// JavaScript has dropped the batch without asking for its folders.
static void abandon(napi_env env, void *data, void *hint) {
  release(data);
}

// `paths` has a NUL after each.
static batch *new_batch(const char *paths, size_t length) {
  int count = 0;
  for (size_t at = 0; at < length; at++) count += paths[at] == '\0';
  batch *own = calloc(1, sizeof(batch) + count * sizeof(order));
  char *copy = malloc(length);
  if (own == NULL || copy == NULL) {
    free(own);
    free(copy);
    return NULL;
  }
  own->paths = memcpy(copy, paths, length);
  own->count = count;
  for (int at = 0; at < count; at++) {
    own->orders[at].path = copy;
    copy += strlen(copy) + 1;
  }
  pthread_mutex_init(&own->lock, NULL);
  pthread_cond_init(&own->all_done, NULL);
  return own;
}

// One processor is left to JavaScript's thread, since the whole walk waits whenever that one does.
static int spare_processors(void) {
  cpu_set_t allowed;
  int count = sched_getaffinity(0, sizeof(allowed), &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  return count > 2 ? count - 1 : 1;
}

METHOD(start_reading) {
  napi_value values[2], handle;
  char *paths;
  size_t length;
  int32_t with_stats;
  if (!read_arguments(env, info, 2, values) || !read_text(env, values[0], &paths) ||
      !read_bytes(env, values[0], &paths, &length) || !read_int(env, values[1], &with_stats)) {
    return NULL;
  }
  batch *own = new_batch(paths, length);
  if (own == NULL) {
    napi_throw_error(env, "ENOMEM", "could not start to read folders");
    return NULL;
  }
  own->base = (job) {.run = run_on_thread, .lane = WALK_LANE, .most_threads = spare_processors()};
  own->with_stats = with_stats;
  own->deadline = coarse_milliseconds() + SLOW_DISK_MS;
  own->owners = 2;
  // Without a thread, `finish_reading` does all the work.
  if (!submit_job(&own->base)) release(own);
  if (napi_create_object(env, &handle) == napi_ok && napi_wrap(env, handle, own, abandon, NULL, NULL) == napi_ok) {
    return handle;
  }
  release(own);
  return NULL;
}

static batch *batch_of(napi_env env, napi_callback_info info, bool take) {
  napi_value handle;
  void *own = NULL;
  if (!read_arguments(env, info, 1, &handle)) return NULL;
  if ((take ? napi_remove_wrap : napi_unwrap)(env, handle, &own) == napi_ok) return own;
  napi_throw_type_error(env, NULL, "expected a batch that has not been finished");
  return NULL;
}

METHOD(count_unread) {
  batch *own = batch_of(env, info, false);
  if (own == NULL) return NULL;
  pthread_mutex_lock(&own->lock);
  int unread = own->count - own->done;
  pthread_mutex_unlock(&own->lock);
  return make_int(env, unread);
}

METHOD(finish_reading) {
  batch *own = batch_of(env, info, true);
  if (own == NULL) return NULL;
  read_the_rest(own);
  pthread_mutex_lock(&own->lock);
  while (own->done < own->count) pthread_cond_wait(&own->all_done, &own->lock);
  pthread_mutex_unlock(&own->lock);

  static const record_head UNREAD = {.count = -1};
  size_t total = 0;
  for (int at = 0; at < own->count; at++) total += own->orders[at].record.length ?: sizeof(UNREAD);
  napi_value result = NULL;
  char *output;
  if (napi_create_buffer(env, total, (void **) &output, &result) == napi_ok) {
    for (int at = 0; at < own->count; at++) {
      byte_list *record = &own->orders[at].record;
      size_t length = record->length ?: sizeof(UNREAD);
      memcpy(output, record->length > 0 ? record->bytes : (const char *) &UNREAD, length);
      output += length;
    }
  }
  release(own);
  return result;
}
