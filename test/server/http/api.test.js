// The HTTP API of `alcove serve`: who gets in, what is offered, and what one request can cost. One server answers all.
import { setMaxListeners } from 'node:events';
import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import Ajv from 'ajv';
import { without } from '../../support/needs.js';
import { fileEntry, storeCatalog } from '../../support/stored-catalog.js';
import { assert, test } from '../../support/test.js';
import { fileRoute, startServe, WebClient } from '../../support/web-server.js';

const SECRET = 'not for the network';
const ODD_NAME = 'caf\udce9 "a"\r\nX-Injected: 1 #?&%41+.txt';
const LARGE_SIZE = 48 << 20;
const WRITES = ['apply', 'backup', 'launch', 'repair', 'saveSearch', 'setFavorite', 'update', 'verify'];

const served = test.shared(async (box) => {
  const files = {
    'digits.txt': '0123456789',
    'empty.txt': '',
    'page.html': '<script>alert(1)</script>',
    'drawing.svg': '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>',
    'page.unknown': '<html><script>alert(1)</script>',
    'swapped.txt': 'at first a file',
    'pipe.txt': 'at first a file',
    'swapped/secret.txt': 'at first in a folder',
    'ignored.txt': SECRET,
    [ODD_NAME]: 'odd',
    [`${'a'.repeat(60)}!`]: '',
  };
  for (const [path, contents] of Object.entries(files)) box.write(`disk/${path}`, contents);
  fs.truncateSync(box.write('disk/large.bin'), LARGE_SIZE);
  fs.symlinkSync(box.write('outside/secret.txt', SECRET), box.path('disk/link.txt'));
  fs.symlinkSync(box.path('outside'), box.path('disk/linked'));
  box.write('outside/list.m3u', 'secret.txt\n');
  box.write('notes/note.txt', 'a note');
  fs.symlinkSync(box.path('outside'), box.path('notes/linked'));
  box.declare('Catalog', 'disk', { source: box.path('disk'), ignore: ['ignored.txt'] });
  box.declare('Database', 'notes', { dirs: [box.path('notes')], followSymlinks: true });
  await box.alcove(['apply']);
  await storeCatalog(box, 'drawer', [fileEntry('away.txt', 'away')]);
  return { box, web: await startServe(box, ['--allow-host', 'alcove.example']) };
});

function assertRefused({ status, json, text }, wantedStatus, code, message = /./) {
  assert.deepEqual([status, json.error?.code], [wantedStatus, code], text);
  assert.match(json.error.message, message);
}

async function openApiOf(web) {
  const { json } = await web.send('GET', '/api/v1/openapi.json');
  const routes = Object.values(json.paths).map(({ post }) => post);
  return { document: json, operations: routes.filter((route) => route?.tags) };
}

const inputSchemaOf = (operation) => operation.requestBody.content['application/json'].schema;

