// Answers READ, WRITE and most FLUSHes for real files, without JavaScript.
// The upper half of such a file's handle is its lane, which is never 0, and a flag. The lower half is its descriptor.
#include "alcove.h"
#include <fcntl.h>
#include <stddef.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>

#define OPCODE_READ 15
#define OPCODE_WRITE 16
#define OPCODE_FLUSH 25
#define OPCODE_GETLK 31
#define OPCODE_SETLKW 33
// The kernel is writing back a page of a mapping.
#define WRITE_FROM_CACHE 1
// Set in the lane of a disk that can't hang.
#define LOCAL_LANE (1u << 30)
// Set beside the lane if the view has nothing to do when the file is closed.
#define PLAIN_CLOSE (1u << 31)
#define FLAG_NOWAIT 0x08
#define FLAG_APPEND 0x10
// A write that takes this long has waited for its disk. Writes then go to threads for a while.
#define SLOW_WRITE_MS 20
#define THREADED_WRITES_MS 10000

// The header of a request, and the fields that READ and WRITE share. The bytes to write follow.
typedef struct {
  uint32_t length, opcode;
  uint64_t unique, node;
  uint32_t uid, gid, pid, padding;
  uint64_t handle, offset;
  uint32_t size, transfer_flags;
  uint64_t lock_owner;
  uint32_t open_flags, more_padding;
} transfer_request;
_Static_assert(sizeof(transfer_request) == 80, "the layout is the kernel's");

typedef struct {
  job base;
  int device;
  transfer_request request;
  char data[];
} transfer;

static int descriptor_of(const transfer_request *request) {
  return (int) (request->handle & 0x7fffffff);
}

static void reply(int device, uint64_t unique, int error, void *body, size_t size) {
  struct {
    uint32_t length;
    int32_t error;
    uint64_t unique;
  } header = {sizeof(header) + size, -error, unique};
  struct iovec pieces[] = {{&header, sizeof(header)}, {body, size}};
  // This fails only if the caller or the mount has gone, and then nobody waits for the reply.
  ssize_t sent = writev(device, pieces, 2);
  (void) sent;
}

// preadv2 or pwritev2. Not every C library has them.
static ssize_t transfer_with_flags(long call, int fd, char *data, size_t size, uint64_t offset, int flags) {
  struct iovec piece = {data, size};
  return syscall(call, (long) fd, &piece, 1L, (unsigned long) offset, (unsigned long) (offset >> 32), (long) flags);
}

static void run_read(job *base) {
  transfer *work = (transfer *) base;
  const transfer_request *request = &work->request;
  size_t done = 0;
  ssize_t count = 1;
  // The kernel takes a short count for the end of the file.
  while (done < request->size && count > 0) {
    count = pread(descriptor_of(request), work->data + done, request->size - done, request->offset + done);
    if (count > 0) done += count;
  }
  if (count < 0) reply(work->device, request->unique, errno, NULL, 0);
  else reply(work->device, request->unique, 0, work->data, done);
  free(work);
}

// The kernel's offset is the end of the file as it last saw it, but another program may have added to the original.
static ssize_t append(int fd, char *data, size_t size) {
  ssize_t count = transfer_with_flags(SYS_pwritev2, fd, data, size, 0, FLAG_APPEND);
  if (count >= 0 || (errno != ENOSYS && errno != EOPNOTSUPP)) return count;
  struct stat status;
  return fstat(fd, &status) < 0 ? -1 : pwrite(fd, data, size, status.st_size);
}

static void write_and_reply(int device, const transfer_request *request, char *data) {
  int fd = descriptor_of(request);
  // A mapped page belongs at its own offset, even if the file was opened for appending.
  bool appends = (request->open_flags & O_APPEND) && !(request->transfer_flags & WRITE_FROM_CACHE);
  uint32_t done = 0;
  ssize_t count = 1;
  while (done < request->size && count > 0) {
    char *rest = data + done;
    size_t size = request->size - done;
    count = appends ? append(fd, rest, size) : pwrite(fd, rest, size, request->offset + done);
    if (count > 0) done += count;
  }
  // The kernel ignores a short count for a mapped page, so that must be an error.
  bool failed = count < 0 && (done == 0 || (request->transfer_flags & WRITE_FROM_CACHE));
  uint32_t written[2] = {done, 0};
  if (failed) reply(device, request->unique, errno, NULL, 0);
  else reply(device, request->unique, 0, written, sizeof(written));
}

static void run_write(job *base) {
  transfer *work = (transfer *) base;
  write_and_reply(work->device, &work->request, work->data);
  free(work);
}

static int64_t now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t) now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

// A write to a local disk usually only copies to memory, which costs less than waking a thread.
static bool write_to_memory(int device, const transfer_request *request, char *data) {
  static int64_t threaded_until;
  int64_t start = now_ms();
  if (start < threaded_until || (request->open_flags & O_DSYNC)) return false;
  write_and_reply(device, request, data);
  int64_t end = now_ms();
  if (end - start >= SLOW_WRITE_MS) threaded_until = end + THREADED_WRITES_MS;
  return true;
}

// Bytes that are in memory already are not worth waking a thread for.
static bool read_from_memory(int device, const transfer_request *request, char *scratch) {
  ssize_t count =
    transfer_with_flags(SYS_preadv2, descriptor_of(request), scratch, request->size, request->offset, FLAG_NOWAIT);
  if (count != (ssize_t) request->size) return false;
  reply(device, request->unique, 0, scratch, count);
  return true;
}

bool serve_real_file(int device, char *buffer, size_t length, size_t capacity) {
  transfer_request request;
  if (length < sizeof(request)) return false;
  memcpy(&request, buffer, sizeof(request));
  bool writes = request.opcode == OPCODE_WRITE;
  uint32_t lane = (request.handle >> 32) & ~PLAIN_CLOSE;
  if ((!writes && request.opcode != OPCODE_READ) || lane == 0) return false;

  if (request.size > (writes ? length - sizeof(request) : capacity)) {
    reply(device, request.unique, EINVAL, NULL, 0);
    return true;
  }
  if (lane & LOCAL_LANE) {
    char *data = buffer + sizeof(request);
    if (writes ? write_to_memory(device, &request, data) : read_from_memory(device, &request, buffer)) return true;
  }

  transfer *work = malloc(sizeof(transfer) + request.size);
  if (work != NULL) {
    work->base = (job) {.run = writes ? run_write : run_read, .lane = lane};
    work->device = device;
    work->request = request;
    if (writes) memcpy(work->data, buffer + sizeof(request), request.size);
    if (submit_job(&work->base)) return true;
  }
  free(work);
  reply(device, request.unique, ENOMEM, NULL, 0);
  return true;
}

bool serve_plain_close(int device, const char *buffer, size_t length) {
  // A close also ends the caller's locks, which only JavaScript knows.
  static bool has_seen_locks;
  transfer_request request;
  size_t needed = offsetof(transfer_request, offset);
  if (length < needed) return false;
  memcpy(&request, buffer, needed);
  if (request.opcode >= OPCODE_GETLK && request.opcode <= OPCODE_SETLKW) has_seen_locks = true;
  if (request.opcode != OPCODE_FLUSH || has_seen_locks || !((request.handle >> 32) & PLAIN_CLOSE)) return false;
  reply(device, request.unique, 0, NULL, 0);
  return true;
}
