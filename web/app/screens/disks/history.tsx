import type { VNode } from 'preact';
import type { HistoryStep } from '../../../../src/app/compare/history.ts';
import { labelOf, type ResourceRef } from '../../../../src/base/resource-ref.ts';
import { counted, formatCount, momentText, sizeText } from '../../lib/format.ts';
import { useCall } from '../../lib/use-call.ts';
import { Badge, Loaded, Warnings } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';

const COUNTS = [
  ['added', 'good'],
  ['removed', 'bad'],
  ['changed', 'warn'],
  ['moved', 'quiet'],
] as const;

const CHANGES: Record<HistoryStep['change'], string> = {
  first: 'The oldest scan that is kept',
  added: 'It appeared',
  moved: 'It was moved',
  changed: 'It changed',
  unchanged: 'No change',
  removed: 'It went',
};

/** What each kept scan found in a folder, the newest first. */
export function History({ index, path }: { index: ResourceRef; path: string }): VNode {
  const history = useCall('history', { args: [`${labelOf(index)}:${path}`] });
  return (
    <>
      <Warnings lines={history.warnings} />
      <Loaded call={history} whenSlow="Comparing the kept scans. On a large disk, that takes a moment.">
        {(steps) => (
          <ol class="timeline card">
            {steps.map((step) => (
              <Step key={step.back} step={step} />
            ))}
          </ol>
        )}
      </Loaded>
    </>
  );
}

function Step({ step }: { step: HistoryStep }): VNode {
  const counts = COUNTS.filter(([key]) => step[key]);
  const figures = [step.files !== undefined && counted(step.files, 'file'), sizeText(step.size)].filter(Boolean);
  return (
    <li>
      <div class="grow">
        <strong>{momentText(step.scanned)}</strong>
        <p class="faint">
          <Name>
            {[step.movedFrom ? `Moved from ${step.movedFrom}` : CHANGES[step.change], ...figures].join(' · ')}
          </Name>
        </p>
      </div>
      <div class="badges">
        {counts.map(([key, tone]) => (
          <Badge tone={tone}>
            {formatCount(step[key] ?? 0)} {key}
          </Badge>
        ))}
      </div>
    </li>
  );
}
