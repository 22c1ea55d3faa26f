import type { ResourceStatus, SourceStatus, State } from '../../app/reconcile/status.ts';
import { sentenceOf } from '../../base/error.ts';
import { shortenPath } from '../../base/paths.ts';
import { printable } from '../../base/quoting.ts';
import { columns } from '../columns.ts';
import type { Style } from '../terminal.ts';
import { shareLines } from './report-text.ts';

const COLOURS: Record<State, Style> = {
  ready: 'green',
  failed: 'red',
  waiting: 'yellow',
  orphaned: 'yellow',
  offline: 'dim',
  stopped: 'dim',
  suspended: 'dim',
};
const BRIEF_WARNINGS = 10;

interface Manner {
  /** Share lines, and cut long lists of warnings. */
  brief: boolean;
  home: string;
  paint?: (style: Style, text: string) => string;
}

export function statusLines(
  resources: ResourceStatus[],
  { brief, home, paint = (_style, text) => text }: Manner,
): string[] {
  if (resources.length === 0)
    return ['No resources yet. `alcove init` writes starter manifests, and `alcove apply` applies them.'];
  const isShared = ({ state, warnings }: ResourceStatus): boolean =>
    brief && !warnings && (state === 'waiting' || state === 'offline');
  const shown = shareLines(resources, (resource) => (isShared(resource) ? resource.detail : undefined));
  const rows = shown.map(({ label, item: { state, detail, mount, pid } }) => [
    printable(label),
    paint(COLOURS[state], state),
    printable(
      mount && (pid || state === 'orphaned')
        ? `${detail}${detail.endsWith('.') ? ' It is' : ';'} on ${shortenPath(mount, home)}`
        : detail,
    ),
  ]);
  return columns(rows).flatMap((line, at) => {
    const { warnings = [] } = shown[at]!.item;
    const listed =
      brief && warnings.length > BRIEF_WARNINGS
        ? [...warnings.slice(0, BRIEF_WARNINGS), '… `alcove status NAME` has the rest']
        : warnings;
    return [line, ...listed.map((warning) => `  ${printable(warning)}`)];
  });
}

/** Says something only of sources that are watched, or that come from git. */
export function sourceLines(sources: SourceStatus[]): string[] {
  return sources.flatMap(({ source, commit, watcher, refused, trouble }) => {
    const facts = [
      commit && `commit ${commit.slice(0, 12)} is in force`,
      watcher && `watched by process ${watcher}`,
    ].filter(Boolean);
    if (facts.length === 0) return [];
    const lines = [`${source}: ${facts.join('; ')}`];
    if (trouble) lines.push(`  ${trouble}`);
    if (refused) {
      lines.push(
        refused.commit
          ? `  commit ${refused.commit.slice(0, 12)} was refused:`
          : '  the last good manifests stay in force, since these have errors:',
      );
      lines.push(...refused.errors.map((problem) => `    ${sentenceOf(problem)}`));
    }
    return ['', ...lines.map(printable)];
  });
}
