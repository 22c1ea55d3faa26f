// `npm run docs`: writes the two reference pages from a finished build. With --check, fails if they are out of date.
import fs from 'node:fs';
import { join } from 'node:path';
import { commandReference, manifestReference } from './build/reference.js';
import { readSchemas } from './build/schemas.js';

process.chdir(join(import.meta.dirname, '..'));
const pages = {
  'docs/manifest-reference.md': manifestReference(readSchemas()),
  'docs/commands.md': commandReference(JSON.parse(fs.readFileSync('dist/commands.json', 'utf8'))),
};
for (const [file, text] of Object.entries(pages)) {
  if (!process.argv.includes('--check')) fs.writeFileSync(file, text);
  else if (fs.readFileSync(file, 'utf8') !== text) {
    console.error(`${file} is out of date: run \`npm run docs\`.`);
    process.exitCode = 1;
  }
}
