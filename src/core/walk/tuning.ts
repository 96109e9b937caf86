/** When code is generated. Tests lower these, and so does `verify` while it compares the engines. */
export const tuning = {
  /** How many objects of a class the general walk deals with first. Generating code costs about as much as they do. */
  threshold: 200,
  /** How often a hot class's running `record` then makes a call before that gets code. */
  get callThreshold(): number {
    return Math.ceil(this.threshold / 20);
  },
};

/** More fields make a function that the engine will not optimise. */
export const MAX_FIELDS = 250;
