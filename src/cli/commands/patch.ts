import type { Area } from '../../areas/area.js';
import { promotionWarnings, withValue } from '../../areas/edit.js';
import { inFullForm } from '../../areas/flags/by-id.js';
import { FLAGS_KEYS, flagsOf, isFlag, isInFlag, withList } from '../../areas/flags/list.js';
import { explainedFlags } from '../../areas/flags/promote.js';
import { merge } from '../../areas/merge.js';
import { markedWhole } from '../../areas/secrets/derived.js';
import type { Json, JsonObject } from '../../base/json.js';
import { follow, fromPointer, mergedPart, toPointer } from '../../base/pointer.js';
import { quote } from '../../base/problem.js';
import { promotion } from '../../client/promotion.js';
import { locate } from '../../loader/keys.js';
import { parseValue } from '../../loader/sources/flat-values.js';
import { command } from '../command.js';
import { connect, warnIfStale } from '../connect.js';
import * as flag from '../flags.js';
import { pathFor } from '../key-paths.js';
import { commitPlan } from '../plan/commit-plan.js';
import { editAtOnce, editing } from '../plan/edit-area.js';

export const patch = command({
  usage: 'patch <name> [key=value...]',
  summary: "Set or remove keys of an area's own config.",
  flags: {
    remove: flag.repeated('--remove <key>', 'a key to take out; may be repeated'),
    string: flag.toggle('--string', 'keep every value as text, even one that looks like a number or JSON'),
    ...flag.WRITE,
  },
  examples: ['patch orders-prod db.pool=30 -m "Black Friday"', 'patch orders-prod --remove db.pool'],
  async run(context, name, ...assignments) {
    const { remove = [], string } = context.flags;
    if (assignments.length + remove.length === 0) {
      throw new Error(`Say what to change, as in: patch ${name} db.pool=20, or: patch ${name} --remove db.pool`);
    }
    const values = assignments.map((text, at): [string, Json] => {
      const equals = text.indexOf('=');
      // The text is not repeated, since it may be a secret that a space has cut from its key.
      if (equals < 1) throw new Error(`Change ${at + 1} is not KEY=VALUE. Write it as db.pool=20, with no spaces.`);
      const value = text.slice(equals + 1);
      return [text.slice(0, equals), string ? value : (parseValue(value) as Json)];
    });
    const client = connect(context);
    let warnings: string[] = [];
    await editAtOnce(context, client, name, async (stored, resolved, revision) => {
      // Later items first, so that each index means the item that it meant when it was typed.
      const pointers = new Set(remove.map((key) => toPointer(ownPath(stored, resolved, key))));
      const removed = [...pointers].sort((a, b) => b.localeCompare(a, 'en', { numeric: true })).map(fromPointer);
      let area = removed.reduce((area, path) => withValue(area, resolved, path, undefined), stored);
      const paths: string[][] = [];
      for (const [key, value] of values) {
        const path = pathFor(merge(resolved, area.config), key);
        paths.push(path);
        area = withValue(area, resolved, path, value);
      }
      const copied = paths.flatMap((path) => {
        const list = mergedPart(resolved, path);
        return list.length < path.length && follow(stored.config, list) === undefined ? [list] : [];
      });
      const explained = copied.length > 0 ? (await client.explain(name, { revision })).values : [];
      warnings = [
        ...promotionWarnings(explained, copied, 'an ancestor', name).map(({ message }) => message),
        ...paths.flatMap((path) => takenForFlag(name, resolved, path)),
      ];
      return area;
    });
    for (const warning of new Set(warnings)) context.terminal.warn(warning);
  },
});

/** Plans name a flag as `flags/ID`, but to `patch` that is a key like any other. */
function takenForFlag(area: string, resolved: JsonObject, [first, id]: string[]): string[] {
  if (first !== 'flags' || !flagsOf(resolved).some((each) => each.id === id)) return [];
  return [`This sets a key in the config, and leaves the flag ${id} as it is. Use: concentrate flag ${area} ${id}`];
}

function ownPath({ area, config }: Area, resolved: JsonObject, key: string): string[] {
  const path = locate(config, key);
  if (follow(config, path) !== undefined) return path;
  const inherited = locate(resolved, key);
  if (follow(resolved, inherited) === undefined) throw new Error(`${area} has no key ${quote(key)} to remove.`);
  const pointer = toPointer(inherited);
  throw new Error(`${area} only inherits ${pointer}. Remove it where it is set, or list it in the area's "unset".`);
}

export const promote = command({
  usage: 'promote <from> <to> <key...>',
  summary: "Write one area's resolved values into another's own config.",
  flags: flag.ASKED_WRITE,
  examples: ['promote orders-staging orders-prod timeoutMs cache'],
  async run(context, from, to, ...keys) {
    const client = connect(context);
    const answer = await client.get(from).answer();
    const source = warnIfStale(context, answer);
    const { values } = await client.explain(from, { revision: answer.revision });
    const byId = withList({}, explainedFlags(values));
    const paths = keys.map((key) => promotedPath(source, byId, key));
    const missing = keys.filter((_, at) => !paths[at]);
    if (missing.length > 0) throw new Error(`${from} has no value at ${missing.map(quote).join(', ')}.`);

    const { edit, warnings } = promotion(client, { area: from, values }, source, paths as string[][]);
    const plannable = editing(client, to, edit);
    const message = context.flags.message ?? `Promote ${keys.join(', ')} from ${from}`.slice(0, 200);
    const sources = context.serviceMarks
      ? values.filter(({ secrets }) => secrets)
      : values.filter(({ expandedFrom }) => expandedFrom !== undefined).map(markedWhole);
    await commitPlan({ ...context, flags: { ...context.flags, message } }, { ...plannable, warnings, sources });
  },
});

/** A flag is named by its id, as in `flags.beta.enabled`, or by its place in the list. */
function promotedPath(source: JsonObject, byId: JsonObject, key: string): string[] | undefined {
  const path = locate(source, key);
  const byPlace = isInFlag(toPointer(path));
  if (!byPlace && follow(source, path) !== undefined) return path;
  const listed = byPlace ? (follow(source, path.slice(0, 3)) as Json | undefined) : undefined;
  const inFlag = isFlag(listed) ? path.with(2, listed.id) : locate(byId, inFullForm(key));
  return inFlag.length > FLAGS_KEYS.length && follow(byId, inFlag) !== undefined ? inFlag : undefined;
}
