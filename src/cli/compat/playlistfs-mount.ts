import open from '../commands/open.ts';
import { type Tool, toolHelp } from './tool.ts';

/** PlaylistFS's double-click handler, which older desktop entries name. */
export default {
  run([file, ...flags], context) {
    if (file === undefined || file === '-h' || file === '--help')
      return context.terminal.write(toolHelp(['playlistfs_mount PLAYLIST']));
    if (flags.length > 0) {
      context.terminal.error({
        code: 'usage',
        message: 'options are not passed on',
        remedy: 'Give them to playlistfs itself.',
      });
      return 1;
    }
    return open.run([file], {}, context);
  },
} satisfies Tool;
