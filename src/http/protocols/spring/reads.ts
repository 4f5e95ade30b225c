import { hash } from 'node:crypto';
import type { Area } from '../../../areas/area.js';
import type { Layer } from '../../../areas/merge.js';
import { resolveArea } from '../../../areas/resolve.js';
import { LIMITS, MIB } from '../../../base/limits.js';
import type { Pause } from '../../../base/pause.js';
import { Problem, quote } from '../../../base/problem.js';
import { Cache } from '../../../store/cache.js';
import type { Rights } from '../../../store/caller.js';
import type { Snapshot } from '../../../store/journal/snapshot.js';
import { pacer } from '../../../store/pace.js';
import { resolvesTooLarge } from '../../../store/planning/size.js';
import { unknownWhileStale } from '../../../store/reading/tracker.js';
import { requireRead } from '../../access/rights.js';
import { warmView } from '../../area-view.js';
import { type ApiResponse, type Context, type Handler, headersFor, JSON_TYPE } from '../../exchange.js';
import { integerParam, namesParam } from '../../query.js';
import { type Named, sourceText, springAreas, springProperties } from './properties.js';

/** Spring Cloud Config's read protocol. */
export const getSpringConfig: Handler = (context) => {
  // Only a request that was allowed can be in the cache, and only for the same rights, so nothing is checked again.
  const view = warmView(context);
  const body = view && context.store.resolver.cachedTextAt(view.snapshot, keyOf(context));
  return body ? { status: 200, headers: headersFor(JSON_TYPE, view), body } : anyAnswer(context);
};

const digests = new WeakMap<Rights, string>();

/** The rights decide which areas and values an answer has, and their name is in the warning of what it left out. */
function keyOf({ request, rights }: Context): string {
  let digest = digests.get(rights);
  if (digest === undefined) {
    digest = hash('sha256', JSON.stringify([rights.name, rights.patterns]), 'base64url');
    digests.set(rights, digest);
  }
  // Not the URL, which a host may have tidied after it took the parameters.
  return digest + JSON.stringify(request.params);
}

async function anyAnswer(context: Context): Promise<ApiResponse> {
  const { request, store, log } = context;
  const apps = namesParam(request);
  const profiles = profilesOf(request.params.profiles ?? '', apps.length);
  for (const app of apps) requireSomeRight(context, app, profiles);
  const label = request.params.label || null;
  const revision = revisionOf(label);
  const view = await store.view(log, { revision, minRevision: integerParam(request, 'minRevision') });
  const { snapshot } = view;
  const former = revision === undefined ? undefined : await formerAreas(context, snapshot, apps, profiles);
  const names = usable(context, snapshot, former ?? springAreas(apps, profiles, snapshot.rows()));
  // An app would start on an empty answer, so in an outage it is better told to try again.
  const hasMore = (app: string): boolean => isDefault(profiles) && hasProfile(context, snapshot, app);
  if (names.length === 0 && view.staleSeconds !== undefined && !apps.every(hasMore))
    throw unknownWhileStale(apps.join(','));

  const past = revision !== undefined;
  const body = await store.resolver.textAt(snapshot, keyOf(context) + (former ?? ''), { past }, async () => {
    const name = apps.join(',');
    const pause = pacer(store.clock);
    const build = async (): Promise<string> =>
      sourceText(await propertiesOf(context, snapshot, names, past, pause), pause);
    const source = await store.resolver.withRoomFor(snapshot, names, build, past);
    if (Buffer.byteLength(source) > LIMITS.resolvedBytes) throw resolvesTooLarge(name);
    const about = JSON.stringify({ name, profiles, label, version: String(snapshot.revision) }).slice(0, -1);
    // Always one source: with several, a longer list's tail shows through, and with none, some clients throw.
    const sources = `[{"name":${JSON.stringify(`${name}-${profiles.join(',')}`)},"source":${source}}]`;
    return `${about},"propertySources":${sources}}`;
  });
  return { status: 200, headers: headersFor(JSON_TYPE, view), body };
}

