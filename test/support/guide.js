// Follows a guide of docs/guides as its reader would: saves its manifests, types its commands, and compares what they print.
import fs from 'node:fs';
import { join } from 'node:path';
import { escapeRegex } from '../../src/search/glob.ts';
import { ALCOVE } from './sandbox.js';
import { LOCATE } from './server.js';
import { assert } from './test.js';

const HEADING_OR_FENCE = /^## (?<heading>[^\n]*)$|^```(?<language>\w*)\n(?<body>.*?)^```$/gms;

/** A reader types these again if a change has not arrived yet. */
const REPEATABLE = /^(alcove (find|status) |ls |find |git pull)/;

/** One machine of the reader's. `names` maps what the guide says, such as `/media/me`, to what stands for it here. */
export function machine(box, host, names = {}) {
  const home = box.mkdir(`${host}/home`);
  const bin = box.mkdir(`${host}/bin`);
  fs.symlinkSync(ALCOVE, join(bin, 'alcove'));
  fs.symlinkSync(LOCATE, join(bin, 'alcove-locate'));
  box.write(`${home}/.gitconfig`, '[user]\nname = Me\nemail = me@example.org\n');
  const env = {
    PATH: `${bin}:${process.env.PATH}`,
    HOME: home,
    ALCOVE_HOME: undefined,
    ALCOVE_HOST: host,
    ALCOVE_RUNTIME: box.path(`${host}/run`),
    // With this, `setup systemd` writes its unit and starts nothing.
    DESTDIR: box.path(`${host}/root`),
  };
  return { home, cwd: home, env, names: { '/home/me': home, ...names } };
}

/**
 * `at` has what the reader does by hand at a heading, such as plugging a disk in. Such an action may return the machine to go on with.
 * `after` has the same for a command. `fails` lists the commands that exit 1, once for each time that they do.
 */
export async function followGuide(box, name, first, { at = {}, after = {}, fails = [] } = {}) {
  const text = fs.readFileSync(join(import.meta.dirname, `../../docs/guides/${name}.md`), 'utf8');
  const unused = new Set([...Object.keys(at), ...Object.keys(after)]);
  const failing = [...fails];
  let here = first;
  for (const { groups } of text.matchAll(HEADING_OR_FENCE)) {
    const { heading, language, body } = groups;
    if (heading !== undefined) {
      unused.delete(heading);
      here = (await at[heading]?.()) ?? here;
    } else if (language === 'yaml') {
      saveManifest(box, here, body);
    } else {
      assert.equal(language, 'console', 'a guide has only manifests and commands with their output');
      for (const step of body.split(/^\$ /m).slice(1)) {
        const [command, ...shown] = step.trimEnd().split('\n');
        const code = failing[0] === command && failing.shift() ? 1 : 0;
        const attempt = () => type(box, here, { command, shown, code });
        await (REPEATABLE.test(command) ? box.until(attempt) : attempt());
        unused.delete(command);
        await after[command]?.();
      }
    }
  }
  assert.deepEqual([...unused, ...failing], [], 'the guide no longer has these');
}

function localised(text, { names }) {
  return Object.entries(names).reduce((result, [said, here]) => result.replaceAll(said, here), text);
}

/** The first line of a manifest is a comment that says where to save it. */
function saveManifest(box, here, body) {
  const [, path] = /^# (\S+)\n/.exec(body);
  box.write(localised(path.replace(/^~/, here.home), here), localised(body, here));
}

/** Each line that the guide shows must be printed. In such a line, `…` stands for anything. */
async function type(box, here, { command, shown, code }) {
  const script = `exec 2>&1; ${localised(command, here)}; code=$?; pwd > "$0"; exit $code`;
  const { stdout } = await box.run('bash', ['-c', script, box.path('cwd')], { cwd: here.cwd, env: here.env, code });
  here.cwd = fs.readFileSync(box.path('cwd'), 'utf8').trimEnd();
  for (const line of shown) {
    const pieces = localised(line, here).trim().split('…').map(escapeRegex);
    const pattern = new RegExp(`^ *${pieces.join('.*').replace(/ +/g, ' +')} *$`, 'm');
    assert.ok(pattern.test(stdout), `\`${command}\` did not print "${line}", but:\n${stdout}`);
  }
  return true;
}
