// The behaviour tests run in each way, since generated code must change no result. `jest.config.js` names the way.
import { installed } from "../../src/core/walk/generated";
import "../../src/jit";
import { canGenerate } from "../../src/jit/source";
import { tuning } from "../../src/core/walk/tuning";

const { WAY } = globalThis as { WAY?: "general" | "compiled" | "halfway" };

if (WAY === "general") installed.compiler = undefined;
else tuning.threshold = WAY === "halfway" ? 2 : 0;

// Code with a syntax error would leave everything to the general walk, and so pass every test.
afterAll(() => expect(canGenerate()).toBe(true));
