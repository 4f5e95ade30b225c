import { isDeepStrictEqual } from 'node:util';
import { nameForRead } from '../../model/past.js';
import { configOf } from '../../model/resolve.js';
import type { Exchange } from '../history.js';
import { type Evidence, range } from './evidence.js';

/** A change needs a check to find it, one to see that it is the last, and perhaps one under way: three round trips. */
const HOPS_TO_NOTICE = 6;
/** Waiters are served by a check this often at most, whatever the setting. */
const MIN_INTERVAL_MS = 100;

/** A read is as new as its instance's earlier answers, as `minRevision`, and, unless marked stale, as the setting. */
export function* fresh(evidence: Evidence): Iterable<string> {
  for (const read of evidence.reads) {
    const { id, ask, start, answer } = read;
    const code = answer.body?.code;
    if (code === 'revision_ahead' || code === 'revision_not_found') {
      if ((ask.minRevision ?? ask.revision) <= start.newest) yield `${id} was told that a revision did not exist yet.`;
    } else if (code === 'area_not_found') {
      const known = range(Math.max(ask.revision ?? 0, oldestAllowed(evidence, read)), answer.newest);
      const isFound = (newest: number): unknown => {
        const past = evidence.states.slice(0, newest + 1);
        if (ask.kind === 'areaHistory') return past[newest].written[ask.name];
        return nameForRead(past, ask.name, ask.revision ?? newest);
      };
      if (known.every(isFound)) {
        yield `${id} was told that ${ask.name} does not exist, though it did.`;
      }
    } else if (answer.status < 400 && ask.revision === undefined) {
      const oldest = oldestAllowed(evidence, read);
      if (answer.revision < oldest) yield `${id} gave revision ${answer.revision}, not ${oldest} or later.`;
      if (ask.wait && ask.known && evidence.resolvable) yield* badWait(evidence, read);
    }
  }
}

function oldestAllowed(evidence: Evidence, { instance, ask, start, answer }: Required<Exchange>): number {
  const { commits, reads, writes, scenario } = evidence;
  const earlier = [...reads, ...writes].filter(
    (other) => other.instance === instance && other.answer.tick < start.tick,
  );
  const due = answer.stale ? 0 : commits.filter(({ at }) => at < start.at - scenario.maxStaleMs).length;
  return Math.max(due, ask.minRevision ?? 0, ...earlier.map(({ answer }) => answer.revision ?? 0));
}

function* badWait({ commits, states, scenario }: Evidence, read: Required<Exchange>): Iterable<string> {
  const { id, ask, start, answer, phase } = read;
  if (answer.status === 304 && answer.at < start.at + ask.wait * 1000 - 1) yield `${id} stopped waiting early.`;
  if (phase !== 'calm') return;
  const known = configOf(states[ask.known.revision].areas, ask.name);
  const change = commits
    .slice(ask.known.revision, answer.newest)
    .find(({ revision }) => !isDeepStrictEqual(configOf(states[revision].areas, ask.name), known));
  const allowed = Math.max(scenario.maxStaleMs, MIN_INTERVAL_MS) + HOPS_TO_NOTICE * scenario.latencyMs;
  if (change && answer.at - Math.max(change.at, start.at) > allowed) {
    yield `${id} heard of revision ${change.revision} after ${Math.round(answer.at - change.at)} ms.`;
  }
}
