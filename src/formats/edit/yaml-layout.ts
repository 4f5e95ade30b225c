/** Where things stand in a YAML text, and how a new value is written into it. */
import { isMap, isScalar, isSeq, type Pair, type ParsedNode, type YAMLSeq } from 'yaml';
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { hasChildren } from '../render/flatten.js';
import { yamlLines } from '../render/yaml.js';
import type { Span } from './entries.js';

export type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

export function isBlock(node: ParsedNode | null): boolean {
  if (isScalar(node)) return node.type === 'BLOCK_LITERAL' || node.type === 'BLOCK_FOLDED';
  return (isMap(node) || isSeq(node)) && !node.flow;
}

export function pairSpan(text: string, { key, value, srcToken }: ParsedPair): Span {
  const colon = srcToken?.sep?.find(({ type }) => type === 'map-value-ind');
  const end = value && !isBlank(value) ? endOf(text, value) : colon ? colon.offset + 1 : key.range[1];
  return { start: key.range[0], end };
}

export function itemSpans(text: string, list: YAMLSeq.Parsed): Span[] {
  const tokens = (list.srcToken?.items ?? []).map(({ start }) => start);
  const leads = tokens.flatMap((start) =>
    list.flow
      ? [start.find(({ type }) => type === 'anchor' || type === 'tag')]
      : start.filter(({ type }) => type === 'seq-item-ind'),
  );
  return list.items.map((item, index) => {
    const start = leads[index]?.offset ?? item.range[0];
    return { start, end: isBlank(item) ? start + 1 : endOf(text, item) };
  });
}

/** True of the null that nothing was written for. */
function isBlank({ range, anchor, tag }: ParsedNode): boolean {
  return range[0] === range[1] && !anchor && !tag;
}

/** The library counts the comments and blank lines after a block as part of it. */
function endOf(text: string, node: ParsedNode): number {
  if (!isBlock(node)) return node.range[1];
  if (isMap(node)) return pairSpan(text, node.items.at(-1) as ParsedPair).end;
  if (isSeq(node)) return (itemSpans(text, node).at(-1) as Span).end;
  return node.range[0] + text.slice(node.range[0], node.range[1]).replace(/\n$/, '').length;
}

/** Lines with no end to the last, and no indent to the first. */
export function blockText(value: Json, column: number): string {
  const lines = [...yamlLines(value as JsonObject)].join('');
  return lines.slice(0, -1).replaceAll('\n', `\n${' '.repeat(column)}`);
}

/** On one line. A string keeps the quotes of the one that it replaces. */
export function inlineText(value: Json, replaced?: ParsedNode): string {
  if (Array.isArray(value)) return `[${value.map((item) => inlineText(item)).join(', ')}]`;
  if (isObject(value) && hasChildren(value)) return `{ ${Object.entries(value).map(inlinePair).join(', ')} }`;
  if (typeof value === 'string' && isScalar(replaced) && /^[ -~]*$/.test(value)) {
    if (replaced.type === 'QUOTE_SINGLE') return `'${value.replaceAll("'", "''")}'`;
    if (replaced.type === 'QUOTE_DOUBLE') return JSON.stringify(value);
  }
  return blockText(value, 0);
}

export function inlinePair([key, value]: [string, Json]): string {
  return `${inlineText(key)}: ${inlineText(value)}`;
}
