/** Changes to a text, given by their places in the original. They must not overlap. */
export class Splices {
  readonly #list: [from: number, to: number, text: string][] = [];

  add(from: number, to: number, text = ''): void {
    this.#list.push([from, to, text]);
  }

  addAll(other: Splices): void {
    for (const splice of other.#list) this.#list.push(splice);
  }

  /** Gives the part of the text that holds them all. Insertions at one place keep the order in which they were added. */
  applyTo(original: string, { start, end } = { start: 0, end: original.length }): string {
    let at = start;
    const pieces = this.#list
      .toSorted((a, b) => a[0] - b[0] || a[1] - b[1])
      .map(([from, to, text]) => {
        const kept = original.slice(at, from);
        at = to;
        return kept + text;
      });
    return pieces.join('') + original.slice(at, end);
  }
}
