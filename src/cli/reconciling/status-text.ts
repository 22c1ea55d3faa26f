import type { ResourceStatus, SourceStatus, State } from '../../app/reconcile/status.ts';
import { sentenceOf } from '../../base/error.ts';
import { shortenPath } from '../../base/paths.ts';
import { printable } from '../../base/quoting.ts';
import { columns } from '../columns.ts';
import type { Style } from '../terminal.ts';
import { restOfWarnings, shareLines, WARNINGS_SHOWN } from './report-text.ts';

const COLOURS: Record<State, Style> = {
  ready: 'green',
  failed: 'red',
  waiting: 'yellow',
  orphaned: 'yellow',
  offline: 'dim',
  stopped: 'dim',
  suspended: 'dim',
};

interface StatusOptions {
  /** Lets resources that wait for one reason share a line, and cuts long lists of warnings short. */
  brief: boolean;
  home: string;
  paint?: (style: Style, text: string) => string;
}

export function statusLines(
  resources: ResourceStatus[],
  { brief, home, paint = (_style, text) => text }: StatusOptions,
): string[] {
  if (resources.length === 0) {
    return ['No resources yet. `alcove init` writes starter manifests, and `alcove apply` applies them.'];
  }
  const mayShare = ({ state, warnings }: ResourceStatus): boolean =>
    brief && !warnings && (state === 'waiting' || state === 'offline');
  const shown = shareLines(resources, (resource) => (mayShare(resource) ? resource.detail : undefined));
  const lines = columns(
    shown.map(({ label, item }) => [
      printable(label),
      paint(COLOURS[item.state], item.state),
      printable(detailOf(item, home)),
    ]),
  );
  return shown.flatMap(({ item }, at) => [lines[at] ?? '', ...warningLines(item, brief)]);
}

function detailOf({ state, detail, mount, pid }: ResourceStatus, home: string): string {
  const isMounted = mount && (pid || state === 'orphaned');
  if (!isMounted) return detail;
  const place = shortenPath(mount, home);
  return detail.endsWith('.') ? `${detail} It is on ${place}` : `${detail}; on ${place}`;
}

function warningLines(resource: ResourceStatus, brief: boolean): string[] {
  const { warnings = [] } = resource;
  const isCut = brief && warnings.length > WARNINGS_SHOWN;
  const listed = isCut ? [...warnings.slice(0, WARNINGS_SHOWN), restOfWarnings(resource)] : warnings;
  return listed.map((warning) => `  ${printable(warning)}`);
}

/** Only sources that are watched, or that come from git, get any lines. */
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
