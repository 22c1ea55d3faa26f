// Starts an `.mgl` or an `.mra` in the steps that Main_MiSTer takes. It shares no code with Alcove.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { basename, dirname } from 'node:path';

const ENTITIES = { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&apos;': "'", '&amp;': '&' };
const textOf = (xml, tag) => new RegExp(`<${tag}>([^<]*)<`).exec(xml)?.[1];

/** The attributes of an `.mgl`'s `file`. */
function fileIn(xml) {
  const pairs = [...(/<file ([^<>]*)\/>/.exec(xml)?.[1] ?? '').matchAll(/(\w+)="([^"]*)"/g)];
  return Object.fromEntries(
    pairs.map(([, name, text]) => [name, text.replace(/&\w+;/g, (all) => ENTITIES[all] ?? all)]),
  );
}

/** An arcade core is looked for in the first folder of the launcher's path whose name starts with `_`. */
async function coreFor(card, launcher, xml) {
  const rbf = textOf(xml, 'rbf');
  const top = /^\/_[^/]*/.exec(launcher.slice(card.length))?.[0];
  const folder = launcher.endsWith('.mra') ? `${card}${top}/cores` : `${card}/${dirname(rbf)}`;
  const name = (await fs.promises.readdir(folder)).find((each) => each.startsWith(`${basename(rbf)}_`));
  if (!name) throw new Error('No rbf found!');
  return `${folder}/${name}`;
}

/** `launch(path)` gives the core's name, its file, and the attributes of the game's `file` if it is an `.mgl`. */
export function misterLauncher(box) {
  const card = box.mkdir('mister/media/fat');
  const program = `${box.mkdir('mister/bin')}/MiSTer`;
  fs.symlinkSync('/bin/sh', program);
  let running;
  const stop = async () => {
    if (running?.kill('SIGKILL')) await once(running, 'exit');
  };
  box.finally(stop);
  return async function launch(launcher) {
    const rbf = await coreFor(card, launcher, await fs.promises.readFile(launcher, 'utf8'));
    // The program starts itself again, with the core and the launcher as its arguments, and reads the launcher again.
    await stop();
    running = spawn(program, ['-c', 'read line', rbf, launcher]);
    await once(running, 'spawn');
    const xml = await fs.promises.readFile(launcher, 'utf8');
    const own = basename(rbf).replace(/_.*/, '').toUpperCase();
    const core = textOf(xml, 'setname') ?? own;
    box.write('mister/tmp/CORENAME', core);
    box.write('mister/tmp/RBFNAME', own);
    return { core, rbf: basename(rbf), ...fileIn(xml) };
  };
}

/** Makes the MiSTer's command pipe, and returns a function that gives what was written to it since the last call. */
export async function commandPipe(box) {
  const pipe = `${box.mkdir('mister/dev')}/MiSTer_cmd`;
  await box.run('mkfifo', [pipe]);
  const fd = fs.openSync(pipe, fs.constants.O_RDWR | fs.constants.O_NONBLOCK);
  box.finally(() => fs.closeSync(fd));
  return () => {
    const buffer = Buffer.alloc(1023);
    try {
      return buffer.toString('utf8', 0, fs.readSync(fd, buffer));
    } catch (error) {
      if (error.code === 'EAGAIN') return '';
      throw error;
    }
  };
}
