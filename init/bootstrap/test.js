// `npm test`: sets up as `npm start` does, with the real programs that the tests drive, and runs them.
import { prepare, PRODUCT_NEEDS, run } from './prepare.js';
import { program } from './system-packages.js';

prepare([
  ...PRODUCT_NEEDS,
  ...[
    'git',
    'socat',
    'rsync',
    'busybox',
    'zip',
    'bzip2',
    'zstd',
    'fzf',
    'zsh',
    'fish',
    'ffmpeg',
    'chromium',
    'lz4',
    'mount',
    'bindfs',
  ].map((name) => program(name)),
  program('xz', 'xz-utils'),
  program('setfacl', 'acl'),
  program('bsdtar', 'libarchive-tools'),
  program('dot', 'graphviz'),
  program('inotifywait', 'inotify-tools'),
  program('mkfs.ext4', 'e2fsprogs'),
  program('script', 'bsdutils'),
  program('readelf', 'binutils'),
  program('kill', 'procps'),
  program('gio', 'libglib2.0-bin'),
  program('update-mime-database', 'shared-mime-info'),
  program('desktop-file-validate', 'desktop-file-utils'),
  program('systemd-analyze', 'systemd'),
]);
run(process.execPath, ['test/run.js', ...process.argv.slice(2)]);
