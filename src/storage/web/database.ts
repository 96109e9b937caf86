// IndexedDB as promises, with its failures as the library's errors.
import { type ErrorCode, RecorderError } from "../../core/report/error";
import { messageOf } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";

/** Each is keyed by the slot's name. The headers stand apart, so that a listing reads no save. */
const STORES = ["headers", "newest", "previous", "rejected"] as const;

export type Stores = Record<(typeof STORES)[number], IDBObjectStore>;

/** A browser makes an open wait, with no event, behind a deletion or upgrade that some other connection blocks. */
const OPEN_TIMEOUT_MS = 30_000;

const nameOf = (thrown: unknown): string => (thrown as Error | null)?.name ?? "";

/** Reads a record: `undefined` if there is none, and `null` if the browser has lost its content for good. */
type Get = (store: IDBObjectStore, name: string) => Promise<unknown>;

export function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Chromium keeps a large value in a file of its own, which disk cleaners delete. The name varies with the release. */
function isLoss(error: unknown): boolean {
  return /^(?:NotReadable|NotFound|Data)Error$/.test(nameOf(error));
}

function open(database: string): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(database);
    request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name));
    const timer = setTimeout(() => {
      request.onsuccess = () => request.result.close();
      reject(new Error("it does not answer"));
    }, OPEN_TIMEOUT_MS);
    resultOf(request)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

async function run<T>(connection: IDBDatabase, mode: IDBTransactionMode, body: (stores: Stores) => Promise<T>) {
  if (!STORES.every((name) => connection.objectStoreNames.contains(name))) {
    const message = `The database ${quote(connection.name)} belongs to other code. Choose another with the database option.`;
    throw new RecorderError("misuse", message);
  }
  const transaction = connection.transaction([...STORES], mode, { durability: "strict" });
  const stores = Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])) as Stores;
  const ended = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error ?? new Error("the transaction was aborted"));
  });
  try {
    return (await Promise.all([body(stores), ended]))[0];
  } catch (error) {
    try {
      transaction.abort();
    } catch {
      // It has ended already.
    }
    throw error;
  }
}

function explain(cause: unknown, opened: boolean): [ErrorCode, string] {
  const detail = messageOf(cause) || nameOf(cause);
  if (nameOf(cause) === "QuotaExceededError")
    return ["quota", "The browser's storage quota is full. Delete a slot, or free some disk space."];
  if (nameOf(cause) === "DataCloneError")
    return ["misuse", `The summary cannot be stored (${detail}). Use plain data.`];
  return [
    "unavailable",
    opened
      ? `The browser closed the connection to IndexedDB, or it failed (${detail}). Try again, or reload the page.`
      : `IndexedDB is missing or blocked (${detail}). Allow this site to store data, or export the save.`,
  ];
}

export function storageError(cause: unknown, source: string, opened = true): RecorderError {
  if (cause instanceof RecorderError) return cause;
  const [code, message] = explain(cause, opened);
  return new RecorderError(code, `${message} Nothing was changed.`, { path: "", source }, { cause });
}

/**
 * Runs `body` as one transaction, which is on disk when this resolves and undone if it rejects. `body` may wait only
 * for the stores, and may run again. No connection is kept, so one that the browser closes costs one call at most.
 */
export async function transact<T>(
  database: string,
  mode: IDBTransactionMode,
  source: string,
  body: (stores: Stores, get: Get) => Promise<T>,
): Promise<T> {
  const lost = new Set<string>();
  const get: Get = async (store, name) => {
    const key = `${store.name} ${name}`;
    if (lost.has(key)) return null;
    return resultOf(store.get(name)).catch((error: unknown) => {
      if (isLoss(error)) lost.add(key);
      throw error;
    });
  };
  let connection: IDBDatabase | undefined;
  try {
    connection = await open(database);
    // A transaction that has read a lost record cannot commit, even with the error handled. The next goes round it.
    for (;;) {
      const known = lost.size;
      try {
        return await run(connection, mode, (stores) => body(stores, get));
      } catch (error) {
        if (lost.size === known) throw error;
      }
    }
  } catch (cause) {
    throw storageError(cause, source, connection !== undefined);
  } finally {
    connection?.close();
  }
}
