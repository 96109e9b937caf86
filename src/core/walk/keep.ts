/** What a walk returns for a field that is to stay as it is: absent, or refused. */
export const KEEP: unique symbol = Symbol();

export type Keep = typeof KEEP;
