// libfuse starts and ends threads as the load changes. Each needs a record that the event loop scans for ever after,
// so an ended thread's record goes to the next new one.

static fuse_thread_locals_t *spare_locals;
static pthread_mutex_t spare_lock = PTHREAD_MUTEX_INITIALIZER;

static void keep_locals (void *data) {
  fuse_thread_locals_t *locals = data;
  pthread_mutex_lock(&spare_lock);
  locals->next_spare = spare_locals;
  spare_locals = locals;
  pthread_mutex_unlock(&spare_lock);
}

static void *reuse_locals (void) {
  pthread_mutex_lock(&spare_lock);
  fuse_thread_locals_t *locals = spare_locals;
  if (locals != NULL) spare_locals = locals->next_spare;
  pthread_mutex_unlock(&spare_lock);
  pthread_setspecific(thread_locals_key, locals);
  return locals;
}
