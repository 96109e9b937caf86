import { installed } from "../../src/core/walk/generated";

/** Runs calls by the general walk alone, as a browser does that has not imported `recordable/jit`. */
export function withNoPlans<T>(calls: () => T): T {
  const { compiler } = installed;
  installed.compiler = undefined;
  try {
    return calls();
  } finally {
    installed.compiler = compiler;
  }
}
