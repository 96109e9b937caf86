// Engines keep a whole input alive for the sake of small things made from it. These let it go.

/** V8 copies a part of a string that is shorter than this, and otherwise points into the whole. */
const SHORTEST_VIEW = 13;

/** The same text in memory of its own. Slicing a joined string first copies its pieces into one. */
export function detached(text: string): string {
  return text.length < SHORTEST_VIEW ? text : ` ${text}`.slice(1);
}

/** The subject of the last match of any regular expression stays reachable, as `RegExp.input`. */
export function forgetLastMatch(): void {
  // Bundlers delete a call of `test` on a literal whose result is unused, so this result is used.
  if (!/^/.test("")) throw new Error("unreachable");
}

/** Until its `stack` is first read, an error holds every object whose method was running, and so do its causes. */
export function releaseFrames(thrown: unknown): void {
  const seen = new Set<unknown>();
  for (let error = thrown; error instanceof Error && !seen.has(error); error = error.cause) {
    seen.add(error);
    void error.stack;
  }
}
