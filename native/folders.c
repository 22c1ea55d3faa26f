// Reads a folder with its attributes in one call.
// src/indexers/walk/native-calls.ts describes the record that each folder becomes.
#include "alcove.h"
#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <time.h>

// A larger folder is given without attributes, which would take more memory than its names.
#define MOST_WITH_STATS 65536

// What getdents64 gives.
typedef struct {
  uint64_t inode;
  int64_t offset;
  uint16_t length;
  uint8_t type;
  char name[];
} raw_entry;

// For each of the kernel's DT_ values, an index into TYPES of src/store/snapshot/block.ts, or -1.
static const int8_t TYPES[16] = {-1, 3, 6, -1, 1, -1, 5, -1, 0, -1, 2, -1, 4, -1, -1, -1};

int64_t coarse_milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return (int64_t) now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

// Adds `count` bytes to the end, and gives their place. Gives NULL if there is no memory for them.
static char *extend(byte_list *list, size_t count) {
  if (list->bytes == NULL || count > list->capacity - list->length) {
    size_t capacity = 2 * list->length + count + 512;
    char *grown = capacity < INT32_MAX ? realloc(list->bytes, capacity) : NULL;
    if (grown == NULL) return NULL;
    list->bytes = grown;
    list->capacity = capacity;
  }
  list->length += count;
  return list->bytes + list->length - count;
}

static bool append(byte_list *list, const char *bytes, size_t count) {
  char *place = extend(list, count);
  if (place != NULL) memcpy(place, bytes, count);
  return place != NULL;
}

static bool read_stats(int folder, const char *name, int flags, double *numbers) {
  struct statx found;
  flags |= AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT;
  if (statx(folder, name, flags, STATX_BASIC_STATS | STATX_BTIME, &found) < 0) return false;
  const double values[STAT_FIELDS] = {
    found.stx_mode,
    found.stx_size,
    found.stx_blocks,
    makedev(found.stx_dev_major, found.stx_dev_minor),
    found.stx_nlink,
    found.stx_ino,
    found.stx_mtime.tv_sec,
    found.stx_mtime.tv_nsec,
    found.stx_ctime.tv_sec,
    found.stx_ctime.tv_nsec,
    found.stx_btime.tv_sec,
    found.stx_btime.tv_nsec,
  };
  memcpy(numbers, values, sizeof(values));
  return true;
}

// Appends each entry as a byte for its type, its name and a NUL. Gives how many there are, or -1.
static int read_entries(int folder, byte_list *entries) {
  _Alignas(raw_entry) char buffer[32768];
  int count = 0;
  for (;;) {
    long length = syscall(SYS_getdents64, folder, buffer, sizeof(buffer));
    if (length <= 0) return length < 0 ? -1 : count;
    for (long at = 0; at < length; at += ((raw_entry *) (buffer + at))->length) {
      raw_entry *entry = (raw_entry *) (buffer + at);
      const char *name = entry->name;
      if (entry->inode == 0 || strcmp(name, ".") == 0 || strcmp(name, "..") == 0) continue;
      size_t size = strlen(name) + 1;
      char *place = extend(entries, 1 + size);
      if (place == NULL) return -1;
      place[0] = TYPES[entry->type & 15];
      memcpy(place + 1, name, size);
      count++;
    }
  }
}

static int compare_names(const void *a, const void *b) {
  return strcmp(*(char *const *) a, *(char *const *) b);
}

// Gives the names in byte order. The type of each is in the byte before it.
static char **sorted_names(byte_list *entries, int count) {
  char **names = malloc((count + 1) * sizeof(char *));
  if (names == NULL) return NULL;
  char *name = entries->bytes;
  for (int at = 0; at < count; at++) {
    names[at] = name + 1;
    name += strlen(name + 1) + 2;
  }
  qsort(names, count, sizeof(char *), compare_names);
  return names;
}

