// Builds dist/ from src/ and schema/. Each file in scripts/build/steps adds something of its own at the end.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, resolve } from 'node:path';
import { bundle } from './build/bundle.js';
import { generateSource } from './build/generate.js';
import { buildAddon } from './build/native/addon.js';
import { readSchemas } from './build/schemas.js';

process.chdir(join(import.meta.dirname, '..'));
fs.rmSync('dist', { recursive: true, force: true });

const schemas = readSchemas();
await generateSource(schemas);
await bundle();

// A worker of another version is replaced, so a change to the C must change the version too.
const hash = createHash('sha256').update(buildAddon());
const bundles = fs.readdirSync('dist', { recursive: true }).filter((file) => file.endsWith('.cjs'));
for (const file of bundles.sort()) hash.update(fs.readFileSync(join('dist', file)));
const { version } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
fs.writeFileSync('dist/version', `${version}+${hash.digest('hex').slice(0, 8)}\n`);

const load = createRequire(import.meta.url);
const commands = Object.fromEntries(
  fs.readdirSync('dist/commands').map((file) => [basename(file, '.cjs'), load(resolve('dist/commands', file)).command]),
);
fs.writeFileSync('dist/commands.json', JSON.stringify(commands));

for (const step of fs.readdirSync('scripts/build/steps').sort()) {
  await (await import(`./build/steps/${step}`)).default({ schemas, commands, version });
}
