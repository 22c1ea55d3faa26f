import { setTimeout as sleep } from 'node:timers/promises';
import { toBytes } from '../base/bytes.ts';
import type { Conversation, Line } from './protocol.ts';

/** The display drops its first line. */
const THROWAWAY = 'QWERTZ';
/** It reads nothing while it draws. */
const PAUSE_MS = 200;

export function speakTty2oled(line: Line): Conversation {
  const say = async (text: string): Promise<void> => {
    await line.send(toBytes(`${text}\n`));
    await sleep(PAUSE_MS);
  };
  return {
    async announce({ core }, before) {
      if (!before) await say(THROWAWAY);
      if (core !== '' && core !== before?.core) await say(core);
    },
  };
}
