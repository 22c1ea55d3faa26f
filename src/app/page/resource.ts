import { stringify } from 'yaml';
import { shortenPath } from '../../base/paths.ts';
import { labelOf, sameResource, selectOne } from '../../base/resource-ref.ts';
import { API_VERSION } from '../../manifests/validate.ts';
import { readDeclared } from '../../reconciler/desired/declare.ts';
import { type InventoryRecord, readInventory } from '../../store/inventory.ts';
import { readLog } from '../../workers/logs.ts';
import { manifestsToInspect } from '../editing/manifests-to-inspect.ts';
import { inputSchema } from '../input.ts';
import { defineOperation, type OperationContext } from '../operation.ts';

const LOG_LINES = 200;

export interface ResourceDetails {
  kind: string;
  name: string;
  description: string;
  /** The manifest folder, file or repository that it was applied from. */
  source: string;
  /** The file that declares it. Absent if none does now: `manifest` is then made from what was applied. */
  file?: string;
  manifest: string;
  /** The newest lines of its log, the oldest first. */
  log: string[];
}

/** Gives an applied resource's manifest and log. */
export const resource = defineOperation({
  name: 'resource',
  access: 'read',
  input: inputSchema([1, 1], {}),
  run({ args: [label = ''] }, context): ResourceDetails {
    const { resources } = readInventory(context.paths);
    const record = resources.find((each) => labelOf(each) === label) ?? selectOne(resources, label);
    const { kind, name, description, source } = record;
    const log = readLog(context.paths, record).split('\n').filter(Boolean).slice(-LOG_LINES);
    return { kind, name, description, source, log, ...manifestOf(record, context) };
  },
  publish: (result) => result,
});

function manifestOf(record: InventoryRecord, context: OperationContext): Pick<ResourceDetails, 'file' | 'manifest'> {
  const { kind, name, source, spec } = record;
  const manifests = source.startsWith('/')
    ? readDeclared(context.paths, source)
    : manifestsToInspect(context, undefined);
  const declaration = manifests.declarations.find((each) => sameResource(each.resource, record));
  if (!declaration) return { manifest: stringify({ apiVersion: API_VERSION, kind, metadata: { name }, spec }) };
  const [from, to] = declaration.document.range;
  const manifest = declaration.text.slice(from, to).replace(/^---\s*\n/, '');
  return { file: shortenPath(declaration.file, context.paths.home), manifest };
}
