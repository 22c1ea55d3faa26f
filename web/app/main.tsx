// The page of `alcove serve`. `shell.tsx` picks the screen from the address; `lib/` talks to the server and the browser.
import { render } from 'preact';
import { startRouter } from './lib/router.ts';
import { signInFromAddress } from './lib/session.ts';
import { pollTasks } from './lib/tasks.ts';
import { Shell } from './shell.tsx';

async function connect(): Promise<void> {
  await signInFromAddress();
  await pollTasks();
}

startRouter();
// An address that differs only by its token does not load the page again.
addEventListener('hashchange', () => void connect());
addEventListener('visibilitychange', () => void pollTasks());
void connect();
render(<Shell />, document.getElementById('app') as HTMLElement);
