#!/usr/bin/env node
// The `alcove` command. It loads one bundle and nothing else, since start-up is most of what a search costs.
import fs from 'node:fs';
import { fromBytes } from '../base/bytes.ts';
import { loadProgram } from '../base/code-cache.ts';
import { programPath } from '../base/installation.ts';
import { isPlainFind } from './plain-find.ts';

interface Bundle {
  run(argv: string[]): Promise<never>;
}

/** The arguments with every byte kept. Node turns bytes that are not UTF-8 into U+FFFD, but /proc still has them. */
function typedArguments(): string[] {
  const args = process.argv.slice(2);
  if (!args.some((arg) => arg.includes('\ufffd'))) return args;
  return fromBytes(fs.readFileSync('/proc/self/cmdline'))
    .split('\0')
    .slice(-args.length - 1, -1);
}

const argv = typedArguments();
const [name = ''] = argv;
const isCommand = /^[a-z]+$/.test(name) && fs.existsSync(programPath(`commands/${name}`));
const isPlain = name === 'find' && isPlainFind(argv.slice(1)) && fs.existsSync(programPath('plain/find'));
const program = isPlain ? 'plain/find' : `commands/${isCommand ? name : 'help'}`;
// With `require`, since the ES module loader would add a third to start-up.
const bundle = loadProgram(program, require) as Bundle;
void bundle.run(isCommand ? argv.slice(1) : argv);
