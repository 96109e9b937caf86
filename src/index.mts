// `import` reaches the same CommonJS modules as `require`, so that there is one registry and one set of classes.
export { recordable, Recorder, RecorderError, ref, register, Registry, t } from "./index.js";
export type * from "./index.js";
