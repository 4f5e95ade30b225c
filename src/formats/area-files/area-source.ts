/** An area inside the file that holds it: finding the line of a key, and bringing the text up to date. */
import { findNodeAtLocation, parseTree } from 'jsonc-parser';
import { isMap, isScalar, isSeq, type ParsedNode } from 'yaml';
import { type Area, sameArea } from '../../areas/area.js';
import { isObject, type Json, type JsonObject, jsonEqual, setOwn } from '../../base/json.js';
import { editJson } from '../edit/json.js';
import { editYaml, withoutDocuments, yamlRoots } from '../edit/yaml.js';
import type { ParsedPair } from '../edit/yaml-layout.js';
import { parseDocuments } from '../parse/parse.js';
import { lineEndsIn, type Path } from '../source-text.js';
import { isAreaMap } from './area-files.js';
import type { AreaFile } from './read-areas.js';

/** The place of each of the file's areas, in their order: the document's index, and then an index or key, if any. */
function placesIn(documents: Json[]): Path[] {
  return documents.flatMap((document, index): Path[] => {
    if (Array.isArray(document)) return document.map((_, at) => [index, at]);
    if (!isAreaMap(document)) return [[index]];
    return Object.keys(document).flatMap((key) => (key === '$schema' ? [] : [[index, key]]));
  });
}

/** The area that a parser's note is about, and the path in its definition. Only its line tells one document from another. */
export function areaAt(file: AreaFile, path: Path, line: number): { area: string; path: Path } | undefined {
  const ends =
    file.format === 'yaml' && file.documents.length > 1 ? yamlRoots(file.text).map(({ range }) => range[1]) : [];
  const index = Math.max(
    0,
    ends.findIndex((end) => lineEndsIn(file.text.slice(0, end - 1)) + 1 >= line),
  );
  const places = placesIn(file.documents);
  const at = places.findIndex(([document, key = path[0]]) => document === index && key === path[0]);
  const area = file.areas[at]?.area;
  return area === undefined ? undefined : { area, path: path.slice((places[at]?.length ?? 1) - 1) };
}

/** The line on which `path` of the area's definition is written, or else that of the nearest key above it. */
export function lineOf({ text, format, documents, areas }: AreaFile, name: string, path: string[]): number {
  const [index = 0, ...place] = placesIn(documents)[areas.findIndex(({ area }) => area === name)] ?? [];
  const steps = [...place, ...path].map(String);
  const offset = format === 'json' ? jsonOffset(text, steps) : yamlOffset(yamlRoots(text)[Number(index)], steps);
  return lineEndsIn(text.slice(0, offset)) + 1;
}

function jsonOffset(text: string, steps: string[]): number {
  let node = parseTree(text, [], { allowTrailingComma: true });
  for (const step of steps) {
    const child = node && findNodeAtLocation(node, [node.type === 'array' ? Number(step) : step]);
    if (!child) break;
    node = child;
  }
  return (node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0;
}

function yamlOffset(root: ParsedNode | undefined, steps: string[]): number {
  let node: ParsedNode | null | undefined = root;
  let offset = root?.range[0] ?? 0;
  for (const step of steps) {
    const pair: ParsedPair | undefined = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && key.source === step)
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    offset = (pair?.key ?? node)?.range[0] ?? offset;
  }
  return offset;
}

/**
 * The file's text with each area that `wanted` names replaced, or taken out if it maps to nothing. Some area must be
 * left. It is `undefined` if the file's syntax defeats the editor.
 */
export async function updatedText(file: AreaFile, wanted: Map<string, Area | undefined>): Promise<string | undefined> {
  const { text, format, documents, areas } = file;
  // Aliases share their values, which a structured clone would go on doing.
  const after: Json[] = JSON.parse(JSON.stringify(documents));
  const isGone = (at: number): boolean => wanted.has(areas[at]?.area ?? '') && !wanted.get(areas[at]?.area ?? '');
  const places = [...placesIn(documents).entries()];
  const stays = new Set(places.flatMap(([at, [index]]) => (isGone(at) ? [] : [index])));
  const emptied = new Set(places.flatMap(([, [index]]) => (stays.has(index) ? [] : [Number(index)])));
  // From the end, so that taking an item out of a list moves none that is still to be found.
  for (const [at, [index, key]] of places.reverse()) {
    const [old, document] = [areas[at] as Area, after[Number(index)] as JsonObject];
    const area = wanted.get(old.area);
    const written = key === undefined ? document : document[key];
    if (area && isObject(written)) updateFields(written, old, area);
    if (!isGone(at) || emptied.has(Number(index))) continue;
    if (Array.isArray(document)) document.splice(Number(key), 1);
    else delete document[String(key)];
  }
  const edited =
    format === 'json'
      ? editJson(text, documents[0] as Json, after[0] as Json)
      : withoutDocuments(editYaml(text, documents, after), emptied);
  const kept = (all: Json[]): Json[] => all.filter((_, index) => !emptied.has(index));
  const readBack = await parseDocuments(edited, { format, source: '' }).catch(() => undefined);
  // What is left of a map may look like one area.
  const isSameShape = jsonEqual(kept(after).map(isAreaMap), kept(documents).map(isAreaMap));
  return jsonEqual(readBack, kept(after)) && isSameShape ? edited : undefined;
}

/** A field that means the same keeps its spelling, as does a name that comes from the file's. */
function updateFields(written: JsonObject, old: Area, area: Area): void {
  for (const field of new Set([...Object.keys(area), ...Object.keys(old)]) as Set<keyof Area>) {
    if (sameArea(old, { ...old, [field]: area[field] })) continue;
    if (area[field] === undefined) delete written[field];
    else setOwn(written, field, area[field] as Json);
  }
}
