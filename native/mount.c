// The two ways to get a mounted descriptor of /dev/fuse: root mounts it, and other users are sent it by fusermount.
#include "alcove.h"
#include <sys/mount.h>
#include <sys/socket.h>

METHOD(mount_device) {
  napi_value values[5];
  char *source, *path, *type, *options;
  int32_t flags;
  if (!read_arguments(env, info, 5, values) || !read_text(env, values[0], &source) ||
      !read_text(env, values[1], &path) || !read_text(env, values[2], &type) || !read_int(env, values[3], &flags) ||
      !read_text(env, values[4], &options)) {
    return NULL;
  }
  return make_result(env, mount(source, path, type, flags, options));
}

METHOD(socket_pair) {
  napi_value value;
  int64_t *ends;
  if (!read_arguments(env, info, 1, &value) || !read_numbers(env, value, 2, &ends)) return NULL;
  int pair[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) < 0) return make_result(env, -1);
  ends[0] = pair[0];
  ends[1] = pair[1];
  return make_int(env, 0);
}

METHOD(receive_descriptor) {
  napi_value value;
  int32_t socket;
  if (!read_arguments(env, info, 1, &value) || !read_int(env, value, &socket)) return NULL;
  char byte;
  struct iovec piece = {&byte, 1};
  union {
    struct cmsghdr aligned;
    char bytes[CMSG_SPACE(sizeof(int))];
  } control = {0};
  struct msghdr message = {
    .msg_iov = &piece,
    .msg_iovlen = 1,
    .msg_control = control.bytes,
    .msg_controllen = sizeof(control.bytes),
  };
  if (recvmsg(socket, &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC) < 0) return make_result(env, -1);
  struct cmsghdr *header = CMSG_FIRSTHDR(&message);
  if (header == NULL || header->cmsg_level != SOL_SOCKET || header->cmsg_type != SCM_RIGHTS) {
    return make_int(env, -ENOMSG);
  }
  int fd;
  memcpy(&fd, CMSG_DATA(header), sizeof(fd));
  return make_int(env, fd);
}
