// lolcate's `--create` and `--info`, which work on lolcate's own configuration files.
import fs from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '../../../base/atomic-write.ts';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { refuseToLockOut } from '../../../base/ownership.ts';
import { FIRST_TYPES, lolcateNames, readLolcateDatabase, readLolcateTypes } from '../../../formats/lolcate/config.ts';
import { lolcateFolder } from '../../../formats/lolcate/spec.ts';
import { indexFolder } from '../../../store/indexes.ts';
import type { OperationContext } from '../../operation.ts';
import { counterpartOf } from './counterpart.ts';

const CONFIG_TEMPLATE = `description = ""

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

const IGNORES_TEMPLATE = '# What to leave out: a rule a line, as in .gitignore.\n';

export interface DatabaseFiles {
  configFile: string;
  ignoresFile: string;
}

export interface DatabaseInfo extends DatabaseFiles {
  name: string;
  description: string;
  /** Where Alcove keeps its index, once it has one. */
  indexFolder?: string;
}

export interface LolcateInfo {
  /** The file that names the types. */
  configFile: string;
  databases: DatabaseInfo[];
  /** Each type's name and regex. */
  types: [string, string][];
}

/** Writes a new database's files, for the user to fill in. */
export function createDatabase(name: string, context: OperationContext): DatabaseFiles {
  const isFolderName = !['', '.', '..'].includes(name) && !name.includes('/');
  if (!isFolderName) throw new AlcoveError('usage', `"${name}" can't be the name of a database`);
  const folder = join(ensureConfigFolder(context), name);
  const configFile = join(folder, 'config.toml');
  const ignoresFile = join(folder, 'ignores');
  if (fs.existsSync(fsPath(configFile))) {
    throw new AlcoveError('refused', `the database "${name}" already exists: ${configFile}`);
  }
  refuseToLockOut(folder);
  fs.mkdirSync(fsPath(folder), { recursive: true });
  if (!fs.existsSync(fsPath(ignoresFile))) writeAtomic(ignoresFile, IGNORES_TEMPLATE, 0o644);
  writeAtomic(configFile, CONFIG_TEMPLATE, 0o644);
  return { configFile, ignoresFile };
}

export async function readInfo(context: OperationContext): Promise<LolcateInfo> {
  const { paths } = context;
  const folder = ensureConfigFolder(context);
  const databases: DatabaseInfo[] = [];
  for (const name of lolcateNames(folder)) {
    const database = await readLolcateDatabase(folder, name);
    const counterpart = counterpartOf(paths, database);
    databases.push({
      name,
      description: database.description,
      configFile: database.file,
      ignoresFile: join(folder, name, 'ignores'),
      indexFolder: counterpart && indexFolder(paths, { kind: 'Database', name: counterpart.name }),
    });
  }
  const types = (await readLolcateTypes(folder)) ?? [];
  return { configFile: join(folder, 'config.toml'), databases, types: [...types] };
}

/** Returns lolcate's configuration folder. Like lolcate, it first writes the file of types if that is missing. */
function ensureConfigFolder({ paths }: OperationContext): string {
  const folder = lolcateFolder(paths);
  const file = join(folder, 'config.toml');
  if (fs.existsSync(fsPath(file))) return folder;
  refuseToLockOut(folder);
  const types = Object.entries(FIRST_TYPES).map(([name, regex]) => `${name} = '${regex}'\n`);
  fs.mkdirSync(fsPath(folder), { recursive: true });
  writeAtomic(file, `[types]\n${types.join('')}`, 0o644);
  return folder;
}
