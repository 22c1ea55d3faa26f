// The verdict on a catalog. It is pure.
import { type Problem, sentenceOf } from '../../../base/error.ts';
import { counted, formatSize, formatTime } from '../../../base/quantities.ts';
import { shellWord } from '../../../base/quoting.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import { type MediaAction, mediaWarnings, planMedia } from '../media.ts';
import type { Intent, PartStatus, Step, Verdict } from '../../part.ts';
import { healthOf, healthWarnings } from './health.ts';
import { reasonToReadMedia } from './media-steps.ts';
import type { CatalogObservation } from './observe.ts';
import { type ExportPlan, planExport } from './plan-export.ts';
import { hasRightDisk, isForced, isNamed, planScan, problemOfObstacle, type ScanPlan } from './plan-scan.ts';
import { planScrub } from './plan-scrub.ts';
import type { CatalogPart } from './spec.ts';
import { planThumbnails, type ThumbnailAction, thumbnailWarnings } from './thumbnail-steps.ts';

export type CatalogAction =
  | 'recover'
  | 'rename'
  | 'describe'
  | 'import'
  | 'scan'
  | 'verify'
  | 'export'
  | 'record'
  | 'forget'
  | MediaAction
  | ThumbnailAction;

type CatalogStep = Step<CatalogAction>;
type CatalogVerdict = Verdict<CatalogAction>;

const RECOVER: CatalogStep = {
  role: 'repair',
  sign: '~',
  action: 'recover',
  reason: 'its list of scans is lost or damaged',
};
const BUILD = { role: 'build', long: true } as const;
/** Each backup to a catalog's disk outdates its export. */
const EXPORT = { ...BUILD, action: 'export', mayRepeat: true } as const;

export function planCatalog(part: CatalogPart, observation: CatalogObservation, intent: Intent): CatalogVerdict {
  const { index, headless, former } = observation;
  if (intent.goal === 'remove') return planRemoval(part, observation);
  if (intent.goal === 'stop') return { steps: [], state: 'ready', ...summaryOf(index) };
  if (headless !== undefined) return { steps: [RECOVER], state: 'waiting', detail: RECOVER.reason };
  if (former !== undefined) {
    const rename: CatalogStep = { role: 'rename', sign: '~', action: 'rename', reason: `was ${former}` };
    return { steps: [rename], state: 'waiting', detail: 'not renamed yet' };
  }
  return planUpkeep(part, observation, intent);
}

export function hasUsableScan({ index, damaged }: CatalogObservation): boolean {
  return index?.scans[0] !== undefined && !damaged;
}

/** A catalog that has a scan is never deleted here. It becomes an orphan. */
function planRemoval({ owner }: CatalogPart, { index, headless }: CatalogObservation): CatalogVerdict {
  if (index === undefined && headless === undefined) return { steps: [], state: 'stopped', detail: '' };
  if (index?.scans.length === 0) {
    const forget: CatalogStep = { role: 'forget', sign: '-', action: 'forget', reason: 'no longer declared' };
    return { steps: [forget], state: 'stopped', detail: '' };
  }
  return {
    ...summaryOf(index),
    steps: index ? [] : [RECOVER],
    state: 'orphaned',
    detail: `no longer declared; the catalog is kept until \`alcove rm --purge ${shellWord(owner.name)}\``,
  };
}

function planUpkeep(part: CatalogPart, observation: CatalogObservation, intent: Intent): CatalogVerdict {
  const { index, damaged } = observation;
  const current = index?.scans[0];
  const exportPlan = planExport(part.owner.name, observation);
  // Reading the export replaces a damaged scan, and so does a forced update.
  const staysDamaged = damaged && exportPlan.do !== 'read' && !isForced(intent);
  // A first scan would not descend from the scan in a broken export file, and git can probably restore that file.
  const awaitsExport = exportPlan.do === 'wait' && !current && !isNamed(intent);
  const mayScan = exportPlan.do !== 'read' && !staysDamaged && !awaitsExport;
  const scanPlan = mayScan ? planScan(part, observation, intent) : {};

  const warnings = [...healthWarnings(index), ...(current?.warnings ?? [])];
  if (exportPlan.do === 'nothing' && exportPlan.warning) warnings.push(exportPlan.warning);
  if (exportPlan.do === 'push') warnings.push('the latest scan has not been pushed yet');
  warnings.push(...mediaWarnings(observation.media), ...thumbnailWarnings(observation));
  const steps = stepsOf(part, observation, intent, exportPlan, scanPlan);
  const mayScrub = mayScan && !scanPlan.obstacle && steps.length === 0;
  const scrubPlan = mayScrub ? planScrub(part, observation, intent) : {};
  if (scrubPlan.cause) steps.push({ ...BUILD, yields: true, sign: '~', action: 'verify', ...scrubPlan.cause });
  if (scrubPlan.warning) warnings.push(scrubPlan.warning);
  const dueTimes = [scanPlan.dueIn, scrubPlan.dueIn].filter((ms) => ms !== undefined);
  const dueIn = dueTimes.length > 0 ? Math.min(...dueTimes) : undefined;
  const verdict = { steps, warnings, dueIn, ...summaryOf(index) };
  const failed = (problem: Problem): CatalogVerdict => ({
    ...verdict,
    state: 'failed',
    detail: sentenceOf(problem),
    problem,
  });

  if (staysDamaged && index) return failed(damageOf(index));
  // An absent disk is an error only if the user asked for this catalog by name.
  if (isNamed(intent) && scanPlan.obstacle) return failed(problemOfObstacle(scanPlan.obstacle));
  if (exportPlan.do === 'fail') return failed(exportPlan.problem);
  const obstacle = exportPlan.do === 'wait' ? exportPlan.obstacle : scanPlan.obstacle;
  if (obstacle) {
    const { location } = part.spec;
    const why = obstacle.state === 'offline' && location ? `${obstacle.why} (location: ${location})` : obstacle.why;
    return { ...verdict, state: obstacle.state, detail: sentenceOf(problemOfObstacle({ ...obstacle, why })) };
  }
  // No scan is planned while a later export waits to be read, but the disk may be away all the same.
  if (!mayScan && observation.disk.is === 'absent' && hasUsableScan(observation))
    return { ...verdict, state: 'offline' };
  return { ...verdict, state: hasUsableScan(observation) ? 'ready' : 'waiting' };
}

