/**
 * Tells a config from what a gateway sends in its place, such as `{"message": "maintenance"}`. Any object may be a
 * config, and the body stays bare for the original server's clients, so the headers have to tell.
 */

interface Answer {
  value: unknown;
  etag: string | undefined;
  revision: number | undefined;
}

/** The ETag of an area in every release. A proxy that compresses may add `W/` before it, or `-gzip` at its end. */
const AREA_ETAG = /^(W\/)?"?(0|\d+-[\w-]{8})\.[\w-]{22}/;

/** Either header will do, since a proxy may strip the other. */
function isMarked({ revision, etag }: Answer): boolean {
  return revision !== undefined || AREA_ETAG.test(etag ?? '');
}

interface Inquiry {
  /** Asks for a list of areas, which no gateway's page resembles. It gives nothing if the answer is not one. */
  list(): Promise<Answer | undefined>;
  again(): Promise<Answer>;
}

/** Judges the answers that one client gets. */
export class OwnAnswers {
  #seenMark = false;
  /** The last unmarked answer that proved to be the service's, so that polling for it costs no more requests. */
  #proved: string | undefined;

  /**
   * Some proxies pass neither header, a browser hides both across origins, and the original server has neither. So an
   * unmarked answer counts if the service can be reached, is unmarked on another route too, and then says the same.
   */
  async includes(answer: Answer, { list, again }: Inquiry): Promise<boolean> {
    this.#seenMark ||= isMarked(answer);
    if (this.#seenMark) return isMarked(answer);
    const text = JSON.stringify(answer.value);
    if (text === this.#proved) return true;
    const listed = await list();
    if (!listed || isMarked(listed) || JSON.stringify((await again()).value) !== text) return false;
    this.#proved = text;
    return true;
  }
}
