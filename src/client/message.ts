import { LIMITS } from '../base/limits.js';
import { invalidRequest } from './error.js';

/** The Functions host refuses a request line past 8 KB, and an area's name can take 1.5 KB of it. */
const LONGEST_IN_QUERY = 6000;

/** Where a write's message travels. The query is preferred, because every version of the service reads it. */
export function placeMessage(message: string | undefined): { query?: string | undefined; header?: string } {
  if (!message || new URLSearchParams({ message }).toString().length <= LONGEST_IN_QUERY) return { query: message };
  if (message.length > LIMITS.messageLength) {
    throw invalidRequest(`"message" must be text within the limit of ${LIMITS.messageLength} characters.`);
  }
  return { header: btoa(String.fromCharCode(...new TextEncoder().encode(message))) };
}
