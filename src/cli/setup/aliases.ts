import fs from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../base/error.ts';
import { nodeExecutable, programPath } from '../../base/installation.ts';
import { shortenPath } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import type { Context } from '../command.ts';
import { TOOL_NAMES } from '../compat/tool-names.ts';
import { installFile } from './installed-file.ts';

/** Puts a two-line script for each older tool in ~/.local/bin. Unlike a shell's aliases, they serve scripts and cron too. */
export function setupAliases({ remove }: { remove: boolean }, context: Context): void {
  const { paths, env, terminal } = context;
  const folder = env.XDG_BIN_HOME?.startsWith('/') ? env.XDG_BIN_HOME : join(paths.home, '.local', 'bin');
  const search = (env.PATH ?? '').split(':').map((each) => join(each, '.'));
  const alcove = [nodeExecutable(), programPath('bin/alcove')].map(shellWord).join(' ');
  for (const name of [...TOOL_NAMES, 'catalogfs_lister.py']) {
    const path = join(folder, name);
    const script = `#!/bin/sh\n# Written by \`alcove setup aliases\`.\nexec ${alcove} as ${name} "$@"\n`;
    const isOurs = install(path, remove ? undefined : script, context);
    if (remove) continue;
    const other = search.map((each) => join(each, name)).find((each) => each !== path && fs.existsSync(each));
    if (!isOurs) terminal.warn(`${shortenPath(path, paths.home)} is another program, and was left as it is`);
    else if (other && search.includes(folder)) {
      const order = search.indexOf(join(other, '..')) < search.indexOf(folder) ? 'comes first in' : 'is now hidden in';
      terminal.warn(`${other} is still installed, and ${order} PATH`);
    }
  }
  if (!remove && !search.includes(folder)) terminal.warn(`${folder} is not in PATH; add it in your shell's profile`);
}

/** False if something else has that name. A link, even one that leads nowhere, is never ours. */
function install(path: string, script: string | undefined, context: Context): boolean {
  if (fs.lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) return false;
  try {
    installFile(context, path, script, 0o755);
    return true;
  } catch (error) {
    if (codeOf(error) === 'refused') return false;
    throw error;
  }
}
