import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../../base/error.ts';
import { nodeExecutable, packageRoot, programPath } from '../../base/installation.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import { shortenPath } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import type { OperationContext } from '../operation.ts';
import { installFile, say } from './installed-file.ts';

export interface AliasChoice {
  remove: boolean;
  /** The older tools' names. */
  tools: string[];
  /** Also install `locate`. That is not done unasked, because it hides the system's own, which may cover more files. */
  locate: boolean;
}

/** Puts a two-line script for each older tool in ~/.local/bin. Unlike a shell's aliases, they serve scripts and cron too. */
export function setupAliases({ remove, tools, locate }: AliasChoice, context: OperationContext): void {
  const { home } = context.paths;
  const { XDG_BIN_HOME, PATH = '' } = process.env;
  const warn = (text: string): void => context.emit({ type: 'warning', text });
  const folder = XDG_BIN_HOME?.startsWith('/') ? XDG_BIN_HOME : join(home, '.local', 'bin');
  if (remove) {
    const hasLocate = fs.existsSync(join(folder, 'locate'));
    const names = locate ? ['locate'] : [...tools, ...(hasLocate ? ['locate'] : [])];
    for (const name of names) install(join(folder, name), undefined, context);
    return;
  }

  refuseToLockOut(folder);
  const searchPath = PATH.split(':').map((each) => join(each, '.'));
  const alcove = [nodeExecutable(), programPath('bin/alcove')].map(shellWord).join(' ');
  const commands = new Map(tools.map((name) => [name, `exec ${alcove} as ${shellWord(name)}`]));
  if (locate) commands.set('locate', locateCommand(alcove));
  for (const [name, command] of commands) {
    const path = join(folder, name);
    const script = `#!/bin/sh\n# Written by \`alcove setup aliases\`.\n${command} "$@"\n`;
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
  if (!locate && !fs.existsSync(join(folder, 'locate')))
    say(context, 'With --locate, `locate` searches with Alcove too.');
}

function locateCommand(alcove: string): string {
  // The npm package has a program for each processor, and going straight to it spares the script that picks one.
  const names = [`alcove-locate-${process.arch}`, 'alcove-locate'];
  const program = names.map((name) => join(packageRoot, 'dist/bin', name)).find((path) => fs.existsSync(path));
  // The MiSTer's bundle has no such program.
  if (!program) return `exec ${alcove} find --locate --`;
  // With no server it starts Node, which cron may not have in its PATH.
  return `ALCOVE_NODE=${shellWord(nodeExecutable())} exec ${shellWord(program)}`;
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
