/**
 * An area's ETag is `"<definition>.<content>"`, and its definition's is `"<definition>"`. `If-Match` asks whether the
 * area itself was written, so it looks at the first part. A wait is for new values, so it looks at the second.
 */
import { hash } from 'node:crypto';
import type { Row } from './snapshot.js';

function definitionTag(row: Row | undefined): string {
  return row ? `${row.revision}-${row.digest.slice(0, 8)}` : '0';
}

export function definitionEtag(row: Row): string {
  return `"${definitionTag(row)}"`;
}

/** `row` is absent for a list of areas. */
export function answerEtag(row: Row | undefined, body: Uint8Array): string {
  return `"${definitionTag(row)}.${hash('sha256', body, 'base64url').slice(0, 22)}"`;
}

/** Quotes are optional, since shells eat them, and so is `W/`, since a proxy that compresses adds it. */
function tagsIn(header: string): string[] {
  return header.split(',').map((tag) => tag.trim().replace(/^W\//, '').replaceAll('"', ''));
}

export function sameEtag(header: string, etag: string): boolean {
  return header === etag || tagsIn(header).some((tag) => tag === '*' || `"${tag}"` === etag);
}

export function sameContent(header: string, etag: string): boolean {
  return tagsIn(header).some((tag) => tag === '*' || etag.endsWith(`.${tag.split('.')[1]}"`));
}

export function sameDefinition(header: string, row: Row | undefined): boolean {
  return row !== undefined && tagsIn(header).some((tag) => tag === '*' || tag.split('.')[0] === definitionTag(row));
}
