import { Boxes, CircleCheck, GitCommitHorizontal, Play, TriangleAlert } from 'lucide-preact';
import type { VNode } from 'preact';
import type { PublishedReport } from '../../../../src/app/reconcile/report.ts';
import type { ResourceStatus, SourceStatus, State } from '../../../../src/app/reconcile/status.ts';
import { groupBy } from '../../../../src/base/group-by.ts';
import { labelOf } from '../../../../src/base/resource-ref.ts';
import { resourceAddress } from '../../lib/addresses.ts';
import { counted } from '../../lib/format.ts';
import { addressWith, navigate, route } from '../../lib/router.ts';
import { useCall } from '../../lib/use-call.ts';
import { Heading } from '../../parts/layout.tsx';
import { Badge, Empty, Failed, Loaded, type Tone, Warnings } from '../../parts/states.tsx';
import { TaskButton } from '../../parts/task-tray.tsx';
import { Message, Name } from '../../parts/text.tsx';

export const STATUS_POLL = { everyMs: 2500 };

/** The worst is first. */
const TONES: Record<State, Tone> = {
  failed: 'bad',
  stopped: 'warn',
  waiting: 'warn',
  orphaned: 'warn',
  offline: 'quiet',
  suspended: 'quiet',
  ready: 'good',
};

export function StateBadge({ state }: { state: State }): VNode {
  return <Badge tone={TONES[state]}>{state.charAt(0).toUpperCase() + state.slice(1)}</Badge>;
}

export function ResourcesScreen(): VNode {
  const status = useCall('status', {}, STATUS_POLL);
  const plan = useCall('plan', {}, { everyMs: 5000 });
  const { resources, sources = [] } = status.result ?? {};
  return (
    <>
      <Heading title="Resources" line={resources && `${counted(resources.length, 'resource')} on this machine`} />
      <section class="card plan" aria-label="Manifests">
        <Loaded call={plan}>
          {(report) => <Plan report={report} isWatched={sources.some(({ watcher }) => watcher)} />}
        </Loaded>
        {sources.map((source) => (
          <Source key={source.source} source={source} />
        ))}
      </section>
      <Warnings lines={[...status.warnings, ...plan.warnings]} />
      <Loaded call={status}>{(result) => <ResourceList resources={result.resources} />}</Loaded>
    </>
  );
}

function Plan({ report: { changes, errors }, isWatched }: { report: PublishedReport; isWatched: boolean }): VNode {
  // A failure with no kind is one of the manifests themselves, and nothing can be applied until it is mended.
  const isRejected = errors.some(({ kind }) => kind === undefined);
  const isSettled = changes.length === 0 && errors.length === 0;
  const pending = changes.length > 0 ? `${counted(changes.length, 'change')} to apply` : 'Something has failed';
  const title = isSettled ? 'The machine matches its manifests' : pending;
  return (
    <>
      <div class="card-top">
        <span class={`emblem ${isSettled ? 'good' : 'warn'}`}>{isSettled ? <CircleCheck /> : <TriangleAlert />}</span>
        <div class="grow">
          <h2>{isRejected ? "The manifests can't be applied" : title}</h2>
          {isWatched && (
            <p class="faint">
              A running <code>alcove watch</code> applies changes by itself.
            </p>
          )}
        </div>
        {!isSettled && !isRejected && (
          <TaskButton operation="apply" input={{}} icon={Play} primary>
            Apply
          </TaskButton>
        )}
      </div>
      {errors.map(({ name, file, line, message, remedy }) => {
        const place = name ?? [file, line].filter(Boolean).join(':');
        return <Failed error={{ message: place ? `${place}: ${message}` : message, remedy }} />;
      })}
      {changes.length > 0 && (
        <ul class="changes" aria-label="The plan">
          {changes.map((change) => (
            <li>
              <Name class="strong">{labelOf(change)}</Name>
              <p>
                <span class="tag">{change.action}</span>{' '}
                <span class="faint">
                  <Message>{change.reason}</Message>
                </span>
              </p>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}

function Source({ source: { source, commit, refused, trouble } }: { source: SourceStatus }): VNode {
  const newer = refused?.commit ? `Commit ${refused.commit.slice(0, 12)}` : 'The newest change';
  return (
    <>
      <p class="source faint">
        <Name>{source}</Name>
        {commit && (
          <span class="with-icon">
            <GitCommitHorizontal /> commit in force: <code>{commit.slice(0, 12)}</code>
          </span>
        )}
      </p>
      {trouble && <Warnings lines={[trouble]} />}
      {refused?.errors.slice(0, 5).map(({ message, remedy, position }) => {
        const place = position ? ` at ${position.file}:${position.line ?? 1}` : '';
        return <Failed error={{ message: `${newer} was refused${place}: ${message}`, remedy }} />;
      })}
    </>
  );
}

function ResourceList({ resources }: { resources: ResourceStatus[] }): VNode {
  const chosen = route.use().parameters.state;
  if (resources.length === 0) {
    return (
      <Empty icon={Boxes} title="Nothing has been applied">
        <p>
          <code>alcove init</code> writes a first set of manifests. Apply them here, or with <code>alcove apply</code>.
        </p>
      </Empty>
    );
  }
  const byState = groupBy(resources, ({ state }) => state);
  const states = (Object.keys(TONES) as State[]).filter((state) => byState.has(state) || state === chosen);
  const shown = states.filter((state) => !chosen || state === chosen).flatMap((state) => byState.get(state) ?? []);
  return (
    <>
      <div class="chips" role="group" aria-label="States">
        {states.map((state) => (
          <button
            key={state}
            class="chip"
            aria-pressed={state === chosen}
            onClick={() => navigate(addressWith({ state: state === chosen ? undefined : state }))}
          >
            <span class={`dot ${TONES[state]}`} /> {byState.get(state)?.length ?? 0} {state}
          </button>
        ))}
      </div>
      <ul class="items card flush" aria-label="Resources">
        {shown.map((resource) => (
          <li key={labelOf(resource)} class="resource">
            <div class="grow">
              <a class="card-link" href={resourceAddress(resource)}>
                <Name>{resource.name}</Name> <span class="kind">{resource.kind}</span>
              </a>
              <p class="faint">
                <Message>{resource.detail}</Message>
              </p>
            </div>
            <div class="badges">
              {resource.warnings && <Badge tone="warn">{counted(resource.warnings.length, 'warning')}</Badge>}
              <StateBadge state={resource.state} />
            </div>
          </li>
        ))}
      </ul>
    </>
  );
}
