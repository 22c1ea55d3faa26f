import fs from 'node:fs';
import { resolve } from 'node:path';
import { ownMountAt } from '../../app/mounts/one-off.ts';
import { mountPointFor } from '../../app/mounts/open.ts';
import { fsPath } from '../../base/bytes.ts';
import open from '../commands/open.ts';
import { runPlaylistFs } from './playlistfs.ts';
import { type Tool, toolHelp } from './tool.ts';

/** PlaylistFS's double-click handler, which older desktop entries name. Options go on to playlistfs. */
export default {
  async run([file, ...flags], context) {
    if (file === undefined || file === '-h' || file === '--help')
      return context.terminal.write(toolHelp(['playlistfs_mount PLAYLIST [OPTIONS OF playlistfs]']));
    const list = resolve(context.cwd, file);
    const path = mountPointFor(list);
    // Options matter only for a new mount. `open` also unmounts, and reports a missing list to the desktop.
    if (flags.length === 0 || !fs.existsSync(fsPath(list)) || (await ownMountAt(context.paths, path)))
      return open.run([file], {}, context);
    return runPlaylistFs([list, '--target', path, ...flags], context, { makeFolder: true });
  },
} satisfies Tool;
