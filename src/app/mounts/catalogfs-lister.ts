import fs from 'node:fs';
import { resolve } from 'node:path';
import { sweepTemporaries } from '../../base/atomic-write.ts';
import { fsPath, realPath } from '../../base/bytes.ts';
import { causeOf } from '../../base/error.ts';
import { setFileTimes } from '../../fs/set-times.ts';
import { listInto } from '../../indexers/catalogfs-lister.ts';
import type { OperationContext } from '../operation.ts';

/** `source` is the folder to record, and `output` the index folder to write. */
export type ListerRequest = Parameters<typeof listInto>[0];

export interface ListerRefusal {
  reason: 'no-source' | 'source-not-folder' | 'nothing-to-hash' | 'bad-output' | 'output-is-source';
  message: string;
}

/** Writes a CatalogFS index of a folder. The work is done as `outcomes` is read. */
export function writeCatalogFsIndex(
  request: ListerRequest,
  { cwd }: OperationContext,
): { refusal: ListerRefusal } | { outcomes: ReturnType<typeof listInto> } {
  const refuse = (reason: ListerRefusal['reason'], message: string): { refusal: ListerRefusal } => ({
    refusal: { reason, message },
  });
  const source = resolve(cwd, request.source);
  const output = resolve(cwd, request.output);
  if (!fs.existsSync(fsPath(source))) return refuse('no-source', `${request.source}: no such folder`);
  if (!fs.statSync(fsPath(source)).isDirectory()) return refuse('source-not-folder', `${request.source}: not a folder`);
  if (request.sha256 && request.fromIndex) {
    return refuse('nothing-to-hash', 'an index has no contents to hash, so -s does not go with -x');
  }
  try {
    fs.mkdirSync(fsPath(output), { recursive: true });
  } catch (error) {
    return refuse('bad-output', `${request.output}: ${causeOf(error)}`);
  }
  if (realPath(source) === realPath(output))
    return refuse('output-is-source', `${request.output} is the source itself`);
  sweepTemporaries(output);
  return { outcomes: listInto({ ...request, source: realPath(source), output: realPath(output) }, setFileTimes) };
}
