// Alcove's changes to fuse-native's one C file. The installed package is left as it is.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

const fromFuse = createRequire(createRequire(import.meta.url).resolve('fuse-native'));
const folderOf = (name) => dirname(fromFuse.resolve(`${name}/package.json`));
const own = (...names) => names.map((name) => fs.readFileSync(join(import.meta.dirname, name), 'utf8')).join('\n');

const EXPORTS = ['watch', 'set_times', 'foresee', 'list', 'read_acl'];

/** Each is `[text or pattern, replacement]`, and applies to every match. */
const edits = () => [
  // Our own files.
  ['// Helpers\n', `${own('request.c', 'readdir-plus.c', 'channel.c', 'threads.c')}\n$&`],
  ['static void* start_fuse_thread', `${own('attributes.c', 'calls.c', 'watch.c', 'acl.c')}\n$&`],
  [
    'NAPI_EXPORT_SIZEOF(fuse_thread_t)',
    '$& ' + EXPORTS.map((name) => `NAPI_EXPORT_FUNCTION(alcove_${name})`).join(' '),
  ],
  ['struct fuse *fuse = fuse_new(ch,', 'add_direct_calls(&ops); prepare_watch(); ch = wrap_channel(ch); $&'],
  [/fuse_unmount\(ft->mnt[^]*?fuse_destroy\(ft->fuse\);/g, 'hang_up();'],
  ['// Internal bookkeeping', 'void *next_spare;'],
  ['&(thread_locals_key), NULL)', '&(thread_locals_key), keep_locals)'],
  ['pthread_getspecific(thread_locals_key);', '$& if (data == NULL) data = reuse_locals();'],

  // Node marks standard error close-on-exec, which would silence fusermount.
  ['struct fuse_chan *ch = fuse_mount(', 'fcntl(STDERR_FILENO, F_SETFD, 0); $&'],

  // A handler's second argument says what led to the call.
  ['l->op = op_##name;', 'l->op = cause;'],

  // Paths and link targets cross as Latin-1, which keeps every byte.
  ['napi_create_string_utf8', 'napi_create_string_latin1'],
  [/NAPI_ARGV_UTF8\(linkname.*\n.*/g, 'napi_get_value_string_latin1(env, argv[2], l->linkname, l->len, NULL);'],

  // Times are signed seconds. Their nanoseconds follow the three of them in a stat, and each of them in utimens.
  [/uint64_t ms = uint32s_to_uint64[^}]*/g, 'ts->tv_sec = (int64_t) uint32s_to_uint64(ints);\n'],
  [
    'uint32s_to_timespec(&stat->st_ctim, &ints);',
    '$& stat->st_atim.tv_nsec = ints[0]; stat->st_mtim.tv_nsec = ints[1]; stat->st_ctim.tv_nsec = ints[2];',
  ],
  ['(utimens, 5,', '(utimens, 7,'],
  [/l->atime = timespec_to_uint64.*\n.*/g, 'l->buf = tv;'],
  [
    /FUSE_UINT64_TO_INTS_ARGV\(l->atime, 3\)\n.*/g,
    `for (int i = 0; i < 2; i++) {
      const struct timespec *time = (const struct timespec *) l->buf + i;
      napi_create_uint32(env, (uint32_t) time->tv_sec, &argv[3 + 3 * i]);
      napi_create_uint32(env, (uint32_t) ((int64_t) time->tv_sec >> 32), &argv[4 + 3 * i]);
      napi_create_uint32(env, time->tv_nsec, &argv[5 + 3 * i]);
    }`,
  ],
];

/** The whole C text of the patched addon. */
export function patchedSource() {
  const file = join(folderOf('fuse-native'), 'fuse-native.c');
  let source = fs.readFileSync(file, 'utf8');
  for (const [from, to] of edits()) {
    const edited = source.replaceAll(from, to);
    if (edited === source) throw new Error(`${file} is not the version that the patch is for: it lacks ${from}`);
    source = edited;
  }
  // The package does real work inside `assert`.
  return `#undef NDEBUG\n${source}`;
}

/** Where its headers are: Node's (left out if there are none), napi-macros' and libfuse's. */
export function includeFolders() {
  const node = [
    join(dirname(process.execPath), '../include/node'),
    '/usr/include/node',
    join(homedir(), '.cache/node-gyp', process.versions.node, 'include/node'),
  ].filter((folder) => fs.existsSync(join(folder, 'node_api.h')));
  return [...node.slice(0, 1), folderOf('napi-macros'), join(folderOf('fuse-shared-library-linux'), 'libfuse/include')];
}
