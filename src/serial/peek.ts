import { causeOf } from '../base/error.ts';
import { encodeFrame, FrameReader, MAX_FRAME_BYTES } from './frames.ts';
import type { Conversation, Line } from './protocol.ts';

/** Matches up to the last byte that can't be part of a tag: a control character, or one that is not UTF-8. */
const NOISE = /^.*[\0-\x1f\x7f\udc80-\udcff]/su;
const VERBS = ['dbchk', 'dbget', 'dbkeys', 'dbput', 'dbdel', 'proc', 'bproc'];

export function speakPeek(line: Line): Conversation {
  const reader = new FrameReader(() => line.log(`dropped a frame of more than ${MAX_FRAME_BYTES / 1024} KiB`));
  return {
    async announce({ core, game }, before) {
      const frames = [];
      if (!before) frames.push(['dummy']);
      if (core !== before?.core) frames.push(['core', core]);
      if (game !== before?.game) frames.push(['rom', game]);
      await line.send(Buffer.concat(frames.map(encodeFrame)));
    },
    async receive(bytes) {
      for (const frame of reader.read(bytes)) {
        const [tag = '', verb = '', ...args] = withoutNoise(frame);
        const reply = await answer(verb, args, line).catch((error) => line.log(`${verb} failed: ${causeOf(error)}`));
        if (reply) await line.send(encodeFrame([tag, ...reply]));
      }
    },
  };
}

/** Plugging in puts stray bytes on the line, and a board prints a banner as it starts. Both end up before the first tag. */
function withoutNoise(fields: string[]): string[] {
  let at = 0;
  while (!VERBS.includes(fields[at + 1] ?? '') && (fields[at] === '' || NOISE.test(fields[at] ?? ''))) at++;
  return [(fields[at] ?? '').replace(NOISE, ''), ...fields.slice(at + 1)];
}

/** The fields of the reply, or undefined for silence. */
async function answer(verb: string, args: string[], line: Line): Promise<string[] | undefined> {
  const { records } = line;
  const [first, second] = args;
  if (first === undefined) return undefined;
  // A write with extra fields is a cut-off frame joined to the next one, and would change the wrong record.
  const isWhole = args.length <= 2;
  switch (verb) {
    case 'dbchk':
      return second === undefined ? undefined : [records.has(first, second) ? '1' : '0'];
    case 'dbget':
      return records.values(first);
    case 'dbkeys':
      return records.keysOf(first);
    case 'dbput':
      if (isWhole && second !== undefined) await records.put(first, second);
      break;
    case 'dbdel':
      if (isWhole) await records.remove(first, second);
      break;
    case 'proc':
    case 'bproc':
      line.log(`refused ${verb} "${first.slice(0, 200)}": a serial link runs no commands`);
  }
  return undefined;
}
