// Small reads and writes, with none of an interpreter's own cost.
// usage: file-io open|read|write FILE COUNT
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BLOCK 4096

static int fail(const char *path) {
  perror(path);
  return 1;
}

int main(int count, char **arguments) {
  if (count != 4) return 2;
  const char *work = arguments[1], *path = arguments[2];
  int times = atoi(arguments[3]);
  static char block[BLOCK];
  if (strcmp(work, "open") == 0) {
    for (int done = 0; done < times; done++) {
      int fd = open(path, O_RDONLY);
      if (read(fd, block, BLOCK) != BLOCK || close(fd) != 0) return fail(path);
    }
    return 0;
  }
  int writes = strcmp(work, "write") == 0;
  int fd = open(path, writes ? O_WRONLY : O_RDONLY);
  if (fd < 0) return fail(path);
  off_t blocks = lseek(fd, 0, SEEK_END) / BLOCK;
  for (int done = 0; done < times; done++) {
    off_t at = random() % blocks * BLOCK;
    if ((writes ? pwrite(fd, block, BLOCK, at) : pread(fd, block, BLOCK, at)) != BLOCK) return fail(path);
  }
  return close(fd) == 0 ? 0 : fail(path);
}
