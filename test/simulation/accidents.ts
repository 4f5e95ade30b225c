/** An operator's slips: blobs deleted in bulk, and a journal deleted or put back to an older state. */
import type { Ask } from './history.js';
import { RESIDENTS, type Workload } from './workload.js';
import type { World } from './world.js';

/** By then every request has been answered, and every late call has landed. */
export const SETTLE_MS = 120_000;

/**
 * Deletes all or most of the blobs. docs/evaluating.md leaves out the case in which a write under way creates most of
 * the store, so that only a few blobs are then missing. In a store that could come to that, this waits for a lull.
 */
export async function deleteInBulk(world: World): Promise<void> {
  const { chance, storage, history, timeline } = world;
  const movedIn = history.commits.find(({ changes }) => changes.some(({ area }) => RESIDENTS.includes(area)))?.revision;
  const isRollback = ({ ask }) => ['rollback', 'revert'].includes(ask.kind) && !ask.name && ask.revision <= movedIn;
  const residents = (await storage.areas.list()).filter(({ name }) => RESIDENTS.includes(name));
  const isSettled = async () => (await storage.journal.readMark())?.revision === world.newest;
  const isOld = timeline.now - history.commits[movedIn - 1]?.at > SETTLE_MS / 2;
  const isLarge = isOld && residents.length === RESIDENTS.length && !history.exchanges.some(isRollback);
  if (!isLarge) await timeline.sleep(SETTLE_MS);
  if (!(await isSettled()) && !(isLarge && world.newest > movedIn)) return;

  const blobs = await storage.areas.list();
  const spared = isLarge ? chance.some(blobs, chance.pick([0, 0, 5])) : [];
  const gone = blobs.filter((blob) => !spared.includes(blob));
  // The only area of a store is removed by deleting its blob.
  if (!isLarge && Object.keys(world.areas()).length < 2) return;
  await storage.areas.write(
    gone.map(({ name, version }) => ({ name, replaces: version })),
    0,
  );
  history.bulkDeletions.push({ at: timeline.now, names: gone.map(({ name }) => name) });
}

/** Replaces the journal under instances that are at different revisions, and may then put it back. */
export async function loseJournal(world: World, workload: Workload): Promise<void> {
  const { chance, scenario, storage, history, timeline, instances } = world;
  const put = (): Ask => {
    const name = chance.pick([...scenario.names, 'z']);
    return { kind: 'replace', name, area: workload.plainArea(name), upsert: true };
  };
  for (const instance of chance.some(instances, 3)) await world.send(instance, put());

  const original = storage.journal;
  const kept = scenario.journalAccident === 'deleted' ? 0 : Math.max(1, world.newest - chance.integer(1, 5));
  storage.journal = world.service.memoryProvider().journal;
  for (const [revision, , hint] of world.entries.slice(0, kept)) {
    await storage.journal.create(revision, (await original.readWhole(revision)).bytes, hint);
  }
  if (kept > 0) await storage.journal.writeMark(kept, undefined);
  // The checkpoint has documents of revisions whose numbers will now be given out again.
  if (kept > 0) storage.journal.checkpoint = original.checkpoint;
  const aftermath = { at: timeline.now, kept, exchanges: [], commits: [] };
  history.aftermath = aftermath;
  world.record = aftermath;

  if (chance.happens(0.6)) instances.push(world.start());
  for (let n = 0; n < 16; n++) {
    await timeline.sleep(chance.between(0, chance.pick([50, 400, 6000])));
    const read = { kind: 'read', name: chance.pick(scenario.names) };
    world.send(chance.pick(instances), chance.pick([read, read, read, put(), put(), { kind: 'reconcile' }]));
  }
  await timeline.sleep(SETTLE_MS);
  if (aftermath.commits.length > 0) return;

  storage.journal = original;
  world.record = { exchanges: [], commits: [] };
  const old = instances.filter(({ number }) => history.exchanges.some(({ instance }) => instance === number));
  for (const instance of old) {
    await world.send(instance, { kind: 'list' });
    await world.send(instance, { kind: 'patch', name: 'z', patch: { back: instance.number } });
  }
  aftermath.returned = world.record.exchanges;
}