test('every route of the API needs the token, and the page itself does not', async () => {
  const { web } = await served();
  assert.match(web.address, /^http:\/\/127\.0\.0\.1:\d+\/#token=[\w-]{32}$/);
  const { document } = await openApiOf(web);
  for (const [path, route] of Object.entries(document.paths)) {
    for (const method of ['get', 'post', 'delete'].filter((each) => route[each])) {
      for (const Authorization of [undefined, `Bearer ${web.token}x`, web.token]) {
        const answer = await web.send(method, `${path}?token=${web.token}`, { headers: { Authorization } });
        assertRefused(answer, 401, 'refused', /token/);
      }
    }
  }
  assertRefused(await web.send('GET', '/%2e%2e/version'), 400, 'usage', /malformed/);
  const page = await web.send('GET', '/disks/Catalog/disk', { headers: { Authorization: undefined } });
  assert.match(page.text, /<title>Alcove/);
  assert.match(page.headers['content-security-policy'], /^default-src 'none'; script-src 'self';/);
  assert.doesNotMatch(page.headers['content-security-policy'], /unsafe|\*/);
  for (const path of ['/../package.json', '/openapi.json']) {
    assertRefused(await web.send('GET', path), 404, 'not-found');
  }
});

test('the cookie is not the token, and counts only on requests of the page itself', async () => {
  const { web } = await served();
  const [cookie] = (await web.post('session')).headers['set-cookie'];
  assert.match(cookie, /; HttpOnly/);
  assert.match(cookie, /; SameSite=Strict/);
  assert.doesNotMatch(cookie, /Secure/);
  assert.ok(!cookie.includes(web.token));
  const statusWith = async (more) => {
    const headers = { Authorization: undefined, Cookie: cookie.split(';')[0], ...more };
    return (await web.post('search', { args: ['digits'] }, { headers })).status;
  };
  assert.equal(await statusWith({ Origin: web.origin, 'Sec-Fetch-Site': 'same-origin' }), 200);
  assert.equal(await statusWith({ Origin: web.origin, 'Sec-Fetch-Site': 'same-site' }), 403);
  assert.equal(await statusWith({}), 403);
  assert.equal(await statusWith({ Origin: web.origin, Cookie: `${cookie.split('=')[0]}=${web.token}` }), 401);

  const behindTls = { Host: 'alcove.example', Origin: 'https://alcove.example' };
  assert.match((await web.post('session', {}, { headers: behindTls })).headers['set-cookie'][0], /; Secure/);
});

test('another Host or Origin is refused, even with the token', async () => {
  const { web } = await served();
  const ask = (headers, path = '/api/v1/server') => web.send('GET', path, { headers });
  for (const Host of ['other.example', '127.0.0.1.other.example', 'localhost.other.example', '192.0.2.1']) {
    assertRefused(await ask({ Host }), 403, 'refused', /does not answer to the name/);
    assertRefused(await ask({ Host }, '/'), 403, 'refused');
  }
  for (const Origin of ['http://other.example', 'null', 'http://127.0.0.1:1', `${web.origin}.other.example`]) {
    assertRefused(await ask({ Origin }), 403, 'refused', /another site/);
  }
  for (const Host of ['localhost:7878', '[::1]:7878', 'ALCOVE.example'])
    assert.equal((await ask({ Host })).status, 200);
  const preflight = await web.send('OPTIONS', '/api/v1/find', { headers: { Origin: 'http://other.example' } });
  assert.equal(preflight.headers['access-control-allow-origin'], undefined);
});

test('an operation gives what --json prints, and a mistake gets an error with a code', async () => {
  const { box, web } = await served();
  assert.deepEqual(await web.call('find', { args: ['caf'] }), await box.json(['find', 'caf']));
  assert.deepEqual(await web.call('du', { args: ['disk'] }), await box.json(['du', 'disk']));
  assert.deepEqual(await web.call('dupes', { across: true }), await box.json(['dupes', '--across']));
  const mistyped = await web.post('find', { limt: 1 });
  assertRefused(mistyped, 400, 'usage', /limt/);
  assert.match(mistyped.json.error.remedy, /limit/);
  assertRefused(await web.post('find', { limit: 'many' }), 400, 'usage', /limit/);
  assertRefused(await web.post('find', '{"args": ['), 400, 'usage', /not JSON/);
  assertRefused(await web.post('find', '[]'), 400, 'usage', /object/);
  assertRefused(await web.post('ls', { args: ['nowhere'] }), 404, 'not-found');
  assertRefused(await web.send('GET', '/api/v1/update'), 405, 'usage', /POST/);
});

test('the OpenAPI file and the manual list the same operations, and no other is offered', async () => {
  const { web } = await served();
  const { document, operations } = await openApiOf(web);
  assert.equal(document.openapi, '3.1.0');
  const manual = fs.readFileSync(new URL('../../../docs/web.md', import.meta.url), 'utf8');
  const [table] = /\| operation \|.*?\n\n/s.exec(manual);
  const stated = [...table.matchAll(/^\| `(\w+)` \|/gm)].map(([, name]) => name);
  assert.deepEqual(operations.map(({ operationId }) => operationId).sort(), stated.sort());

  const validators = Object.fromEntries(
    operations.map((each) => [each.operationId, new Ajv({ strict: false }).compile(inputSchemaOf(each))]),
  );
  assert.equal(validators.find({ args: ['a'], limit: 5 }), true);
  assert.equal(validators.find({ limit: 'many' }), false);
  assert.equal(validators.apply({ file: 'x' }), false);

  for (const name of ['add', 'rm', 'mount', 'import', 'export', 'restore', 'readFile', 'duListing', 'constructor']) {
    assertRefused(await web.post(name), 404, 'not-found', /is offered/);
    assertRefused(await web.post('tasks', { operation: name }), 404, 'not-found', /is offered/);
  }
});

test('no operation takes a path of the machine, as an option or as an argument', async () => {
  const { box, web } = await served();
  const { operations } = await openApiOf(web);
  for (const { operationId: name } of operations) {
    for (const option of ['file', 'source', 'output', 'html', 'to', 'mount']) {
      assertRefused(await web.post(name, { [option]: box.path('outside') }), 400, 'usage', /takes no option/);
    }
  }
  // These take words to look for, or nothing at all.
  const takesWords = ['find', 'search', 'searchGames'];
  for (const { operationId: name } of operations.filter((each) => !takesWords.includes(each.operationId))) {
    const folder = box.path('outside');
    for (const args of [[folder], [`${folder}/list.m3u`], ['../outside'], ['disk:../outside'], [folder, 'disk']]) {
      const { status, text } = await web.post(name, { args });
      // `history` follows any path through the scans of a catalog, and finds this one in none.
      if (name === 'history' && text === '[]') continue;
      assert.ok(status >= 400 && status < 500, `${name} ${args} gave ${status} ${text}`);
      assert.doesNotMatch(text, /secret/);
    }
  }
  for (const name of ['../escape', '/tmp/escape', '.', 'a/b', '~', '$HOME']) {
    assertRefused(await web.post('saveSearch', { args: [name, 'digits'] }), 400, 'usage', /can't be the name/);
  }
  assert.deepEqual(fs.readdirSync(box.path('manifests')), ['disk.yaml', 'notes.yaml']);
});

test('while the manifests are missing, neither a saved search nor `add` prunes what they declared', async () => {
  const { box, web } = await served();
  fs.renameSync(box.path('manifests'), box.path('moved'));
  try {
    assertRefused(await web.post('saveSearch', { args: ['digits', 'digits'] }), 404, 'not-found', /are missing/);
    const { code, stderr } = await box.alcove(['add', 'filetype', 'more', 'x', '-f', 'manifests'], { code: 'any' });
    assert.notEqual(code, 0);
    assert.match(stderr, /are missing/);
    assert.ok(!fs.existsSync(box.path('manifests')));
  } finally {
    fs.rmSync(box.path('manifests'), { recursive: true, force: true });
    fs.renameSync(box.path('moved'), box.path('manifests'));
  }
  assert.deepEqual((await web.call('plan')).changes, []);
});

test('an indexed file is served whole or by range, under any name', async () => {
  const { box, web } = await served();
  const digits = fileRoute('Catalog/disk', 'digits.txt');
  const ranges = [
    [undefined, 200, '0123456789'],
    ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
    ['bytes=7-', 206, '789', 'bytes 7-9/10'],
    ['bytes=-2', 206, '89', 'bytes 8-9/10'],
    ['bytes=8-99', 206, '89', 'bytes 8-9/10'],
    ['bytes=0-1,4-5', 200, '0123456789'],
  ];
  for (const [Range, ...expected] of ranges) {
    const { status, text, headers } = await web.send('GET', digits, { headers: { Range } });
    assert.deepEqual([status, text, headers['content-range']].filter(Boolean), expected);
  }
  const beyond = await web.send('GET', digits, { headers: { Range: 'bytes=10-' } });
  assert.deepEqual([beyond.status, beyond.headers['content-range']], [416, 'bytes */10']);
  assert.equal((await web.send('HEAD', digits)).headers['content-length'], '10');
  assert.equal((await web.send('GET', fileRoute('disk', 'empty.txt'))).status, 200);
  assert.equal((await web.send('GET', fileRoute('notes', box.path('notes/note.txt')))).text, 'a note');
  const odd = await web.send('GET', fileRoute('disk', ODD_NAME));
  assert.deepEqual([odd.text, odd.headers['x-injected']], ['odd', undefined]);
  const large = await web.send('GET', fileRoute('disk', 'large.bin'), { headers: { Range: 'bytes=5-1000004' } });
  assert.ok(large.bytes.equals(Buffer.alloc(1_000_000)));
  assertRefused(await web.send('GET', fileRoute('drawer', 'away.txt')), 409, 'disconnected');
});

test('only indexed files are served, and no link leads out', async () => {
  const { box, web } = await served();
  box.write('disk/new.txt', SECRET);
  for (const name of ['swapped.txt', 'swapped', 'pipe.txt']) fs.rmSync(box.path('disk', name), { recursive: true });
  fs.symlinkSync(box.path('outside/secret.txt'), box.path('disk/swapped.txt'));
  fs.symlinkSync(box.path('outside'), box.path('disk/swapped'));
  await box.run('mkfifo', ['disk/pipe.txt']);
  const secret = box.path('outside/secret.txt');
  const unindexed = ['ignored.txt', 'new.txt', '../outside/secret.txt', secret, 'linked/secret.txt'];
  const cases = [
    ...unindexed.map((path) => ['disk', path, 404]),
    ...['link.txt', 'swapped.txt', 'swapped/secret.txt', 'pipe.txt', ''].map((path) => ['disk', path, 403]),
    ['disk', 'digits.txt\0', 400],
    ['notes', secret, 404],
    ['notes', `${box.path('notes')}/../outside/secret.txt`, 404],
    ['notes', box.path('notes/linked/secret.txt'), 403],
  ];
  for (const [index, path, expected] of cases) {
    const { status, text } = await web.send('GET', fileRoute(index, path));
    assert.equal(status, expected, `${index}:${path} gave ${status} ${text}`);
  }
  assertRefused(await web.send('GET', '/api/v1/thumbnail?index=disk&key=../../head'), 400, 'usage');
});

test("HTML and SVG among users' files are served so that they can't run", async () => {
  const { web } = await served();
  const expected = {
    'page.html': ['text/plain; charset=utf-8', 'inline'],
    'drawing.svg': ['image/svg+xml', 'attachment'],
    'page.unknown': ['application/octet-stream', 'attachment'],
  };
  for (const [name, typeAndDisposition] of Object.entries(expected)) {
    const { headers } = await web.send('GET', fileRoute('disk', name));
    assert.deepEqual([headers['content-type'], headers['content-disposition'].split(';')[0]], typeAndDisposition);
    assert.match(headers['content-security-policy'], /^sandbox; default-src 'none'/);
    assert.equal(headers['x-content-type-options'], 'nosniff');
  }
});

test('a body, a search or a result past its limit gets a clear refusal', async (own) => {
  const { web } = await served();
  const body = JSON.stringify({ args: ['a'.repeat(65_536)] });
  assertRefused(await web.post('find', body), 413, 'limit', /larger than 64/);
  assertRefused(await web.post('find', body, { headers: { 'Transfer-Encoding': 'chunked' } }), 413, 'limit');
  assertRefused(await web.post('search', { args: ['a'], limit: 5001 }), 422, 'limit', /5000/);
  assertRefused(await web.post('search', { args: ['a'.repeat(1001)] }), 422, 'limit', /1000/);

  const folder = `${'d'.repeat(250)}/`.repeat(14);
  await storeCatalog(
    own,
    'deep',
    Array.from({ length: 10_000 }, (_, at) => fileEntry(`${folder}${at}`, '')),
  );
  const other = await startServe(own);
  assertRefused(await other.post('find', { args: ['ddd'] }), 422, 'limit', /result is larger than 32/);
  assert.equal((await other.call('find', { args: ['ddd'], limit: 3 })).length, 3);
});

test('a runaway regex costs that request alone', async () => {
  const { web } = await served();
  let hasEnded = false;
  const runaway = web.post('find', { args: ['(a+)+$'], basename: true }).finally(() => (hasEnded = true));
  for (let round = 0; round < 5; round++) {
    assert.equal((await web.call('search', { args: ['digits'] })).results[0].name, 'digits.txt');
  }
  assert.equal(hasEnded, false);
  const { status, json } = await runaway;
  assert.ok(status >= 400, `it gave ${status}`);
  assert.match(json.error.message, /takes too long/);
});

test(
  'downloads past the limit are refused, and a caller who leaves frees a place',
  async () => {
    const { box, web } = await served();
    const large = fileRoute('disk', 'large.bin');
    const paused = await Promise.all(Array.from({ length: 16 }, () => web.open('GET', large)));
    assert.deepEqual(new Set(paused.map(({ statusCode }) => statusCode)), new Set([200]));
    const refused = await web.send('GET', large);
    assertRefused(refused, 429, 'limit', /16 downloads/);
    assert.equal(refused.headers['retry-after'], '1');
    assert.equal((await web.call('search', { args: ['digits'] })).results.length, 1);
    for (const response of paused.slice(1)) response.destroy();
    await box.until(async () => (await web.send('GET', fileRoute('disk', 'digits.txt'))).status === 200);
    assert.equal((await buffer(paused[0])).length, LARGE_SIZE);
  },
  { timeout: 120_000 },
);

test(
  'a dead share costs only the requests that touch it, and calls and tasks at once have limits',
  async (box) => {
    box.write('behind/shared.txt', 'shared');
    const share = box.start('bindfs', ['-f', '-o', 'attr_timeout=0,entry_timeout=0', 'behind', box.mkdir('share')]);
    await box.until(() => box.mounts().length === 1);
    box.declare('Catalog', 'share', { source: box.path('share') });
    await box.alcove(['apply']);
    const [web, impatient] = await Promise.all([
      startServe(box),
      startServe(box, [], { env: { ALCOVE_STALL_TIMEOUT: '1s' } }),
    ]);
    const shared = fileRoute('share', 'shared.txt');
    assert.equal((await web.send('GET', shared)).text, 'shared');

    share.kill('SIGSTOP');
    box.finally(() => share.kill('SIGCONT'));
    const stuck = web.send('GET', shared);
    assertRefused(await impatient.send('GET', shared), 504, 'timeout', /does not answer/);
    assert.equal((await web.call('search', { args: ['shared'] })).results.length, 1);
    assert.equal((await web.call('folder', { args: ['share'] })).entries.length, 1);
    assert.equal((await web.call('disks')).length, 1);

    const task = { operation: 'find', input: { args: ['shared'], existing: true } };
    const started = await Promise.all(Array.from({ length: 5 }, () => web.post('tasks', task)));
    assert.deepEqual(started.map(({ status }) => status).sort(), [202, 202, 202, 202, 429]);
    const [kept, ...others] = started
      .filter(({ status }) => status === 202)
      .map(({ json }) => `/api/v1/tasks/${json.id}`);
    for (const route of others) assert.equal((await web.send('DELETE', route)).json.state, 'cancelled');

    // The one call that is refused is the first to be answered.
    const leave = new AbortController();
    setMaxListeners(0, leave.signal);
    const calls = Array.from({ length: 101 }, () => web.post('find', task.input, { signal: leave.signal }));
    assertRefused(await Promise.race(calls), 429, 'limit', /100 calls/);
    leave.abort();
    await Promise.allSettled(calls);
    await box.until(() => web.call('search', { args: ['shared'] }));

    share.kill('SIGCONT');
    assert.equal((await stuck).text, 'shared');
    const { result } = await box.until(async () => {
      const { json } = await web.send('GET', kept);
      return json.state === 'done' && json;
    });
    assert.equal(result.length, 1);
  },
  { skip: without.programs('bindfs'), timeout: 120_000 },
);

test('a declared server keeps its token private and through a restart, and readOnly refuses every write', async (box) => {
  const { web: other } = await served();
  const writes = (await openApiOf(other)).operations.filter(({ tags }) => tags[0] === 'write');
  assert.deepEqual(writes.map(({ operationId }) => operationId).sort(), WRITES);

  box.declare('Server', 'web', { listen: '127.0.0.1:0', readOnly: true });
  // This catalog holds the data folder, with the token in it.
  box.declare('Catalog', 'all', { source: box.dir });
  const connect = async () => new WebClient((await box.alcove(['serve', '--url'])).stdout.trim());
  const applied = await box.alcove(['apply']);
  const web = await connect();
  for (const operation of WRITES) {
    assertRefused(await web.post(operation), 403, 'refused', /read-only/);
    assertRefused(await web.post('tasks', { operation }), 403, 'refused', /read-only/);
  }
  assert.equal((await web.post('disks', {}, { headers: { Authorization: `Bearer ${other.token}` } })).status, 401);

  const shown = [applied, await web.call('status'), await web.call('resource', { args: ['Server/web'] })];
  assert.ok(!JSON.stringify(shown).includes(web.token));
  const holders = (await box.run('grep', ['-rlF', '-D', 'skip', '--', web.token, '.'])).stdout.trim().split('\n');
  assert.match(holders.join(), /^\.\/data\/tokens\/\w+\.json$/);
  assert.equal(fs.statSync(box.path(holders[0])).mode & 0o077, 0);
  await box.alcove(['update', 'all']);
  const { status, text } = await web.send('GET', fileRoute('all', holders[0].slice(2)));
  assert.ok([403, 404].includes(status), text);

  await box.alcove(['down']);
  await box.alcove(['apply']);
  assert.equal((await connect()).token, web.token);
});

test('a stored token of version 1 still lets in, until --new-token', async (box) => {
  fs.cpSync(new URL('../../formats/fixtures/token-1', import.meta.url), box.path('data/tokens'), { recursive: true });
  const first = await startServe(box);
  assert.equal(first.token, 'frozen-token-of-format-version-1');
  await first.stop();
  const second = await startServe(box, ['--new-token']);
  assert.equal((await second.post('session', {}, { headers: { Authorization: `Bearer ${first.token}` } })).status, 401);
  assert.equal((await second.post('session')).status, 204);
});

test.run();
