// The request that a thread is serving, which libfuse's path interface hides, and what our other files share.
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/uio.h>
#include <fuse_kernel.h>

// src/fs/fuse/session.ts and errno.ts have the same numbers.
enum { CAUSE_OTHER, CAUSE_LOOKUP, CAUSE_SUPERSEDING };
#define SUPERSEDED 999

// The low bits of a handle, as src/fs/fuse/open-files.ts sets them.
#define IS_REAL(info) ((info)->fh & 1)
#define KEEPS_CACHE(info) ((info)->fh & 2)
#define FD_OF(info) ((int) ((info)->fh >> 2))

static struct fuse_chan *channel;

// libfuse reads a request, serves it and replies, all in one thread.
static __thread struct fuse_in_header *request;
static __thread uint32_t cause;
