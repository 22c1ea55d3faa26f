// Attributes that are known without a trip through JavaScript, which costs more than all the rest of a `stat`.

#define FORESEEN 512
#define FORESEEN_FOR_NS 100000000
#define SHOWN 16
#define SHOWN_FOR_NS 500000000

static pthread_mutex_t attributes_lock = PTHREAD_MUTEX_INITIALIZER;

// Answers to lookups that src/fs/fuse/foresight.ts expects, oldest first. Each serves once.
static struct { char *path; struct stat stat; uint64_t expires; } foreseen[FORESEEN];
static uint32_t foreseen_next, foreseen_end, foreseen_count;

// What the view last said of files that are open. The kernel asks again before every write.
static struct { uint64_t node; struct stat stat; uint64_t expires; } shown[SHOWN];

static void drop_foreseen (uint32_t slot) {
  if (foreseen[slot].path != NULL) foreseen_count--;
  free(foreseen[slot].path);
  foreseen[slot].path = NULL;
}

// (path, packed attributes) adds an answer; () forgets them all.
NAPI_METHOD(alcove_foresee) {
  NAPI_ARGV(2)
  if (argc == 0) {
    pthread_mutex_lock(&attributes_lock);
    for (uint32_t slot = 0; foreseen_count > 0; slot++) drop_foreseen(slot);
    pthread_mutex_unlock(&attributes_lock);
    return NULL;
  }
  NAPI_ARGV_BUFFER_CAST(uint32_t *, words, 1)
  NAPI_ARGV_UTF8_MALLOC(path, 0)
  pthread_mutex_lock(&attributes_lock);
  uint32_t slot = foreseen_end++ % FORESEEN;
  drop_foreseen(slot);
  foreseen[slot].path = path;
  foreseen[slot].expires = uv_hrtime() + FORESEEN_FOR_NS;
  populate_stat(words, &foreseen[slot].stat);
  foreseen_count++;
  pthread_mutex_unlock(&attributes_lock);
  return NULL;
}

static int take_foreseen (const char *path, struct stat *stat) {
  int found = 0;
  uint64_t now = uv_hrtime();
  pthread_mutex_lock(&attributes_lock);
  for (uint32_t step = 0; step < FORESEEN && foreseen_count > 0 && !found; step++) {
    uint32_t slot = (foreseen_next + step) % FORESEEN;
    if (foreseen[slot].path == NULL) continue;
    if (foreseen[slot].expires > now) {
      if (strcmp(foreseen[slot].path, path) != 0) continue;
      *stat = foreseen[slot].stat;
      foreseen_next = slot + 1;
      found = 1;
    }
    drop_foreseen(slot);
  }
  pthread_mutex_unlock(&attributes_lock);
  return found;
}

static void remember_shown (const struct stat *stat, uint64_t lifetime) {
  pthread_mutex_lock(&attributes_lock);
  shown[request->nodeid % SHOWN].node = request->nodeid;
  shown[request->nodeid % SHOWN].stat = *stat;
  shown[request->nodeid % SHOWN].expires = uv_hrtime() + lifetime;
  pthread_mutex_unlock(&attributes_lock);
}

static int recall_shown (struct stat *stat) {
  pthread_mutex_lock(&attributes_lock);
  int found = shown[request->nodeid % SHOWN].node == request->nodeid && shown[request->nodeid % SHOWN].expires > uv_hrtime();
  if (found) *stat = shown[request->nodeid % SHOWN].stat;
  pthread_mutex_unlock(&attributes_lock);
  return found;
}

static int direct_getattr (const char *path, struct stat *stat) {
  if (cause == CAUSE_LOOKUP && take_foreseen(path, stat)) return 0;
  if (request->opcode == FUSE_SETATTR) remember_shown(stat, 0);
  return fuse_native_getattr(path, stat);
}

static int direct_fgetattr (const char *path, struct stat *stat, struct fuse_file_info *info) {
  struct stat real;
  if (request->opcode != FUSE_GETATTR || !IS_REAL(info) || fstat(FD_OF(info), &real) != 0) return direct_getattr(path, stat);
  if (!recall_shown(stat)) {
    int result = fuse_native_getattr(path, stat);
    // Unless the view shows times of its own.
    if (result == 0 && stat->st_mtim.tv_sec == real.st_mtim.tv_sec && stat->st_mtim.tv_nsec == real.st_mtim.tv_nsec) {
      remember_shown(stat, SHOWN_FOR_NS);
    }
    return result;
  }
  stat->st_size = real.st_size;
  stat->st_blocks = real.st_blocks;
  stat->st_atim = real.st_atim;
  stat->st_mtim = real.st_mtim;
  stat->st_ctim = real.st_ctim;
  return 0;
}
