// A listing that carries its names' attributes, which libfuse 2 predates. It spares `ls -l` a round trip for each name.
// The kernel asks for one at a folder's start, and further on only while a program looks up the names that it was given.

#define READDIRPLUS 44

static __thread int wants_attributes;
// Set while a lookup is served whose answer goes into a listing. Left as zeros, it tells the kernel nothing of the name.
static __thread struct fuse_entry_out *listed_entry;

static void look_up_listed (const struct fuse_dirent *name, struct fuse_entry_out *entry) {
  struct { struct fuse_in_header header; char name[NAME_MAX + 1]; } lookup = { .header = *request };
  if (name->namelen > NAME_MAX) return;
  memcpy(lookup.name, name->name, name->namelen);
  if (strcmp(lookup.name, ".") == 0 || strcmp(lookup.name, "..") == 0) return;
  lookup.header.opcode = FUSE_LOOKUP;
  lookup.header.len = sizeof(lookup.header) + name->namelen + 1;

  struct fuse_in_header *listing = request;
  request = &lookup.header;
  cause = CAUSE_LOOKUP;
  listed_entry = entry;
  fuse_session_process(fuse_chan_session(channel), (char *) &lookup, lookup.header.len, channel);
  listed_entry = NULL;
  cause = CAUSE_OTHER;
  request = listing;
}

// Sends as many of a plain listing's names as fit, each behind its attributes. The kernel asks again for the rest.
static int send_with_attributes (int device, const struct iovec *names) {
  const struct fuse_read_in *asked = (void *) (request + 1);
  char *body = calloc(1, asked->size);
  size_t length = 0;
  int is_long = names->iov_len > asked->size / 4;
  for (size_t at = 0, nth = 0; body != NULL && at + FUSE_NAME_OFFSET <= names->iov_len; nth++) {
    const struct fuse_dirent *name = (void *) ((char *) names->iov_base + at);
    size_t size = FUSE_DIRENT_SIZE(name);
    if (at + size > names->iov_len || length + sizeof(struct fuse_entry_out) + size > asked->size) break;
    // At the start, the program may care only for names. By its use of the one after "..", the kernel tells.
    if (asked->offset > 0 || (is_long && nth == 2)) look_up_listed(name, (struct fuse_entry_out *) (body + length));
    memcpy(body + length + sizeof(struct fuse_entry_out), name, size);
    length += sizeof(struct fuse_entry_out) + size;
    at += size;
  }
  struct fuse_out_header header = { .len = sizeof(header) + length, .error = body ? 0 : -ENOMEM, .unique = request->unique };
  const struct iovec pieces[] = { { &header, sizeof(header) }, { body, length } };
  int result = writev(device, pieces, 2) < 0 ? -errno : 0;
  free(body);
  return result;
}
