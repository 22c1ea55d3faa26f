// Starting a task, and the tray in which it shows its progress and its outcome on every screen.
import { CircleAlert, CircleCheck, CircleSlash, type LucideIcon, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { printable } from '../../../src/base/quoting.ts';
import { type InputOf, type OfferedName, request } from '../lib/api.ts';
import { formatCount, sentence, sizeText, withoutKind } from '../lib/format.ts';
import { useCanWrite } from '../lib/session.ts';
import { type Outcome, outcomeOf, titleOf } from '../lib/task-outcome.ts';
import { isRunning, removeTask, startTask, tasks, type TaskStatus } from '../lib/tasks.ts';
import { useAction } from '../lib/use-call.ts';
import { Failed, Meter } from './states.tsx';
import { Message, Name } from './text.tsx';

const SHOWN_LINES = 4;
const SHOWN_ENDED = 2;

interface TaskButtonProps<Name extends OfferedName> {
  operation: Name;
  input: InputOf<Name>;
  icon: LucideIcon;
  primary?: boolean;
  children: string;
}

/** A read-only server gets no such button. */
export function TaskButton<Name extends OfferedName>(props: TaskButtonProps<Name>): VNode | null {
  const { operation, input, children: verb } = props;
  const { run, isBusy, error } = useAction();
  const args = input.args ?? [];
  const isSame = (task: TaskStatus): boolean => task.operation === operation && String(task.args) === String(args);
  const isUnderWay = tasks.use().some((task) => isRunning(task) && isSame(task)) || isBusy;
  if (!useCanWrite()) return null;
  return (
    <>
      <button
        class={props.primary ? 'button primary' : 'button'}
        aria-label={printable([verb, ...args.map(withoutKind)].join(' '))}
        aria-disabled={isUnderWay}
        onClick={() => !isUnderWay && run(() => startTask(operation, input))}
      >
        <props.icon /> {verb}
      </button>
      {error && <Failed error={error} />}
    </>
  );
}

export function TaskTray(): VNode {
  const all = tasks.use();
  const ended = all.filter((task) => !isRunning(task)).slice(0, SHOWN_ENDED);
  return (
    <section class="tray" aria-label="Tasks">
      {all
        .filter((task) => isRunning(task) || ended.includes(task))
        .map((task) => (
          <TaskCard key={task.id} task={task} />
        ))}
    </section>
  );
}

function TaskCard({ task }: { task: TaskStatus }): VNode {
  const { run } = useAction();
  const outcome = useOutcome(task);
  const remove = (): void => run(() => removeTask(task));
  const title = titleOf(task);
  const Icon = { good: CircleCheck, bad: CircleAlert, quiet: CircleSlash }[outcome?.tone ?? 'quiet'];
  const lines = outcome?.lines ?? [];
  return (
    <div class={`task ${outcome?.tone ?? ''}`}>
      {outcome ? <Icon /> : <span class="spinner" />}
      <div class="grow">
        <Name class="strong">{title}</Name>
        <div role="status">
          {lines.slice(0, SHOWN_LINES).map((line) => (
            <p>
              <Message>{line}</Message>
            </p>
          ))}
          {lines.length > SHOWN_LINES && <p>And {formatCount(lines.length - SHOWN_LINES)} more.</p>}
        </div>
        {isRunning(task) && <Progress task={task} />}
      </div>
      {isRunning(task) ? (
        <button class="button" onClick={remove}>
          Cancel
        </button>
      ) : (
        <button class="icon-button" aria-label="Dismiss" onClick={remove}>
          <X />
        </button>
      )}
    </div>
  );
}

function Progress({ task: { progress } }: { task: TaskStatus }): VNode {
  if (progress.length === 0) return <Meter label="Progress" />;
  return (
    <>
      {progress.map(({ label, activity, done, total, unit }) => {
        const amount = unit === 'bytes' ? sizeText : formatCount;
        const figures = total ? `${amount(done)} of ${amount(total)}` : amount(done);
        return (
          <div key={label}>
            <p>
              <Name>{`${withoutKind(label)}: ${activity} ${figures}`}</Name>
            </p>
            <Meter label="Progress" share={total ? done / total : undefined} />
          </div>
        );
      })}
    </>
  );
}

function useOutcome(task: TaskStatus): Outcome | undefined {
  const { id, state, error } = task;
  const [outcome, setOutcome] = useState<Outcome>();
  useEffect(() => {
    if (state !== 'done') return;
    request<{ result: unknown }>('GET', `tasks/${id}`).then(
      (answer) => setOutcome(outcomeOf(task, answer.result.result)),
      () => setOutcome({ tone: 'quiet', lines: ['It has ended.'] }),
    );
  }, [id, state]);
  if (error) return { tone: 'bad', lines: [`${sentence(error.message)} ${error.remedy ?? ''}`] };
  return state === 'cancelled' ? { tone: 'quiet', lines: ['Cancelled.'] } : outcome;
}