// Fills in the attributes of all but the subfolders, and appends the target of each link. What fails, or is not reached
// in time, keeps a mode of 0.
static void add_stats(int folder, char **names, int count, int64_t deadline, byte_list *record) {
  for (int at = 0; at < count; at++) {
    if (at % 8 == 7 && coarse_milliseconds() > deadline) return;
    double numbers[STAT_FIELDS];
    if (names[at][-1] == (char) TYPES[DT_DIR] || !read_stats(folder, names[at], 0, numbers)) continue;
    if (S_ISLNK((mode_t) numbers[0])) {
      char target[PATH_MAX + 1];
      ssize_t length = readlinkat(folder, names[at], target, PATH_MAX);
      if (length < 0 || length == PATH_MAX) continue;
      target[length] = '\0';
      if (!append(record, target, length + 1)) continue;
    }
    memcpy(record->bytes + sizeof(record_head) + at * sizeof(numbers), numbers, sizeof(numbers));
  }
}

static bool is_ascii(const char *text, size_t length) {
  char bits = 0;
  for (size_t at = 0; at < length; at++) bits |= text[at];
  return (bits & 0x80) == 0;
}

static bool write_record(int folder, record_head *head, char **names, int64_t deadline, byte_list *record) {
  size_t fixed = sizeof(record_head) + (head->has_stats ? head->count * STAT_FIELDS * sizeof(double) : 0);
  if (extend(record, fixed + head->count) == NULL) return false;
  memset(record->bytes, 0, fixed);
  for (int at = 0; at < head->count; at++) record->bytes[fixed + at] = names[at][-1];

  size_t text_start = record->length;
  for (int at = 0; at < head->count; at++) {
    if (!append(record, names[at], strlen(names[at]) + 1)) return false;
  }
  if (head->has_stats) add_stats(folder, names, head->count, deadline, record);
  head->text_length = record->length - text_start;
  head->is_ascii = is_ascii(record->bytes + text_start, head->text_length);
  memcpy(record->bytes, head, sizeof(record_head));

  // The next record's numbers must be aligned.
  static const char PADDING[sizeof(double)];
  return append(record, PADDING, -record->length % sizeof(double));
}

int read_folder(const char *path, bool with_stats, int64_t deadline, byte_list *record) {
  int folder = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  if (folder < 0) return -1;
  record_head head = {.count = -1};
  byte_list entries = {0};
  // The folder's times are read first, so that a change during the listing makes them differ next time.
  if (read_stats(folder, "", AT_EMPTY_PATH, head.folder)) head.count = read_entries(folder, &entries);
  head.has_stats = with_stats && head.count <= MOST_WITH_STATS;
  char **names = head.count < 0 ? NULL : sorted_names(&entries, head.count);
  bool ok = names != NULL && write_record(folder, &head, names, deadline, record);
  free(names);
  free(entries.bytes);
  close(folder);
  if (!ok) record->length = 0;
  return ok ? head.count : -1;
}

METHOD(list_folder) {
  napi_value values[2], result = NULL;
  char path[PATH_MAX];
  int32_t with_stats;
  if (!read_arguments(env, info, 2, values) || !read_path(env, values[0], path) ||
      !read_int(env, values[1], &with_stats)) {
    return NULL;
  }
  byte_list record = {0};
  if (read_folder(path, with_stats, coarse_milliseconds() + SLOW_DISK_MS, &record) >= 0) {
    napi_create_buffer_copy(env, record.length, record.bytes, NULL, &result);
  }
  free(record.bytes);
  return result;
}

METHOD(stat_path) {
  napi_value values[2];
  char path[PATH_MAX], *output;
  size_t length;
  double numbers[STAT_FIELDS];
  if (!read_arguments(env, info, 2, values) || !read_path(env, values[0], path) ||
      !read_bytes(env, values[1], &output, &length)) {
    return NULL;
  }
  if (length != sizeof(numbers)) return make_int(env, -EINVAL);
  if (!read_stats(AT_FDCWD, path, 0, numbers)) return make_int(env, -errno);
  memcpy(output, numbers, sizeof(numbers));
  return make_int(env, 0);
}
