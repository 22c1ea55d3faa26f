import type { Progress } from '../base/progress.ts';
import { counted, formatDuration, formatSize } from '../base/quantities.ts';
import { printable } from '../base/quoting.ts';

const REDRAW_MS = 100;
const BAR = 20;

interface Task {
  progress: Progress;
  /** When the present activity began. */
  startedAt: number;
  /** Work that was resumed starts above zero, and that part must not count towards its speed. */
  doneAtStart: number;
}

/** One line at the foot of a terminal, for the oldest of the tasks that run. */
export class ProgressLine {
  readonly #write: (text: string) => void;
  readonly #tasks = new Map<string, Task>();
  #drawnAt = 0;
  #visible = false;

  constructor(write: (text: string) => void) {
    this.#write = write;
  }

  update(label: string, progress: Progress | undefined): void {
    if (!progress) {
      this.#tasks.delete(label);
      return this.erase();
    }
    const now = performance.now();
    const known = this.#tasks.get(label);
    if (known?.progress.activity === progress.activity) known.progress = progress;
    else this.#tasks.set(label, { progress, startedAt: now, doneAtStart: progress.done });
    if (now - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = now;
    this.#visible = true;
    const [oldest] = this.#tasks;
    if (!oldest) return;
    const [oldestLabel, task] = oldest;
    const others = this.#tasks.size > 1 ? ` (and ${this.#tasks.size - 1} more)` : '';
    // Wrapping is switched off around the text, so that a narrow terminal cuts it.
    this.#write(`\r\x1b[K\x1b[?7l${printable(oldestLabel)}: ${describe(task, now)}${others}\x1b[?7h`);
  }

  erase(): void {
    if (this.#visible) this.#write('\r\x1b[K');
    this.#visible = false;
  }
}

function describe({ progress, startedAt, doneAtStart }: Task, now: number): string {
  const { activity, done, total, unit } = progress;
  const amount = (count: number): string => (unit === 'bytes' ? formatSize(count) : counted(count, 'entry', 'entries'));
  if (!total) return `${activity}, ${amount(done)}`;
  const filled = Math.min(BAR, Math.round((BAR * done) / total));
  const bar = '#'.repeat(filled) + '-'.repeat(BAR - filled);
  const text = `${activity} [${bar}] ${amount(done)} of ${amount(total)}`;
  if (done <= doneAtStart) return text;
  const msPerUnit = (now - startedAt) / (done - doneAtStart);
  return `${text}, ${formatDuration(Math.max(0, (total - done) * msPerUnit))} left`;
}
