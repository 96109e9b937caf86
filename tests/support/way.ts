// The behaviour tests run in each way, since plans must change no result. `jest.config.js` names the way.
import "../../src/jit";
import { tuning } from "../../src/jit/compiler";
import * as source from "../../src/jit/source";
import { installed } from "../../src/core/walk/settings";

const { WAY } = globalThis as { WAY?: "general" | "compiled" | "halfway" | "interpreted" };

if (WAY === "general") installed.compiler = undefined;
else tuning.threshold = WAY === "halfway" ? 2 : 0;

// As under a content security policy.
if (WAY === "interpreted") jest.spyOn(source, "canGenerate").mockReturnValue(false);
