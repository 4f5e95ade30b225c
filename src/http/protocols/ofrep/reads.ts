/** OpenFeature's Remote Evaluation Protocol. */
import { flagFault } from '../../../areas/flags/check-flag.js';
import { flagsOf } from '../../../areas/flags/list.js';
import { Problem, quote } from '../../../base/problem.js';
import { spellOut } from '../../../formats/render/spell-out.js';
import { answerEtag } from '../../../store/journal/etag.js';
import { pacer } from '../../../store/pace.js';
import type { Rendering } from '../../../store/reading/resolver.js';
import { conditional, viewOfAreas } from '../../area-view.js';
import { type ApiRequest, type ApiResponse, type Context, JSON_TYPE, json } from '../../exchange.js';
import { Routine } from '../../problems.js';
import { integerParam, nameParam, soughtName } from '../../query.js';
import { readUser } from './context.js';
import { type CheckedFlag, evaluate } from './evaluate.js';

/** A line of JSON for each flag, or for the one with this id, so that a request parses no more than it evaluates. */
function flagLines(id: string): Rendering {
  return {
    key: `flags,${id}`,
    async render(config, pause) {
      const flags = flagsOf(config).filter((flag) => id === '' || flag.id === id);
      return { text: await spellOut(flags, pause, (flag) => JSON.stringify({ flag, fault: flagFault(flag) }), '\n') };
    },
  };
}

/** For a provider that drops the path of its base address. A header carries only ASCII, so it may be percent-encoded. */
function areaHeader({ headers }: ApiRequest): string {
  const text = headers.get('concentrate-area');
  const invalid = (cause: string): Problem => new Problem('invalid_request', `The header Concentrate-Area ${cause}.`);
  if (!text) throw invalid('is missing. Name the area in it, or call /areas/{name}/ofrep/v1/evaluate/flags');
  if (text.includes(',')) throw invalid('must name one area, once');
  let name: string;
  try {
    name = decodeURIComponent(text);
  } catch {
    throw invalid('is not valid percent-encoded UTF-8. Encode the name again');
  }
  return soughtName(name);
}

export async function evaluateFlags(context: Context): Promise<ApiResponse> {
  const { request, store } = context;
  const id = request.params.key ?? '';
  const name = request.params.name === undefined ? areaHeader(request) : nameParam(request);
  const revision = integerParam(request, 'revision');
  const { view, names } = await viewOfAreas(context, [name], revision);
  const { body } = await store.resolver.answer(view.snapshot, names, flagLines(id), { past: revision !== undefined });
  // Read last, so that a wait for storage holds no share of the memory for bodies.
  const user = await readUser(context);

  const flags = await store.resolver.roomToParse.run(body.length, async () => {
    const pause = pacer(store.clock);
    const results = [];
    for (const line of body.length === 0 ? [] : new TextDecoder().decode(body).split('\n')) {
      await pause();
      results.push(await evaluate(JSON.parse(line) as CheckedFlag, user));
    }
    return results;
  });
  if (id === '') {
    // The ETag is of the results, since a provider keeps it when its context changes.
    const bytes = Buffer.from(JSON.stringify({ flags }));
    const answer = { body: bytes, etag: answerEtag(undefined, bytes) };
    return conditional(answer, JSON_TYPE, view, request.headers.get('if-none-match'));
  }

  const [result] = flags;
  if (!result) throw new Routine('not_found', `${name} has no flag ${quote(id)}. Check its spelling and case.`);
  if (!('errorCode' in result)) return json(result, view);
  const Kind = result.errorCode === 'GENERAL' ? Problem : Routine;
  throw new Kind('invalid_request', result.errorDetails, { errorCode: result.errorCode });
}
