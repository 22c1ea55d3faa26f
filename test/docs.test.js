// The manual is held to the product: its links, its manifests and its command lines.
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { checkArity, parseArguments } from '../src/cli/arguments.ts';
import { assert, test } from './support/test.js';

const ROOT = join(import.meta.dirname, '..');
const FENCE = /^```(\w*)\n(.*?)^```$/gms;

const read = (file) => fs.readFileSync(file, 'utf8');
const prose = (text) => text.replace(FENCE, '');
const fenced = (text, ...languages) =>
  [...text.matchAll(FENCE)].filter(([, language]) => languages.includes(language)).map(([, , body]) => body);

const pages = ['docs', 'examples']
  .flatMap((folder) => fs.readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)))
  .concat('README.md', 'CONTRIBUTING.md')
  .filter((name) => name.endsWith('.md'))
  .map((name) => ({ name, text: read(join(ROOT, name)) }));

const anchorsOf = (file) =>
  [...prose(read(file)).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const links = pages.flatMap(({ name, text }) =>
  [...prose(text).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([link, path, anchor]) => ({
    from: name,
    link,
    file: path ? join(ROOT, dirname(name), path) : join(ROOT, name),
    anchor,
  })),
);

/** The words after each `alcove` in a line of shell, up to a pipe, a redirection or a comment. */
const commandsIn = (line) =>
  [...line.matchAll(/(?:^|^\$ |&& |npx )alcove ((?:'[^']*'|"[^"]*"|[^'"|&>#])+)/g)].map(([, rest]) =>
    rest.match(/(?:'[^']*'|"[^"]*"|\S)+/g).map((word) => word.replace(/['"]/g, '')),
  );

test('every link leads to a file, and to a heading that is there', () => {
  assert.ok(links.length > 50);
  const broken = links.filter(
    ({ file, anchor }) => !fs.existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  assert.deepEqual(
    broken.map(({ from, link }) => `${from}: ${link}`),
    [],
  );
});

test('the README lists every page', () => {
  const listed = links.filter(({ from }) => from === 'README.md').map(({ file }) => relative(ROOT, file));
  assert.deepEqual(
    pages.map(({ name }) => name).filter((name) => name.startsWith('docs/') && !listed.includes(name)),
    [],
  );
});

test('every whole manifest in the manual is valid', async (box) => {
  // A guide's manifests build on each other, and test/guides applies them in turn.
  const topics = pages.filter(({ name }) => !name.startsWith('docs/guides/'));
  const manifests = topics.flatMap(({ text }) => fenced(text, 'yaml')).filter((body) => body.includes('apiVersion'));
  assert.ok(manifests.length > 20);
  // Each is validated alone, as many share a name, but beside the indexes that the examples speak of.
  const indexes = [
    ['Database', 'home', '{ dirs: ~/Documents }'],
    ['Catalog', 'backup', '{ source: /media/backup }'],
  ];
  for (const [number, manifest] of manifests.entries()) {
    const others = indexes
      .filter(([, name]) => !manifest.includes(`name: ${name}`))
      .map(
        ([kind, name, spec]) => `apiVersion: alcove/v1\nkind: ${kind}\nmetadata: { name: ${name} }\nspec: ${spec}\n`,
      );
    box.write(`example-${number}/example.yaml`, [manifest, ...others].join('---\n'));
    await box.alcove(['validate', '-f', box.path(`example-${number}`)]);
  }
});

test('every command line in the manual has a command, options and arguments that exist', () => {
  const commands = JSON.parse(read(join(ROOT, 'dist/commands.json')));
  const mistakes = [];
  let count = 0;
  for (const { name: page, text } of pages) {
    const whole = fenced(text, 'sh', 'console', '').flatMap((body) => body.split('\n'));
    // A mention in a sentence may leave the arguments out.
    const mentions = [...prose(text).matchAll(/`([^`\n]+)`/g)].map(([, code]) => code);
    for (const line of [...whole, ...mentions]) {
      for (const [name, ...argv] of commandsIn(line)) {
        count++;
        try {
          assert.ok(commands[name], 'no such command');
          if (commands[name].raw) continue;
          if (!whole.includes(line) && argv.at(-1) === '--format') argv.pop();
          const { args } = parseArguments(argv, commands[name].options);
          // JSON has null for Infinity.
          const [least, most] = commands[name].arity;
          checkArity(args, [whole.includes(line) ? least : 0, most ?? Infinity], '');
        } catch (error) {
          mistakes.push(`${page}: ${line}: ${error.message}`);
        }
      }
    }
  }
  assert.ok(count > 100);
  assert.deepEqual(mistakes, []);
});

test('the man page has every variable that the manual lists', () => {
  const variables = read(join(ROOT, 'docs/installing.md')).match(/\bALCOVE_[A-Z_]+/g);
  const man = read(join(ROOT, 'dist/man/alcove.1'));
  assert.deepEqual(
    variables.filter((variable) => !man.includes(variable)),
    [],
  );
});

test.run();
