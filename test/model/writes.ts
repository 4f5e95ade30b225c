/** What each write does to a state. */
import type { Area } from '../../src/areas/area.js';
import type { Ask } from '../simulation/history.js';
import { managedOutcome } from './managers.js';
import { flagsOf, flawsOf, layersOf } from './resolve.js';
import { isSame, meaningOf, parentsOf, type State, type Step } from './state.js';
import { type Draft, revert, rollBackArea, rollBackStore } from './undoing.js';

export interface Outcome extends Step {
  /** Every code that the write could rightly be refused with. Empty if it must be accepted. */
  refusals: string[];
  drifted?: string[];
}

/** What a write does if it is made when the store is at `revision`. */
export function outcomeOf(ask: Ask, states: State[], revision: number): Outcome {
  const before = states[revision];
  if (ask.manager) return managedOutcome(ask, before, (plain) => outcomeOf(plain, states, revision));
  const draft: Draft = { areas: { ...before.areas }, moves: {} };
  const refusals = edit(draft, ask, states.slice(0, revision + 1));
  if (ask.expectRevision !== undefined && ask.expectRevision !== revision) refusals.push('precondition_failed');
  if (ask.known && before.written[ask.name] !== states[ask.known.revision].written[ask.name]) {
    refusals.push('precondition_failed');
  }

  const { areas, moves } = draft;
  const isKept = (name: string): boolean => !moves[name] && isSame(before.areas[name], areas[name]);
  const changes = Object.keys({ ...before.areas, ...areas })
    .filter((name) => !isKept(name))
    .sort()
    .map((area) => ({ area, action: areas[area] ? (before.areas[area] ? 'update' : 'create') : 'remove' }));
  for (const name in areas) if (isKept(name)) areas[name] = before.areas[name];
  const isExtended = (name: string): boolean => Object.values(areas).some((area) => parentsOf(area).includes(name));
  if (changes.some(({ area, action }) => action === 'remove' && isExtended(area))) refusals.push('area_in_use');
  return { refusals: [...refusals, ...flawsOf(areas)], changes, areas, moves };
}

/** Changes `draft` as asked, and gives the reasons why it could not. */
function edit(draft: Draft, ask: Ask, past: State[]): string[] {
  const { kind, name, area, revision } = ask;
  const { areas } = draft;
  const needed =
    kind === 'apply' ? ask.remove : ['patch', 'remove', 'replace', 'rename', 'flag'].includes(kind) ? [name] : [];
  if (!ask.upsert && needed.some((name) => !areas[name])) return ['area_not_found'];
  if (kind === 'create' && areas[area.area]) return ['area_exists'];

  if (kind === 'create' || kind === 'replace') areas[area.area] = area;
  if (kind === 'remove') delete areas[name];
  if (kind === 'patch') {
    const entries = Object.entries({ ...areas[name].config, ...ask.patch });
    areas[name] = { ...areas[name], config: Object.fromEntries(entries.filter(([, value]) => value !== null)) };
  }
  if (kind === 'apply') {
    for (const area of ask.set) areas[area.area] = area;
    for (const name of ask.remove) delete areas[name];
  }
  if (kind === 'flag') return editFlag(areas, name, ask.flag);
  if (kind === 'rename') return rename(draft, ask, past.at(-1));
  if (kind === 'erase') {
    const holds = ({ config }: Area): boolean => JSON.stringify(Object.values(config)).includes(ask.text);
    return Object.values(areas).some(holds) ? ['still_in_use'] : [];
  }
  if (kind === 'rollback' || kind === 'revert') {
    if (!past[revision] || (kind === 'revert' && revision === 0)) return ['revision_not_found'];
    if (kind === 'revert') return revert(draft, past, revision);
    return name ? rollBackArea(draft, past, revision, name) : rollBackStore(draft, past, revision);
  }
  return [];
}

function rename({ areas, moves }: Draft, { name, to, keepAlias }: Ask, now: State): string[] {
  if (areas[to]) return ['area_exists'];
  for (const child of Object.values(areas).filter((each) => parentsOf(each).includes(name))) {
    areas[child.area] = { ...child, extend: parentsOf(child).map((parent) => (parent === name ? to : parent)) };
  }
  areas[to] = { ...areas[name], area: to };
  moves[to] = now.holder[name];
  if (keepAlias) areas[name] = { area: name, extend: to, config: {}, template: areas[to].template };
  else delete areas[name];
  return [];
}

/** Only the field that is asked for is written. The flag is one that no list has. */
function editFlag(areas: Draft['areas'], name: string, { id, enabled, rollout }: Ask['flag']): string[] {
  const { flags } = meaningOf(areas[name]);
  const inherited = flagsOf(areas, layersOf(areas, name).slice(1))[id];
  const isNew = flags[id] === null || !(flags[id] || inherited);
  if (isNew && rollout === null) return ['invalid_flag'];
  const own = { ...flags[id] };
  if (isNew && rollout !== undefined) own.enabled = true;
  if (enabled !== undefined) own.enabled = enabled;
  if (rollout !== undefined) own.rollout = rollout;
  if (rollout === null && typeof inherited?.rollout !== 'number') delete own.rollout;
  if (inherited && Object.keys(own).length === 0) delete flags[id];
  else flags[id] = own;
  areas[name] = { ...areas[name], flags };
  return [];
}
