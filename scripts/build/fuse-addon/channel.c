// A channel of our own between libfuse and the kernel. It notes which request is being served, and does what libfuse
// offers no way to do, such as parting a name from a file that is still open under it.

// Newer than libfuse 2: drop cached pages when a file's mtime changes, list with attributes when that seems useful,
// and look up several names in a folder at once.
#define AUTO_INVAL_DATA (1 << 12)
#define ADAPTIVE_READDIRPLUS (1 << 13 | 1 << 14)
#define PARALLEL_DIROPS (1 << 18)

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
  wants_attributes = request->opcode == READDIRPLUS;
  if (wants_attributes) request->opcode = FUSE_READDIR;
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
  if (listed_entry != NULL) {
    if (reply->error == 0) memcpy(listed_entry, pieces[1].iov_base, sizeof(*listed_entry));
    return 0;
  }
  if (wants_attributes && count == 2) return send_with_attributes(fuse_chan_fd(ch), &pieces[1]);
  if (cause == CAUSE_LOOKUP && reply->error == -SUPERSEDED) {
    supersede();
    return 0;
  }
  if (request->opcode == FUSE_INIT && count == 2) {
    const struct fuse_init_in *offer = (void *) (request + 1);
    ((struct fuse_init_out *) pieces[1].iov_base)->flags |= offer->flags & (AUTO_INVAL_DATA | ADAPTIVE_READDIRPLUS | PARALLEL_DIROPS);
  }
  return writev(fuse_chan_fd(ch), pieces, count) < 0 ? -errno : 0;
}

static struct fuse_chan *wrap_channel (struct fuse_chan *kernel) {
  static struct fuse_chan_ops ops = { .receive = channel_receive, .send = channel_send };
  // A child that held the device would keep a dead worker's mount hanging.
  fcntl(fuse_chan_fd(kernel), F_SETFD, FD_CLOEXEC);
  return channel = fuse_chan_new(&ops, fuse_chan_fd(kernel), fuse_chan_bufsize(kernel), NULL);
}