/** If some app had no area under its name at a past revision: the areas to look for, with that app's as they were called. */
async function formerAreas(
  { store, rights }: Context,
  then: Snapshot,
  apps: readonly string[],
  profiles: readonly string[],
): Promise<string[] | undefined> {
  const isOf = (app: string, name: string): boolean => name === app || name.startsWith(`${app}-`);
  const newer = apps.filter((app) => !then.rows().some(({ name }) => isOf(app, name) && rights.canRead(name)));
  if (newer.length === 0) return undefined;
  const { traceBack } = await import('../../../store/journal/renames.js');
  const now = store.tracker.snapshot;
  const isNewer = (name: string): boolean => newer.some((app) => isOf(app, name)) && rights.canRead(name);
  const names = new Set<string>();
  for (const name of springAreas(apps, profiles, [...then.rows(), ...now.rows().filter((row) => isNewer(row.name))])) {
    const trace = isNewer(name) ? await traceBack(store.journal, name, [then.revision, now], rights) : undefined;
    if (!trace?.ended) names.add(trace?.place ?? name);
  }
  return [...names];
}

function profilesOf(text: string, apps: number): string[] {
  const profiles = text
    .normalize('NFC')
    .split(',')
    .map((profile) => profile.trim())
    .filter((profile) => profile !== '');
  if (apps * profiles.length > LIMITS.layers) {
    throw new Problem('too_many_layers', `Apps times profiles is past the limit of ${LIMITS.layers}. Ask for fewer.`);
  }
  return profiles.length > 0 ? profiles : ['default'];
}

function revisionOf(label: string | null): number | undefined {
  if (label === null || label === 'main' || label === 'master') return undefined;
  if (/^\d{1,15}$/.test(label)) return Number(label);
  throw new Problem(
    'revision_not_found',
    `There is no label ${quote(label)}. Use a revision number, or "main" for the latest.`,
  );
}

/** Spring Boot asks for this profile before it asks for the active ones, and stops if either request fails. */
function isDefault(profiles: readonly string[]): boolean {
  return profiles.length === 1 && profiles[0] === 'default';
}

function hasProfile({ rights }: Context, snapshot: Snapshot, app: string): boolean {
  return snapshot.rows().some(({ name }) => name.startsWith(`${app}-`) && rights.canRead(name));
}

/** Judged by the grant alone, so that the refusal says nothing of what exists. */
function requireSomeRight({ rights }: Context, app: string, profiles: readonly string[]): void {
  if (isDefault(profiles) && rights.canReadSome(`${app}-`)) return;
  if (!profiles.some((profile) => rights.canRead(`${app}-${profile}`))) requireRead(rights, app);
}

const warned = new Cache<true>(MIB);

/** To the caller, an area that it may not read is one that does not exist. The log tells them apart, once. */
function usable({ rights, log }: Context, snapshot: Snapshot, candidates: readonly string[]): string[] {
  const existing = candidates.filter((name) => snapshot.row(name));
  const barred = existing.filter((name) => !rights.canRead(name));
  const warning = `/spring left out ${barred.join(', ')}, which ${rights.name} may not read.`;
  if (barred.length > 0 && !warned.get(snapshot.store + warning)) {
    warned.set(snapshot.store + warning, true, 0);
    log('warn', warning);
  }
  return existing.filter((name) => rights.canRead(name));
}

async function propertiesOf(
  context: Context,
  snapshot: Snapshot,
  names: string[],
  past: boolean,
  pause: Pause,
): Promise<Named[]> {
  const {
    store: { resolver, mode },
    rights,
  } = context;
  const stages = (): Promise<typeof import('./stages.js')> => import('./stages.js');
  const listed = (): Promise<Area[]> => resolver.layers(snapshot, names, { past, rights, flat: true });
  if (mode === 'deep') {
    const layers = await listed();
    const top = layers.some(({ flags }) => flags) ? await (await stages()).flagLayer(layers, mode, pause) : [];
    const served = await springProperties([...top, ...layers], pause);
    if (!layers.some(({ expand }) => expand)) return served;
    return (await stages()).expandProperties(served, layers, top.length, pause);
  }
  // The classic merge is for an area and its parents. Between Spring's files it would drop whole sections.
  const resolved: Layer[] = [];
  let hasFlags = false;
  for (const name of names) {
    const layers = await resolver.layers(snapshot, [name], { past });
    hasFlags ||= layers.some(({ flags }) => flags);
    // Flags come from the top layer alone, or one that a higher area drops could show through.
    const withoutFlags = layers.map(({ flags: _, ...layer }) => layer);
    resolved.push({ config: await resolveArea(withoutFlags, mode, pause) });
  }
  const top = hasFlags ? await (await stages()).flagLayer(await listed(), mode, pause) : [];
  return springProperties([...top, ...resolved], pause);
}
