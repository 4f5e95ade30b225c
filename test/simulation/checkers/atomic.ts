import { isDeepStrictEqual } from 'node:util';
import { historyOf, nameForRead, pageOf } from '../../model/past.js';
import { configOf } from '../../model/resolve.js';
import { sortedAreas } from '../../model/state.js';
import type { Exchange } from '../history.js';
import { isRead } from '../requests.js';
import { brief, commitsOf, type Evidence, erasingAt, range } from './evidence.js';

/** Every answer is, in whole, what the one revision that it names holds. */
export function* atomic(evidence: Evidence): Iterable<string> {
  const { reads, writes, states, resolvable } = evidence;
  // Serial reports a graph that has no meaning.
  if (!resolvable) return;
  for (const exchange of [...reads, ...writes.filter(({ ask }) => !ask.dryRun)]) {
    const { id, ask, answer } = exchange;
    if (answer.status >= 400) continue;
    // While a text is being erased, one revision can have it and the next its asterisks, which is a difference too.
    if (ask.inherited && erasingAt(evidence, answer).length > 0) continue;
    if (!(answer.revision <= answer.newest) || (isRead(ask) && answer.revision !== (ask.revision ?? answer.revision))) {
      yield `${id} names revision ${answer.revision}, which did not exist or was not the one asked for.`;
      continue;
    }
    const held = answer.status === 304 ? configOf(states[ask.known.revision].areas, ask.name) : answer.body;
    const [given, expected] = compared(evidence, exchange, held).map((value) =>
      blotted(value, erasingAt(evidence, answer)),
    );
    if (!isDeepStrictEqual(given, expected)) {
      yield `${id} gave ${JSON.stringify(given)}, but revision ${answer.revision} has ${JSON.stringify(expected)}.`;
    }
  }
}

function blotted(value: unknown, texts: string[]): unknown {
  if (texts.length === 0 || value === undefined) return value;
  return JSON.parse(JSON.stringify(value), (_, each) => (texts.includes(each) ? '*'.repeat(each.length) : each));
}

function compared(evidence: Evidence, exchange: Required<Exchange>, body): [given: unknown, expected: unknown] {
  const { ask, answer } = exchange;
  const { areas } = evidence.states[answer.revision];
  const summary = ({ revision, author, message, changes }) => [revision, author, message, changes.map(brief)];
  const isOnPage = ({ revision }) => ask.before === undefined || revision < ask.before;
  const name = ask.name ?? ask.area?.area;
  // A name that no area had then is followed back from the newest revision that the instance knew.
  const oneOf = (read: (name: string) => unknown): [unknown, unknown] => {
    const names = range(answer.revision, answer.newest).map((newest) =>
      nameForRead(evidence.states.slice(0, newest + 1), name, answer.revision),
    );
    const possible = [...new Set(names)].filter(Boolean).map(read);
    const texts = erasingAt(evidence, answer);
    return [
      body,
      possible.find((each) => isDeepStrictEqual(blotted(each, texts), blotted(body, texts))) ?? possible[0],
    ];
  };
  switch (ask.kind) {
    case 'definition':
      return ask.revision === undefined ? [body, areas[name]] : oneOf((name) => areas[name]);
    case 'definitions':
      return [body, sortedAreas(areas)];
    case 'list':
      return [body, Object.keys(areas).sort()];
    case 'history':
      return [body.map(summary), evidence.commits.slice(0, answer.revision).filter(isOnPage).map(summary).reverse()];
    case 'areaHistory': {
      const whole = historyOf(evidence.states.slice(0, answer.revision + 1), name, ask.inherited);
      return [body.map(({ revision, formerName = name }) => [revision, formerName]), pageOf(whole, ask)];
    }
    case 'erase':
      return [body.next, undefined];
    case 'apply':
    case 'remove':
    case 'rollback':
    case 'revert':
    case 'rename':
    case 'flag':
      return [body.changes.map(brief), commitsOf(evidence, exchange)[0]?.changes ?? []];
    default:
      if (ask.revision !== undefined) return oneOf((name) => configOf(areas, name));
      return [body, areas[name] && configOf(areas, name)];
  }
}
