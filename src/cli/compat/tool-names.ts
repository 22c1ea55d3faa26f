/** The older tools' commands that `alcove as` answers to. */
export const TOOL_NAMES = [
  'lolcate',
  'catcli',
  'catalogfs',
  'catalogfs_lister',
  'playlistfs',
  'playlistfs_mount',
  'peek',
  'peekfs',
] as const;
