import { AlcoveError } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { defineCommand } from '../command.ts';
import { runTool, type Tool } from '../compat/tool.ts';
import { TOOL_NAMES } from '../compat/tool-names.ts';

const TOOLS: Record<(typeof TOOL_NAMES)[number], () => Promise<{ default: Tool }>> = {
  lolcate: () => import('../compat/lolcate/main.ts'),
  catcli: () => import('../compat/catcli/main.ts'),
  catalogfs: () => import('../compat/catalogfs.ts'),
  catalogfs_lister: () => import('../compat/catalogfs-lister.ts'),
  playlistfs: () => import('../compat/playlistfs.ts'),
  playlistfs_mount: () => import('../compat/playlistfs-mount.ts'),
  peek: () => import('../compat/peek.ts'),
  peekfs: () => import('../compat/peekfs.ts'),
};

export default defineCommand({
  summary: "Answer to an older tool's command line",
  usage: 'TOOL [ARGUMENT…]',
  arity: [1, Infinity],
  description: `TOOL is one of ${TOOL_NAMES.join(', ')}.\nEach takes the original's flags, variables and files. \`alcove setup aliases\` installs them under those names.`,
  examples: [
    'alcove as lolcate --db music --type audio beatles',
    'alcove as catcli find --catalog=disks.catalog report',
  ],
  options: {},
  raw: true,
  completes: TOOL_NAMES,
  async run([typed = '', ...args], _options, context) {
    const name = TOOL_NAMES.find((each) => each === typed.replace(/\.py$/, ''));
    if (!name) {
      throw new AlcoveError('usage', `"${typed}" is not a tool that Alcove answers to`, {
        remedy: didYouMean(typed, TOOL_NAMES),
      });
    }
    const { default: tool } = await TOOLS[name]();
    return runTool(name, tool, args, context);
  },
});
