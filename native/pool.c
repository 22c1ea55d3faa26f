// Threads for calls that may wait on a disk. The limit is for each lane and not for the whole pool, so a share that
// hangs can't use up the threads that other disks need.
#include "alcove.h"
#include <pthread.h>
#include <signal.h>
#include <time.h>

#define THREADS_FOR_A_LANE 8
#define IDLE_SECONDS 5
// Small, since a 32-bit machine has little address space.
#define STACK_BYTES (256 * 1024)

typedef struct lane {
  uint32_t id;
  // How many of its jobs are ready or running.
  int admitted;
  // The others, oldest first.
  job *first, *last;
  struct lane *next;
} lane;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_work = PTHREAD_COND_INITIALIZER;
// There is one for each disk that was ever used, so they are never freed.
static lane *lanes;
// Jobs that an idle thread has been woken for. There are never more of them than idle threads.
static job *ready;
static int ready_count, idle_count;

static lane *lane_of(uint32_t id) {
  for (lane *known = lanes; known != NULL; known = known->next) {
    if (known->id == id) return known;
  }
  lane *made = calloc(1, sizeof(lane));
  if (made == NULL) return NULL;
  made->id = id;
  made->next = lanes;
  lanes = made;
  return made;
}

// Called with the lock held. Gives NULL once the thread has been idle for long enough to end.
static job *next_job(uint32_t finished_lane) {
  lane *own = lane_of(finished_lane);
  job *work = own->first;
  if (work != NULL) {
    own->first = work->next;
    return work;
  }
  own->admitted--;

  struct timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  deadline.tv_sec += IDLE_SECONDS;
  idle_count++;
  int waited = 0;
  while (ready == NULL && waited == 0) waited = pthread_cond_timedwait(&has_work, &lock, &deadline);
  idle_count--;
  work = ready;
  if (work != NULL) {
    ready = work->next;
    ready_count--;
  }
  return work;
}

static void *run_thread(void *first) {
  job *work = first;
  while (work != NULL) {
    uint32_t lane_id = work->lane;
    work->run(work);
    pthread_mutex_lock(&lock);
    work = next_job(lane_id);
    pthread_mutex_unlock(&lock);
  }
  return NULL;
}

static bool start_thread(job *first) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  // The thread inherits this mask, so that no signal interrupts its calls.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_t thread;
  int failure = pthread_create(&thread, &attributes, run_thread, first);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return failure == 0;
}

static void wait_in_lane(lane *own, job *work) {
  work->next = NULL;
  if (own->first == NULL) own->first = work;
  else own->last->next = work;
  own->last = work;
}

bool submit_job(job *work) {
  bool accepted = true;
  bool wakes = false;
  pthread_mutex_lock(&lock);
  lane *own = lane_of(work->lane);
  if (own == NULL) {
    accepted = false;
  } else if (own->admitted >= (work->most_threads ?: THREADS_FOR_A_LANE)) {
    wait_in_lane(own, work);
  } else if (idle_count > ready_count) {
    work->next = ready;
    ready = work;
    ready_count++;
    own->admitted++;
    wakes = true;
  } else if (start_thread(work)) {
    own->admitted++;
  } else if (own->admitted > 0) {
    wait_in_lane(own, work);
  } else {
    accepted = false;
  }
  pthread_mutex_unlock(&lock);
  if (wakes) pthread_cond_signal(&has_work);
  return accepted;
}
