import { beforeAll, expect, it } from 'vitest';
import { BLOB_WRITE, ENTRY_WRITE, MARK_WRITE } from '../hazards/stage.js';
import { revisionOf, startCluster, times } from './cluster.js';

let cluster;
let instances;
beforeAll(async () => {
  cluster = await startCluster(0);
  ({ instances } = cluster);
});

it('makes all of 60 simultaneous patches to one area, each as a revision of its own', async () => {
  const { revision } = await instances[0].set({ area: 'busy' });
  const answers = await times(60, (n) => instances[n % 3]('PATCH', '/areas/busy', { [`key${n}`]: n }));
  expect(answers.map(({ status }) => status)).toEqual(Array(60).fill(200));
  expect(answers.map(revisionOf).sort((a, b) => a - b)).toEqual(await times(60, (n) => revision + 1 + n));
  const all = Object.fromEntries(await times(60, (n) => [`key${n}`, n]));
  for (const instance of instances) expect(await instance.read('/areas/busy')).toEqual(all);
});

it('lets through only one of two writes that together would make a cycle', async () => {
  for (let round = 0; round < 6; round++) {
    const names = [`left${round}`, `right${round}`];
    const rivals = [instances[round % 3], instances[(round + 1) % 3]];
    await rivals[0].set(...names.map((area) => ({ area })));

    // Neither entry reaches storage until both writes have been found valid.
    const held = [];
    for (const { proxy } of rivals) {
      proxy.fault = async (call) => {
        if (!ENTRY_WRITE.test(call)) return;
        proxy.fault = () => undefined;
        await new Promise((release) => {
          if (held.push(release) === 2) for (const each of held) each();
        });
      };
    }
    const answers = await times(2, (n) => rivals[n]('PUT', `/areas/${names[n]}`, { extend: names[1 - n] }));
    expect(held).toHaveLength(2);
    expect(answers.map(({ status, body }) => body.code ?? status).sort()).toEqual([200, 'cycle']);
  }
});

it('shows no reader half an apply, be its instance warm or cold', async () => {
  const [writer, ...readers] = instances;
  const parts = ['p0', 'p1', 'p2', 'p3'];
  const applyAll = (n) => writer.set(...parts.map((area) => ({ area, config: { [area]: n } })));
  const whole = (n) => Object.fromEntries(parts.map((area) => [area, n]));
  await applyAll(0);
  const { revision: first } = await writer.set({ area: 'whole', extend: parts });

  let writing = true;
  const watching = readers.map(async (reader) => {
    const answers = [];
    while (writing) answers.push(await reader('GET', '/areas/whole'));
    return answers;
  });
  for (let n = 1; n <= 8; n++) await applyAll(n);
  writing = false;
  const answers = (await Promise.all(watching)).flat();
  for (const answer of answers) expect(answer.body).toEqual(whole(revisionOf(answer) - first));
  expect(new Set(answers.map(revisionOf)).size).toBeGreaterThan(2);

  writer.proxy.fault = (call) => (BLOB_WRITE.test(call) && call.endsWith('/p3.json') ? 'refuse' : undefined);
  await applyAll(9);
  writer.proxy.fault = () => undefined;
  expect(JSON.parse(await cluster.storage.download('p3.json')).config).toEqual({ p3: 8 });
  const cold = await cluster.start();
  expect(await cold.read('/areas/whole')).toEqual(whole(9));
  await cold.process.stop();
});

// This one is last, since it leaves none of the three alive.
it('loses no acknowledged write when writers are killed at each step of a commit', async () => {
  const acknowledged = [];
  const writeUntilKilled = async (instance, step, writer) => {
    let made = 0;
    instance.proxy.fault = async (call) => {
      if (made >= 3 + writer && step.test(call)) await instance.process.stop('SIGKILL');
    };
    for (; ; made++) {
      const message = `kill-${writer}-${made}`;
      const set = ['a', 'b'].map((half) => ({ area: `${message}-${half}` }));
      const answer = await instance('POST', '/apply', { set, message }).catch(() => undefined);
      if (!answer) return;
      expect(answer.status).toBe(200);
      acknowledged.push({ message, revision: answer.body.revision });
    }
  };
  await Promise.all([ENTRY_WRITE, MARK_WRITE, BLOB_WRITE].map((step, n) => writeUntilKilled(instances[n], step, n)));
  for (const { process } of instances) await process.exited;
  expect(instances.map(({ process }) => process.child.signalCode)).toEqual(Array(3).fill('SIGKILL'));
  expect(acknowledged).toHaveLength(3 + 4 + 5);

  const heir = await cluster.start();
  expect(await heir.ok('POST', '/reconcile')).toMatchObject({ changes: [], rejected: [] });
  const history = (await heir.read('/history?limit=20')).filter(({ message }) => message.startsWith('kill-'));
  expect(history).toEqual(expect.arrayContaining(acknowledged.map((write) => expect.objectContaining(write))));
  // The writes in flight may have been made, but only wholly, and once.
  const areas = history.flatMap(({ message }) => [`${message}-a`, `${message}-b`]).sort();
  expect(await heir.read('/areas?prefix=kill-')).toEqual(areas);
  const blobs = (await cluster.storage.blobNames()).filter((name) => name.startsWith('kill-'));
  expect(blobs).toEqual(areas.map((area) => `${area}.json`));
});
