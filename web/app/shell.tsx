import { Boxes, Compass, Gamepad2, HardDrive, KeyRound, Search, ShieldCheck, WifiOff } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { ServerInfo } from '../../src/server/http/routes.ts';
import { connection } from './lib/api.ts';
import { type Route, route } from './lib/router.ts';
import { server, signIn } from './lib/session.ts';
import { pollTasks } from './lib/tasks.ts';
import { useAction } from './lib/use-call.ts';
import { FileSheet } from './parts/file-sheet.tsx';
import { Heading } from './parts/layout.tsx';
import { Badge, Empty, Failed, Loading } from './parts/states.tsx';
import { TaskTray } from './parts/task-tray.tsx';
import { Name } from './parts/text.tsx';
import { DiskScreen } from './screens/disks/disk.tsx';
import { DisksScreen } from './screens/disks/disks.tsx';
import { GamesScreen } from './screens/games/games.tsx';
import { ResourceScreen } from './screens/resources/resource.tsx';
import { ResourcesScreen } from './screens/resources/resources.tsx';
import { SafetyScreen } from './screens/safety/safety.tsx';
import { SearchScreen } from './screens/search/search.tsx';

const FILE_SECTIONS = [
  { part: '', title: 'Search', icon: Search },
  { part: 'disks', title: 'Disks', icon: HardDrive },
  { part: 'safety', title: 'Safety', icon: ShieldCheck },
];
const GAMES = { part: 'games', title: 'Games', icon: Gamepad2 };
const RESOURCES = { part: 'resources', title: 'Resources', icon: Boxes };

/** The first is what `/` shows. A MiSTer has games and no index, so there the page is just the remote. */
function sectionsOf(info: ServerInfo | undefined): typeof FILE_SECTIONS {
  if (!info?.hasGames) return [...FILE_SECTIONS, RESOURCES];
  return [...(info.hasIndexes ? FILE_SECTIONS : []), GAMES, RESOURCES];
}

export function Shell(): VNode {
  const state = connection.use();
  const info = server.use();
  const here = route.use();
  const main = useRef<HTMLElement>(null);
  // When the link that had the focus is gone, a keyboard would otherwise start again from the top of the page.
  useEffect(() => {
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [here, info]);

  if (state === 'locked') return <SignIn />;
  const sections = sectionsOf(info);
  const section = here.parts[0] ?? sections[0]?.part;
  const { file } = here.parameters;
  return (
    <div class="shell">
      <nav class="sections" aria-label="Sections">
        <button class="skip button" onClick={() => main.current?.focus()}>
          Skip to the content
        </button>
        <div class="brand">
          <img src="/icon.svg" alt="" width="30" height="30" /> Alcove
        </div>
        {sections.map(({ part, title, icon: Icon }) => (
          <a key={part} href={`/${part}`} aria-current={section === part ? 'page' : undefined}>
            <Icon /> {title}
          </a>
        ))}
        <div class="machine">
          <Name>{info?.host ?? ''}</Name> {info?.readOnly && <Badge tone="quiet">Read-only</Badge>}
        </div>
      </nav>
      <main ref={main} tabIndex={-1}>
        {state === 'lost' && (
          <div class="notice warn lost" role="alert">
            <WifiOff />
            <p>
              The server does not answer. Start it with <code>alcove serve</code> or <code>alcove apply</code>, and this
              page goes on by itself.
            </p>
          </div>
        )}
        {info ? screenOf(section, here) : state === 'open' && <Loading />}
        {info && file && <FileSheet place={file} />}
      </main>
      <TaskTray />
    </div>
  );
}

function screenOf(section: string | undefined, { parts: [, kind, name], path }: Route): VNode {
  const ref = kind !== undefined && name !== undefined ? { kind, name } : undefined;
  switch (section) {
    case '':
      return <SearchScreen />;
    case 'disks':
      return ref ? <DiskScreen key={path} index={ref} /> : <DisksScreen />;
    case 'safety':
      return <SafetyScreen />;
    case 'resources':
      return ref ? <ResourceScreen key={path} resource={ref} /> : <ResourcesScreen />;
    case 'games':
      return <GamesScreen />;
    default:
      return (
        <>
          <Heading title="Not found" />
          <Empty icon={Compass} title="There is nothing at this address">
            <a href="/">Go to the search</a>
          </Empty>
        </>
      );
  }
}

function SignIn(): VNode {
  const [text, setText] = useState('');
  const { run, error } = useAction();
  function submit(event: Event): void {
    event.preventDefault();
    run(() => signIn(text).then(pollTasks));
  }
  return (
    <main class="sign-in">
      <form class="card" onSubmit={submit}>
        <span class="emblem">
          <KeyRound />
        </span>
        <h1>Alcove needs its token</h1>
        <p>
          Open the address that <code>alcove serve</code> printed, or paste it here. For a server that runs by itself,{' '}
          <code>alcove serve --url</code> prints it.
        </p>
        <label>
          Address or token
          <input
            type="password"
            required
            autocomplete="off"
            value={text}
            onInput={({ currentTarget }) => setText(currentTarget.value)}
          />
        </label>
        {error && (
          <Failed
            error={{ message: "that is not this server's token", remedy: 'Copy the whole address, up to its end.' }}
          />
        )}
        <button class="button primary">Open</button>
      </form>
    </main>
  );
}
