import { isBare } from '../../indexers/database/bare-dirs.ts';
import type { MachineProbe } from '../machine/probe.ts';

/** The first of the folders that gave the last scan nothing and hold something now. A share that does not answer is still away. */
export async function filledDir(bare: string[], machine: MachineProbe): Promise<string | undefined> {
  const facts = await Promise.all(bare.map((dir) => machine.probe(dir).catch(() => undefined)));
  return bare.find((_dir, at) => facts[at] && !isBare(facts[at]));
}
