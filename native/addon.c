// The names under which JavaScript finds the addon's functions.
#include "alcove.h"

static const struct {
  const char *name;
  napi_callback method;
} METHODS[] = {
  {"mountDevice", mount_device},
  {"socketPair", socket_pair},
  {"receiveDescriptor", receive_descriptor},
  {"serveDevice", serve_device},
  {"sendReply", send_reply},
  {"openBacking", open_backing},
  {"closeBacking", close_backing},
  {"watchMountTable", watch_mount_table},
  {"setTimes", set_times},
  {"memoryFile", memory_file},
  {"openWithoutLinks", open_without_links},
  {"runCall", run_call},
  {"createInFolder", create_in_folder},
  {"renameNoReplace", rename_no_replace},
  {"setOpenFileTimes", set_open_file_times},
  {"syncFileSystem", sync_file_system},
  {"startWriteback", start_writeback},
  {"reloadFromDisk", reload_from_disk},
  {"listFolder", list_folder},
  {"statPath", stat_path},
  {"startReading", start_reading},
  {"countUnread", count_unread},
  {"finishReading", finish_reading},
  {"openInotify", open_inotify},
  {"addInotifyWatch", add_inotify_watch},
  {"removeInotifyWatch", remove_inotify_watch},
  {"openFanotify", open_fanotify},
  {"markFileSystem", mark_file_system},
  {"createPoll", create_poll},
  {"armPoll", arm_poll},
  {"closePoll", close_poll},
};

NAPI_MODULE_INIT() {
  for (size_t at = 0; at < sizeof(METHODS) / sizeof(METHODS[0]); at++) {
    napi_value function;
    if (napi_create_function(env, METHODS[at].name, NAPI_AUTO_LENGTH, METHODS[at].method, NULL, &function) != napi_ok) {
      return NULL;
    }
    napi_set_named_property(env, exports, METHODS[at].name, function);
  }
  return exports;
}