function stepsOf(
  part: CatalogPart,
  observation: CatalogObservation,
  intent: Intent,
  exportPlan: ExportPlan,
  { cause }: ScanPlan,
): CatalogStep[] {
  const { index, file } = observation;
  const isFirstScan = !index?.scans[0];
  const sign = isFirstScan ? '+' : '~';
  const steps: CatalogStep[] = [];
  if (index && !hasLabelsOf(part, index)) {
    const changed = index.location === part.spec.location ? 'description or tags' : 'location';
    steps.push({ role: 'describe', sign: '~', action: 'describe', reason: `its ${changed} changed` });
  }
  if (exportPlan.do === 'record')
    steps.push({ role: 'repair', sign: '~', action: 'record', reason: exportPlan.reason });
  if (exportPlan.do === 'read') steps.push({ ...BUILD, sign, action: 'import', reason: exportPlan.reason });
  if (cause) steps.push({ ...BUILD, sign, action: 'scan', ...cause });

  // What is read from the files follows the scan: the one that is planned, or else the current one.
  const isScanPlanned = cause !== undefined || exportPlan.do === 'read';
  const scan = isScanPlanned ? undefined : index?.scans[0]?.id;
  const mayRead = isScanPlanned || (intent.goal === 'keep' && hasUsableScan(observation));
  const hasDisk = hasRightDisk(part, observation);
  const media = mayRead && planMedia(observation.media, scan, reasonToReadMedia(observation, hasDisk));
  if (media) steps.push(media);
  if (exportPlan.do === 'write') {
    steps.push({ ...EXPORT, sign: '~', reason: exportPlan.reason });
  } else if (cause && isFirstScan && file?.is === 'absent' && !file.readOnly) {
    steps.push({ ...EXPORT, sign: '+', reason: `to ${file.path}` });
  }
  const thumbnails = mayRead && planThumbnails(part.spec, observation, scan, hasDisk);
  if (thumbnails) steps.push(thumbnails);
  // A catalog that can't be scanned yet still gets a head, so that it is listed.
  if (!index && steps.length === 0) steps.push({ role: 'describe', sign: '+', action: 'describe', reason: 'new' });
  return steps;
}

function hasLabelsOf({ owner, spec }: CatalogPart, { name, description, tags, location }: StoredIndex): boolean {
  const hasSameTags = JSON.stringify(tags) === JSON.stringify(spec.tags);
  return name === owner.name && description === spec.description && location === spec.location && hasSameTags;
}

function summaryOf(index: StoredIndex | undefined): Omit<PartStatus, 'state'> {
  const current = index?.scans[0];
  if (!current) return { detail: 'not scanned yet' };
  const at = index.checked && !index.checked.refused ? index.checked.at : current.at;
  const detail = `${counted(current.entries, 'entry', 'entries')}, ${formatSize(current.size ?? 0)}, scanned ${formatTime(at)}`;
  const verified = current.verified === undefined ? '' : `, verified ${formatTime(current.verified)}`;
  return { detail: detail + verified, entries: current.entries, ...healthOf(index) };
}

function damageOf({ name, scans }: StoredIndex): Problem {
  const back = scans.length > 1 ? `\`alcove undo ${shellWord(name)}\` goes back to the one before, and ` : '';
  const remedy = `${back}\`alcove update ${shellWord(name)} --force\` scans its disk afresh.`;
  return { code: 'damaged', message: 'the file of its latest scan is lost or damaged', remedy };
}
