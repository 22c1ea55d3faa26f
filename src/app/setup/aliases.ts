import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../../base/error.ts';
import { nodeExecutable, programPath } from '../../base/installation.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import { shortenPath } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import type { OperationContext } from '../operation.ts';
import { installFile } from './installed-file.ts';

/** Puts a two-line script for each older tool in ~/.local/bin. Unlike a shell's aliases, they serve scripts and cron too. */
export function setupAliases(remove: boolean, tools: string[], context: OperationContext): void {
  const { home } = context.paths;
  const { XDG_BIN_HOME, PATH = '' } = process.env;
  const warn = (text: string): void => context.emit({ type: 'warning', text });
  const folder = XDG_BIN_HOME?.startsWith('/') ? XDG_BIN_HOME : join(home, '.local', 'bin');
  if (remove) {
    for (const name of tools) install(join(folder, name), undefined, context);
    return;
  }

  refuseToLockOut(folder);
  const searchPath = PATH.split(':').map((each) => join(each, '.'));
  const alcove = [nodeExecutable(), programPath('bin/alcove')].map(shellWord).join(' ');
  for (const name of tools) {
    const path = join(folder, name);
    const script = `#!/bin/sh\n# Written by \`alcove setup aliases\`.\nexec ${alcove} as ${shellWord(name)} "$@"\n`;
    if (!install(path, script, context)) {
      warn(`${shortenPath(path, home)} is another program, and was left as it is`);
      continue;
    }
    const original = searchPath.map((each) => join(each, name)).find((each) => each !== path && fs.existsSync(each));
    if (!original || !searchPath.includes(folder)) continue;
    const comesFirst = searchPath.indexOf(dirname(original)) < searchPath.indexOf(folder);
    warn(`${original} is still installed, and ${comesFirst ? 'comes first in' : 'is now hidden in'} PATH`);
  }
  if (!searchPath.includes(folder)) warn(`${folder} is not in PATH; add it in your shell's profile`);
}

/** False if something else has that name. A link, even one that leads nowhere, is never ours. */
function install(path: string, script: string | undefined, context: OperationContext): boolean {
  if (fs.lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) return false;
  try {
    installFile(context, path, script, 0o755);
    return true;
  } catch (error) {
    if (codeOf(error) === 'refused') return false;
    throw error;
  }
}
