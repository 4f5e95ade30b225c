import { isDeepStrictEqual } from 'node:util';
import { sortedAreas } from '../../model/state.js';
import { outcomeOf } from '../../model/writes.js';
import { commitsOf, type Evidence } from './evidence.js';

/** An acknowledged write is never lost. Any other happened at most once, and not at all if its caller was told so. */
export function* durable(evidence: Evidence): Iterable<string> {
  const { exchanges, writes, reads, commits, states } = evidence;
  for (const exchange of exchanges) {
    const { id, ask, answer } = exchange;
    const made = commitsOf(evidence, exchange).length;
    const denied = answer && answer.status !== 200 && answer.body?.written !== 'unknown';
    if (made > 1) yield `${id} took effect ${made} times.`;
    if (made > 0 && ask.dryRun) yield `${id} was a dry run, and took effect.`;
    if (made > 0 && denied) yield `${id} was told with a ${answer.status} that nothing was written, and took effect.`;
  }

  for (const write of writes.filter(({ ask, answer }) => answer.status === 200 && !ask.dryRun)) {
    const { id, ask, answer } = write;
    const [commit] = commitsOf(evidence, write);
    if (!commit) {
      const needless = states[answer.revision] && outcomeOf(ask, states, answer.revision).changes.length === 0;
      if (!needless) yield `${id} was acknowledged, and is not in the journal.`;
    } else if (commit.revision !== answer.revision || commit.at > answer.at) {
      yield `${id} was acknowledged as revision ${answer.revision}, which it had not made.`;
    } else if (commits.findLast(({ revision }) => revision === commit.revision) !== commit) {
      yield `${id} was acknowledged, and its entry was then overwritten.`;
    }
  }

  for (const { id, ask, answer, phase } of reads) {
    const lost = () => !isDeepStrictEqual(answer.body, sortedAreas(states[answer.newest].areas));
    if (phase === 'calm' && ask.kind === 'definitions' && ask.revision === undefined && lost()) {
      yield `${id}, when all was over, did not give what had been committed.`;
    }
  }
}
