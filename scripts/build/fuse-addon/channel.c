// A channel of our own between libfuse and the kernel. libfuse's path interface hides which request is being served,
// and offers no way to part a name from a file that is still open under it.
#include <errno.h>
#include <fcntl.h>
#include <sys/uio.h>
#include <fuse_kernel.h>

// src/fs/fuse/session.ts and errno.ts have the same numbers.
enum { CAUSE_OTHER, CAUSE_LOOKUP, CAUSE_SUPERSEDING };
#define SUPERSEDED 999

// The low bits of a handle, as src/fs/fuse/open-files.ts sets them.
#define IS_REAL(info) ((info)->fh & 1)
#define KEEPS_CACHE(info) ((info)->fh & 2)
#define FD_OF(info) ((int) ((info)->fh >> 2))

// Newer than libfuse 2: drop cached pages when a file's mtime changes, and look up several names in a folder at once.
#define AUTO_INVAL_DATA (1 << 12)
#define PARALLEL_DIROPS (1 << 18)

static struct fuse_chan *channel;

// libfuse reads a request, serves it and replies, all in one thread.
static __thread struct fuse_in_header *request;
static __thread uint32_t cause;

static int channel_receive (struct fuse_chan **ch, char *buffer, size_t size) {
  ssize_t length;
  // ENOENT: the caller gave up before its request was read.
  do length = read(fuse_chan_fd(*ch), buffer, size);
  while (length < 0 && (errno == ENOENT || errno == EINTR || errno == EAGAIN));
  if (length < (ssize_t) sizeof(struct fuse_in_header)) {
    fuse_session_exit(fuse_chan_session(*ch));
    return 0;
  }
  request = (struct fuse_in_header *) buffer;
  cause = request->opcode == FUSE_LOOKUP ? CAUSE_LOOKUP : CAUSE_OTHER;
  return length;
}

// Has libfuse unlink the name, which moves the open file to a hidden one, and then serves the lookup again.
// The kernel gets a new inode for the name, and the open file keeps its own size and pages.
static void supersede (void) {
  struct fuse_session *session = fuse_chan_session(channel);
  cause = CAUSE_SUPERSEDING;
  request->opcode = FUSE_UNLINK;
  fuse_session_process(session, (char *) request, request->len, channel);
  cause = CAUSE_OTHER;
  request->opcode = FUSE_LOOKUP;
  fuse_session_process(session, (char *) request, request->len, channel);
}

static int channel_send (struct fuse_chan *ch, const struct iovec pieces[], size_t count) {
  if (pieces == NULL || cause == CAUSE_SUPERSEDING) return 0;
  const struct fuse_out_header *reply = pieces[0].iov_base;
  if (cause == CAUSE_LOOKUP && reply->error == -SUPERSEDED) {
    supersede();
    return 0;
  }
  if (request->opcode == FUSE_INIT && count == 2) {
    const struct fuse_init_in *offer = (void *) (request + 1);
    ((struct fuse_init_out *) pieces[1].iov_base)->flags |= offer->flags & (AUTO_INVAL_DATA | PARALLEL_DIROPS);
  }
  return writev(fuse_chan_fd(ch), pieces, count) < 0 ? -errno : 0;
}

static struct fuse_chan *wrap_channel (struct fuse_chan *kernel) {
  static struct fuse_chan_ops ops = { .receive = channel_receive, .send = channel_send };
  // A child that held the device would keep a dead worker's mount hanging.
  fcntl(fuse_chan_fd(kernel), F_SETFD, FD_CLOEXEC);
  return channel = fuse_chan_new(&ops, fuse_chan_fd(kernel), fuse_chan_bufsize(kernel), NULL);
}
