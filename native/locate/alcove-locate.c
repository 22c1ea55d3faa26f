// alcove-locate: hands its command line to the server, and prints the answer. Node takes ten times as long to start as a
// search takes, which is the only reason for this program. It knows no flag and no pattern: src/server/locate reads
// those, and src/server/socket/answer.ts is the other end of the socket. With no server, it runs `alcove find`.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

// A server at work gives a sign of life twice a second. One that is silent for longer is stopped or stuck.
#define SILENCE_BEFORE_OUTPUT_MS 3000
// Once something is printed the search can't start again, so waiting is all that is left.
#define SILENCE_AFTER_OUTPUT_MS 60000

#define NO_ANSWER (-1)

static bool has_printed = false;

__attribute__((noreturn)) static void fail(const char *what, const char *cause) {
  fprintf(stderr, "alcove-locate: %s: %s\n", what, cause);
  exit(1);
}

// An empty variable counts as not set.
static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

// False if the path would be too long.
__attribute__((format(printf, 2, 3))) static bool make_path(char path[PATH_MAX], const char *format, ...) {
  va_list values;
  va_start(values, format);
  int length = vsnprintf(path, PATH_MAX, format, values);
  va_end(values);
  return length >= 0 && length < PATH_MAX;
}

// This and runtime_base follow src/base/paths.ts.
static bool data_folder(char path[PATH_MAX]) {
  const char *chosen = variable("ALCOVE_HOME");
  const char *data_home = variable("XDG_DATA_HOME");
  const char *home = variable("HOME");
  if (chosen && chosen[0] == '~' && (chosen[1] == '/' || chosen[1] == '\0'))
    return home && make_path(path, "%s%s", home, chosen + 1);
  if (chosen) return make_path(path, "%s", chosen);
  if (data_home && data_home[0] == '/') return make_path(path, "%s/alcove", data_home);
  return home && make_path(path, "%s/.local/share/alcove", home);
}

static bool runtime_base(char path[PATH_MAX]) {
  const char *chosen = variable("ALCOVE_RUNTIME");
  if (chosen) return make_path(path, "%s", chosen);
  if (getuid() == 0) return make_path(path, "/run/alcove");
  return make_path(path, "/tmp/alcove-%u", (unsigned)getuid());
}

// This follows src/server/socket/address.ts.
static bool server_address(struct sockaddr_un *address) {
  char data[PATH_MAX], real[PATH_MAX], base[PATH_MAX];
  if (!data_folder(data) || !realpath(data, real) || !runtime_base(base)) return false;
  uint64_t hash = UINT64_C(0xcbf29ce484222325);
  for (const char *at = real; *at; at++) hash = (hash ^ (unsigned char)*at) * UINT64_C(0x100000001b3);

  const int room = sizeof address->sun_path;
  if (snprintf(address->sun_path, room, "%s/server-%016" PRIx64 ".sock", base, hash) < room) return true;
  // A socket's path is short, so a long one is reached through a descriptor of its folder.
  int folder = open(base, O_PATH | O_CLOEXEC);
  snprintf(address->sun_path, room, "/proc/self/fd/%d/server-%016" PRIx64 ".sock", folder, hash);
  return folder >= 0;
}

