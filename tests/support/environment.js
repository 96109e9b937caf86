// Jest's sandbox answers each use of a global through a callback, which takes a hundred times as long as a variable.
const vm = require("node:vm");
const { TestEnvironment } = require("jest-environment-node");

/** The language's own, but for those that tests replace, such as `Date`. */
const GLOBALS = `Array, ArrayBuffer, BigInt, Boolean, DataView, Error, Float32Array, Float64Array, Function, Int32Array, JSON,
  Map, Math, Number, Object, Reflect, RegExp, Set, String, Symbol, Uint8Array, Uint16Array, Uint32Array, WeakMap, WeakSet`;

module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    // A script's constants hide the globals of their names, from generated code too.
    vm.runInContext(`const { ${GLOBALS} } = globalThis;`, this.getVmContext());
  }
};
