// What the slot tests find in each page and worker, as the global `lib`.
import { ref, register, Registry, RecorderError, t } from "recordable";
import * as web from "recordable/web";

class World {
  constructor(
    public turn = 0,
    public terrain = new Uint8Array(),
  ) {}

  record(recorder) {
    recorder.record(ref(this, "turn"), "turn", t.int);
    recorder.record(ref(this, "terrain"), "terrain", t.bytes);
  }
}
register(World, "Test.World");

/** Bytes that do not compress, and that depend on the turn alone. */
function noise(turn, length) {
  let state = turn + 1;
  return new Uint8Array(length).map(() => (state = (Math.imul(state, 1664525) + 1013904223) | 0) >>> 24);
}

const logged: string[] = [];
const log = ({ level, code }) => void logged.push(`${level} ${code}`);

/** Reaches under the library, as damage does. */
function raw(store, act) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("recordable");
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(store, "readwrite");
      const request = act(transaction.objectStore(store));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

const { get } = IDBObjectStore.prototype;

export const lib = {
  ...web,
  t,
  Registry,
  World,
  logged,
  log,
  raw,
  save: (turn, options = {}, size = 100) =>
    web.saveSlot("a", new World(turn, noise(turn, size)), { log, summary: { turn }, ...options }),
  /** The turn in the slot, once its terrain is found to belong to it. */
  async load(options = {}) {
    const world = await web.loadSlot("a", World, { log, ...options });
    const expected = world && noise(world.turn, world.terrain.length);
    if (world?.terrain.some((byte, index) => byte !== expected![index])) throw new Error("The save is mixed.");
    return world?.turn;
  },
  async flipBit(store) {
    const record: any = await raw(store, (records) => records.get("a"));
    record.data[record.data.length >> 1] ^= 4;
    await raw(store, (records) => records.put(record, "a"));
  },
  /** One value in a database of its own, without the library. */
  async openPlain() {
    const opening = indexedDB.open("plain");
    opening.onupgradeneeded = () => opening.result.createObjectStore("values");
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const store = () => opening.result.transaction("values", "readwrite").objectStore("values");
    return {
      put: (value) => store().put(value, 0).transaction!.commit(),
      get: () => new Promise((resolve) => (store().get(0).onsuccess = ({ target }: any) => resolve(target.result))),
    };
  },
  /** Makes so many reads of the newest save fail. */
  failReads(name, message, times) {
    IDBObjectStore.prototype.get = function (key) {
      if (this.name !== "newest" || times-- <= 0) return get.call(this, key);
      const request: any = { error: new DOMException(message, name) };
      queueMicrotask(() => request.onerror());
      return request;
    };
  },
  /** As if the page were closing: `before` runs in the event, and from then on IndexedDB answers no new call. */
  die(before) {
    indexedDB.open = () => ({}) as any;
    addEventListener("pagehide", before, { once: true });
    dispatchEvent(new Event("pagehide"));
  },
  /** The code and message that a call fails with. */
  failure: (call) =>
    call.then(
      () => "no failure",
      (error) => (error instanceof RecorderError ? `${error.code} ${error.message}` : `foreign ${error}`),
    ),
};

Object.assign(globalThis, { lib });
