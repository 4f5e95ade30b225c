import { layersOf } from '../../model/resolve.js';
import type { Exchange, History } from '../history.js';
import type { Evidence } from './evidence.js';

const WARM_MS = 2000;
const REFUSAL_MS = 10_000;
/** Once an instance knows of an outage, a warm read waits no longer than this. */
const KNOWN_OUTAGE_MS = 300;

/** Every request is answered. In an outage, warm reads go on and say so, and the rest is refused in good time. */
export function* available(evidence: Evidence): Iterable<string> {
  const { exchanges, stopped, outages, faults } = evidence;
  const untroubled = outages.length === 0 && Object.keys(faults).length === 0;
  for (const exchange of exchanges) {
    const { id, instance, phase, answer } = exchange;
    if (!answer) {
      if (!stopped.includes(instance)) yield `${id} was never answered.`;
    } else if (answer.status >= 500 && answer.status !== 503) {
      yield `${id} got ${answer.status} ${answer.body.code}.`;
    } else if ((phase === 'calm' || untroubled) && (answer.status === 503 || answer.stale)) {
      yield `${id} was refused or marked stale, though storage was well.`;
    } else {
      for (const outage of outages) yield* inOutage(evidence, exchange, outage);
    }
  }
}

function* inOutage(evidence: Evidence, exchange: Required<Exchange>, outage: History['outages'][number]) {
  const { id, instance, ask, start, answer } = exchange;
  const waited = Math.min(answer.at, outage.until) - Math.max(start.at + (ask.wait ?? 0) * 1000, outage.from);
  if (waited > REFUSAL_MS) yield `${id} waited ${Math.round(waited)} ms in an outage.`;
  if (start.at < outage.from || start.at > outage.until || !evidence.reads.includes(exchange)) return;

  if (isWarm(evidence, exchange)) {
    const known = evidence.reads.some(
      (other) =>
        other.instance === instance &&
        other.answer.stale &&
        other.start.at > outage.from &&
        other.answer.tick < start.tick,
    );
    if (answer.status !== 200) yield `${id}, a warm read, got ${answer.status} in an outage.`;
    if (waited > (known ? KNOWN_OUTAGE_MS : WARM_MS)) yield `${id}, a warm read, took ${Math.round(waited)} ms.`;
  }
  const outOfDate = start.at > outage.from + evidence.scenario.maxStaleMs && answer.at < outage.until;
  if (!outOfDate || ask.revision !== undefined) return;
  if (answer.status === 404) yield `${id} got a 404 in an outage.`;
  if (answer.status < 400 && !answer.stale) yield `${id} was not marked stale in an outage.`;
}

/** A plain read of an area that this instance has served before, and none of whose layers was written since. */
function isWarm({ reads, states, commits, scenario, resolvable }: Evidence, read: Required<Exchange>): boolean {
  const isPlain = ({ ask }: Exchange): boolean =>
    ask.kind === 'read' && (ask.revision ?? ask.minRevision ?? ask.wait) === undefined;
  if (scenario.tinyCache || !resolvable || !isPlain(read)) return false;
  const { name } = read.ask;
  const last = reads.findLast(
    (other) =>
      other.instance === read.instance &&
      other.ask.name === name &&
      isPlain(other) &&
      other.answer.status === 200 &&
      other.answer.tick < read.start.tick,
  );
  // An erasure empties the cache.
  if (
    commits
      .slice(Math.max(0, (last?.answer.revision ?? 0) - 1), read.answer.newest)
      .some(({ changes }) => changes.length === 0)
  )
    return false;
  const then = states[last?.answer.revision];
  const { written } = states[read.answer.newest];
  return Boolean(then?.areas[name]) && layersOf(then.areas, name).every((layer) => written[layer] <= then.revision);
}
