// Calls that are answered, wholly or in part, without a trip through JavaScript.

static int direct_open (const char *path, struct fuse_file_info *info) {
  int result = fuse_native_open(path, info);
  if (result != 0) return result;
  if (KEEPS_CACHE(info)) info->keep_cache = 1;
  // The size that the kernel remembers may be the file's old one, and would cut reads short.
  else fuse_lowlevel_notify_inval_inode(channel, request->nodeid, -1, 0);
  return 0;
}

static int direct_read (const char *path, char *buffer, size_t size, off_t offset, struct fuse_file_info *info) {
  if (!IS_REAL(info)) return fuse_native_read(path, buffer, size, offset, info);
  // The kernel takes a short count for the end of the file.
  size_t done = 0;
  while (done < size) {
    ssize_t count = pread(FD_OF(info), buffer + done, size - done, offset + done);
    if (count == 0) break;
    if (count > 0) done += count;
    else if (errno != EINTR) return -errno;
  }
  return done;
}

static int direct_write (const char *path, const char *buffer, size_t size, off_t offset, struct fuse_file_info *info) {
  if (!IS_REAL(info)) return fuse_native_write(path, buffer, size, offset, info);
  ssize_t count;
  do count = pwrite(FD_OF(info), buffer, size, offset);
  while (count < 0 && errno == EINTR);
  return count < 0 ? -errno : count;
}

static int direct_flush (const char *path, struct fuse_file_info *info) {
  return IS_REAL(info) ? 0 : fuse_native_flush(path, info);
}

static int direct_unlink (const char *path) {
  return cause == CAUSE_SUPERSEDING ? 0 : fuse_native_unlink(path);
}

// Where time_t has 32 bits, libfuse has already cut a time after 2038 down to a wrong one.
static int direct_utimens (const char *path, const struct timespec times[2]) {
  const struct fuse_setattr_in *asked = (void *) (request + 1);
  const int64_t seconds[2] = { asked->atime, asked->mtime };
  for (int i = 0; i < 2; i++) {
    if (times[i].tv_nsec < 1000000000 && times[i].tv_sec != seconds[i]) return -EOVERFLOW;
  }
  return fuse_native_utimens(path, times);
}

static void add_direct_calls (struct fuse_operations *ops) {
  ops->getattr = direct_getattr;
  ops->fgetattr = direct_fgetattr;
  ops->open = direct_open;
  ops->read = direct_read;
  ops->write = direct_write;
  ops->flush = direct_flush;
  ops->unlink = direct_unlink;
  ops->utimens = direct_utimens;
  ops->flag_utime_omit_ok = 1;
}

// (path ending in NUL, BigInt64Array of two times as seconds and nanoseconds, whether to follow a link) gives an errno.
// Node's own calls take a double, and keep only microseconds.
NAPI_METHOD(alcove_set_times) {
  NAPI_ARGV(3)
  NAPI_ARGV_BUFFER(path, 0)
  NAPI_ARGV_BUFFER_CAST(int64_t *, given, 1)
  NAPI_ARGV_INT32(follow, 2)
  const struct timespec times[2] = { { given[0], given[1] }, { given[2], given[3] } };
  int result = EOVERFLOW;
  if (times[0].tv_sec == given[0] && times[1].tv_sec == given[2]) {
    result = utimensat(AT_FDCWD, path, times, follow ? 0 : AT_SYMLINK_NOFOLLOW) == 0 ? 0 : errno;
  }
  NAPI_RETURN_INT32(result)
}

// (a readdir request, names joined by NUL, a mode for each) adds to the listing, ahead of the reply.
NAPI_METHOD(alcove_list) {
  NAPI_ARGV(3)
  NAPI_ARGV_BUFFER_CAST(fuse_thread_locals_t *, call, 0)
  NAPI_ARGV_BUFFER_CAST(uint32_t *, modes, 2)
  NAPI_ARGV_UTF8_MALLOC(names, 1)
  struct stat type = { 0 };
  for (char *name = names; name < names + names_len; name += strlen(name) + 1) {
    type.st_mode = *modes++;
    call->readdir_filler((void *) call->buf, name, &type, 0);
  }
  free(names);
  return NULL;
}
