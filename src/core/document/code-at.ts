const { charCodeAt } = String.prototype;

/**
 * `text.charCodeAt(index)` for hot loops. The engine has many layouts for strings, and a loop that has
 * seen more than four looks the method up again for every character.
 */
export function codeAt(text: string, index: number): number {
  return charCodeAt.call(text, index);
}