// Gives -1 if no server of this user's listens.
static int connect_to_server(void) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (!server_address(&address)) return -1;
  int server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  // If standard output or error is closed, the socket has taken its number, and must not be printed to.
  if (server <= STDERR_FILENO) return -1;
  struct timeval timeout = {.tv_sec = SILENCE_BEFORE_OUTPUT_MS / 1000};
  setsockopt(server, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
  if (connect(server, (struct sockaddr *)&address, sizeof address) != 0) return -1;
  // Anybody can make a folder in /tmp, so the path alone does not prove whose server this is.
  struct ucred peer;
  socklen_t size = sizeof peer;
  return getsockopt(server, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == getuid() ? server : -1;
}

// The arguments go in hex, since they may hold any byte.
static bool send_request(int server, char **arguments) {
  char *request;
  size_t length;
  FILE *text = open_memstream(&request, &length);
  if (!text) return false;
  fputs(isatty(STDOUT_FILENO) ? "locate1 terminal" : "locate1 pipe", text);
  for (; *arguments; arguments++) {
    fputc(' ', text);
    for (const char *at = *arguments; *at; at++) fprintf(text, "%02x", (unsigned char)*at);
  }
  fputc('\n', text);
  return fclose(text) == 0 && send(server, request, length, MSG_NOSIGNAL) == (ssize_t)length;
}

// False if the server has closed the connection, or is silent for too long.
static bool receive(int server, unsigned char *buffer, size_t length) {
  struct pollfd readable = {.fd = server, .events = POLLIN};
  while (length > 0) {
    ssize_t got = recv(server, buffer, length, MSG_DONTWAIT);
    if (got > 0) {
      buffer += got;
      length -= got;
    } else if (got == 0 || errno != EAGAIN) {
      return false;
    } else if (poll(&readable, 1, has_printed ? SILENCE_AFTER_OUTPUT_MS : SILENCE_BEFORE_OUTPUT_MS) == 0) {
      return false;
    }
  }
  return true;
}

static void print(int descriptor, const unsigned char *bytes, size_t length) {
  struct pollfd writable = {.fd = descriptor, .events = POLLOUT};
  if (descriptor == STDOUT_FILENO) has_printed = true;
  while (length > 0) {
    ssize_t written = write(descriptor, bytes, length);
    if (written >= 0) {
      bytes += written;
      length -= written;
    } else if (errno == EAGAIN) {
      // Another program has made the pipe non-blocking.
      poll(&writable, 1, -1);
    } else if (descriptor == STDERR_FILENO) {
      return;
    } else if (errno == EPIPE) {
      exit(0);
    } else {
      fail("standard output", strerror(errno));
    }
  }
}

// A frame is a letter, the length of its data in four bytes, and the data. Gives the exit code, or NO_ANSWER.
static int relay_answer(int server) {
  static unsigned char buffer[1 << 16];
  unsigned char head[5];
  while (receive(server, head, sizeof head)) {
    unsigned char type = head[0];
    size_t left = (uint32_t)head[1] << 24 | head[2] << 16 | head[3] << 8 | head[4];
    if (type == 'x') return receive(server, buffer, 1) ? buffer[0] : NO_ANSWER;
    if (type == 'w') continue;
    // A server of another version has refused the request.
    if (type != 'o' && type != 'e') break;
    while (left > 0) {
      size_t length = left < sizeof buffer ? left : sizeof buffer;
      if (!receive(server, buffer, length)) return NO_ANSWER;
      print(type == 'o' ? STDOUT_FILENO : STDERR_FILENO, buffer, length);
      left -= length;
    }
  }
  return NO_ANSWER;
}

// Runs the alcove that lies beside this program, or if this program was copied elsewhere, the one in PATH.
__attribute__((noreturn)) static void run_find(char **arguments, int count) {
  char **command = calloc(count + 6, sizeof *command);
  if (!command) fail("alcove find", strerror(errno));
  char *node = (char *)variable("ALCOVE_NODE");
  char self[PATH_MAX], script[PATH_MAX];
  char *start[] = {node ? node : "node", script, "find", "--locate", "--"};
  memcpy(command, start, sizeof start);
  memcpy(command + 5, arguments, count * sizeof *command);

  if (realpath("/proc/self/exe", self)) {
    *strrchr(self, '/') = '\0';
    if (make_path(script, "%s/alcove.cjs", self) && access(script, R_OK) == 0) execvp(command[0], command);
  }
  command[1] = "alcove";
  execvp(command[1], command + 1);
  fail("no server is running, and `alcove find` could not be started", "put node or alcove in PATH");
}

int main(int count, char **arguments) {
  if (count < 1) return 1;
  int server = connect_to_server();
  int code = server >= 0 && send_request(server, arguments + 1) ? relay_answer(server) : NO_ANSWER;
  if (code != NO_ANSWER) return code;
  if (has_printed) fail("the list is not complete", "the server broke off its answer");
  run_find(arguments + 1, count - 1);
}
