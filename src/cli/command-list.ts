import fs from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../base/installation.ts';
import type { Command } from './command.ts';

export type CommandFacts = Omit<Command, 'run'>;

/** Every command by name, as the build wrote them down, so that listing them loads none. */
export function listCommands(): Record<string, CommandFacts> {
  return JSON.parse(fs.readFileSync(join(packageRoot, 'dist', 'commands.json'), 'utf8')) as Record<
    string,
    CommandFacts
  >;
}
