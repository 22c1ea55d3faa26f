import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { packageRoot } from '../../base/installation.ts';
import { resolvePath, shortenPath } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import { SCHEMA_FILE, SCHEMA_LINE } from '../../manifests/edit.ts';
import { findManifestFiles } from '../../manifests/find-files.ts';
import { manifestPath, rememberFolder, usualFolder } from '../../manifests/folder.ts';
import { defineCommand } from '../command.ts';

export default defineCommand({
  summary: 'Write starter manifests',
  usage: '[DIR]',
  arity: [0, 1],
  description:
    'DIR becomes the manifest folder of later commands. Manifests that are there already are left as they are; the schema for editors is renewed.',
  options: {},
  run([given], _options, { paths, terminal }) {
    const folder = given === undefined ? usualFolder(paths) : resolvePath(given, '.', paths.home);
    const show = (path: string): string => terminal.show(shortenPath(path, paths.home));
    fs.mkdirSync(fsPath(folder), { recursive: true });
    writeAtomic(join(folder, SCHEMA_FILE), fs.readFileSync(join(packageRoot, 'dist', 'manifest.schema.json')), 0o644);
    if (findManifestFiles(folder).length > 0) {
      terminal.line(`${show(folder)} has manifests already; they are left as they are.`);
    } else {
      const starters = join(packageRoot, 'init', 'starter');
      for (const name of fs.readdirSync(starters)) {
        writeAtomic(join(folder, name), SCHEMA_LINE + fs.readFileSync(join(starters, name), 'utf8'), 0o644);
        terminal.line(`Wrote ${show(join(folder, name))}`);
      }
    }
    if (given !== undefined) rememberFolder(paths, folder);
    const flag = manifestPath(paths) === resolve(folder) ? '' : ` -f ${terminal.show(shellWord(folder))}`;
    terminal.line(`Next: edit them, see \`alcove plan${flag}\`, then run \`alcove apply${flag}\`.`);
  },
});
