import { noDroppedExchange } from "./rules/no-dropped-exchange";
import { noMixedPrimitives } from "./rules/no-mixed-primitives";
import { noUnfrozenDefault } from "./rules/no-unfrozen-default";
import { noUnrecordedField } from "./rules/no-unrecorded-field";
import { requireSuperRecord } from "./rules/require-super-record";

// These types fit ESLint's without naming them, so that they compile where it is not installed.
interface Plugin {
  meta: { name: string; namespace: string };
  rules: Record<string, { meta: object; create(context: unknown): Record<string, () => void> }>;
  configs: { recommended: { name: string; plugins: Record<string, object>; rules: Record<string, "error" | "warn"> } };
}

const rules: Plugin["rules"] = {
  "no-unrecorded-field": noUnrecordedField,
  "require-super-record": requireSuperRecord,
  "no-dropped-exchange": noDroppedExchange,
  "no-unfrozen-default": noUnfrozenDefault,
  "no-mixed-primitives": noMixedPrimitives,
};

/** These may report a program that works, and so must not fail its lint run. */
const WARNINGS = ["no-mixed-primitives"];

/** The ESLint plugin. `configs.recommended` is a flat config that turns every rule on. */
const plugin: Plugin = {
  meta: { name: "recordable/eslint", namespace: "recordable" },
  rules,
  configs: {
    recommended: {
      name: "recordable/recommended",
      plugins: {},
      rules: Object.fromEntries(
        Object.keys(rules).map((name) => [`recordable/${name}`, WARNINGS.includes(name) ? "warn" : "error"]),
      ),
    },
  },
};
plugin.configs.recommended.plugins.recordable = plugin;

export default plugin;
