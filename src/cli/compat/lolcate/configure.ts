import fs from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '../../../base/atomic-write.ts';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { FIRST_TYPES, lolcateNames, readLolcateDatabase, readLolcateTypes } from '../../../formats/lolcate/config.ts';
import { lolcateFolder } from '../../../formats/lolcate/spec.ts';
import { indexFolder } from '../../../store/indexes.ts';
import type { Context } from '../../command.ts';
import { counterpartOf } from './counterpart.ts';

const FIRST_CONFIG = `description = ""

# The folders to index, in quotes and with commas between them.
dirs = [
  # "~/Documents",
]

# "Dirs" leaves the names of folders out, and "Files" all others.
# skip = "Dirs"

# true leaves links out, and false follows them.
ignore_symlinks = false

# true leaves out names that start with a dot.
ignore_hidden = false

# true obeys the .gitignore and .ignore files found.
gitignore = false
`;

const FIRST_IGNORES = '# What to leave out: a rule a line, as in .gitignore.\n';

export function create(name: string, context: Context): void {
  if (/^\.{0,2}$|\//.test(name)) throw new AlcoveError('usage', `"${name}" can't be the name of a database`);
  const folder = withTypes(context);
  const [config, ignores] = [join(folder, name, 'config.toml'), join(folder, name, 'ignores')];
  if (fs.existsSync(fsPath(config)))
    throw new AlcoveError('refused', `the database "${name}" already exists: ${config}`);
  fs.mkdirSync(fsPath(join(folder, name)), { recursive: true });
  if (!fs.existsSync(fsPath(ignores))) writeAtomic(ignores, FIRST_IGNORES, 0o644);
  writeAtomic(config, FIRST_CONFIG, 0o644);
  print(context, [
    `Created database '${name}'.`,
    'Please edit:',
    `- the configuration file: ${config}`,
    `- the ignores file: ${ignores}`,
  ]);
}

export async function info(context: Context): Promise<void> {
  const { paths } = context;
  const folder = withTypes(context);
  const lines = ['Config file:', `  ${join(folder, 'config.toml')}`, '', 'Databases:'];
  for (const name of lolcateNames(folder)) {
    const database = await readLolcateDatabase(folder, name);
    const counterpart = counterpartOf(paths, database);
    lines.push(
      `  ${name}`,
      `    Description:  ${database.description}`,
      `    Config file:  ${database.file}`,
      `    Ignores file: ${join(folder, name, 'ignores')}`,
      `    Data file:    ${counterpart ? indexFolder(paths, { kind: 'Database', name: counterpart.name }) : 'none yet'}`,
    );
  }
  lines.push('', 'File types:');
  for (const [name, regex] of (await readLolcateTypes(folder)) ?? []) lines.push(`  ${name}: ${regex}`);
  print(context, lines);
}

/** lolcate's configuration folder, once it has its file of types. */
function withTypes({ paths }: Context): string {
  const folder = lolcateFolder(paths);
  const file = join(folder, 'config.toml');
  if (fs.existsSync(fsPath(file))) return folder;
  const types = Object.entries(FIRST_TYPES).map(([name, regex]) => `${name} = '${regex}'\n`);
  fs.mkdirSync(fsPath(folder), { recursive: true });
  writeAtomic(file, `[types]\n${types.join('')}`, 0o644);
  return folder;
}

function print({ terminal }: Context, lines: string[]): void {
  for (const line of lines) terminal.line(terminal.show(line));
}
