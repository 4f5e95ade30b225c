import { Problem, quote } from '../../base/problem.js';
import { type Page, readAreaHistory, readHistory } from '../../store/journal/history.js';
import { type ApiRequest, type Handler, json } from '../exchange.js';
import { flagParam, integerParam, nameParam, requestedView } from '../query.js';
import { marked } from './marked.js';

const PAGE = 50;
const MAX_PAGE = 1000;

function pageOf(request: ApiRequest): Page {
  const limit = integerParam(request, 'limit', 1, MAX_PAGE) ?? PAGE;
  return { limit, before: integerParam(request, 'before'), after: integerParam(request, 'after') ?? 0 };
}

export const getHistory: Handler = async (context) => {
  const { request, store, rights } = context;
  const view = await requestedView(context);
  return json(await readHistory(store.journal, view.snapshot, rights, pageOf(request)), view);
};

export const getAreaHistory: Handler = async (context) => {
  const { request, store, rights } = context;
  const name = nameParam(request);
  const asked = await requestedView(context);
  // A removed area keeps its history.
  const view = asked.snapshot.slot(name) ? asked : await store.uploads.require(asked, [name], context);
  const page = pageOf(request);
  if (!flagParam(request, 'inherited'))
    return json(await readAreaHistory(store.journal, view.snapshot, name, rights, page), view);

  const { inheritedHistory } = await import('../../store/reading/inherited-history.js');
  const { entries, nextBefore } = await store.scan(() => inheritedHistory(store, view.snapshot, name, rights, page));
  const response = marked(json(entries, view));
  if (nextBefore !== undefined) response.headers['concentrate-next-before'] = String(nextBefore);
  return response;
};

export const getRevision: Handler = async ({ request, store, rights, log }) => {
  const text = request.params.revision ?? '';
  if (!/^\d{1,15}$/.test(text)) {
    throw new Problem('revision_not_found', `${quote(text)} is not a revision. Use a whole number, such as 12.`);
  }
  const revision = Number(text);
  const [view, { revisionDetails }] = await Promise.all([
    store.view(log, { revision }),
    import('../../store/reading/revision-details.js'),
  ]);
  return marked(json(await store.scan(() => revisionDetails(store, view.snapshot, revision, rights)), view));
};
