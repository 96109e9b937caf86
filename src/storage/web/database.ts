// IndexedDB as promises, with its failures as the library's errors.
import { type ErrorCode, RecorderError } from "../../core/report/error";
import { messageOf } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";

/** Each is keyed by the slot's name. The headers stand apart, so that a listing reads no save. */
export const STORES = ["headers", "newest", "previous", "rejected"] as const;

export type StoreName = (typeof STORES)[number];
export type Stores = Record<StoreName, IDBObjectStore>;

/** A browser makes an open wait, with no event, behind a deletion or upgrade that some other connection blocks. */
const OPEN_TIMEOUT_MS = 30_000;

/** The pauses before a read that failed is tried again, in milliseconds. */
const RETRY_DELAYS = [50, 200, 800];

/** By database, the last call's connection. It stays open for `writeAtOnce`, which cannot wait for a new one. */
const connections = new Map<string, IDBDatabase>();

/** By database, what aborts the transaction that is under way, so that it runs again later. */
const interrupts = new Map<string, () => void>();

const nameOf = (thrown: unknown): string => (thrown as Error | null)?.name ?? "";

/** Reads a record: `undefined` if there is none, and `null` if the browser has lost its content for good. */
export type Get = (store: IDBObjectStore, key: IDBValidKey) => Promise<unknown>;

export function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * Browsers keep a large value in a file of its own, which disk cleaners delete. Chromium then says `NotReadableError`,
 * or in 130 and 131 `NotFoundError`. Firefox gives its general error, which means loss only once retries have failed.
 */
function isLoss(error: unknown, retried: boolean): boolean {
  return /^Not(?:Readable|Found)E/.test(nameOf(error)) || (retried && /reasons unrelated/.test(messageOf(error)));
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

function begin(connection: IDBDatabase, mode: IDBTransactionMode): IDBTransaction {
  if (!STORES.every((name) => connection.objectStoreNames.contains(name))) {
    const message = `The database ${quote(connection.name)} belongs to other code. Choose another with the database option.`;
    throw new RecorderError("misuse", message);
  }
  return connection.transaction([...STORES], mode, { durability: "strict" });
}

/** `false` if it is too late. */
function abort(transaction: IDBTransaction): boolean {
  try {
    transaction.abort();
    return true;
  } catch {
    return false;
  }
}

async function run<T>(transaction: IDBTransaction, body: (stores: Stores) => Promise<T>): Promise<T> {
  const stores = Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])) as Stores;
  const ended = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error ?? new Error("the transaction was aborted"));
  });
  try {
    return (await Promise.all([body(stores), ended]))[0];
  } catch (error) {
    abort(transaction);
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
 * for the stores, and may run again. Each call connects anew, so a connection that the browser closes costs one at most.
 */
export async function transact<T>(
  database: string,
  mode: IDBTransactionMode,
  source: string,
  body: (stores: Stores, get: Get) => Promise<T>,
): Promise<T> {
  const lost = new Set<string>();
  const failures = new Map<string, number>();
  /** Set if the attempt that is under way deserves another, after so long. */
  let pause: number | undefined;
  const get: Get = async (store, key) => {
    const id = `${store.name} ${key}`;
    // The count shows that the store itself still answers.
    if (lost.has(id)) return resultOf(store.count(key)).then(() => null);
    return resultOf(store.get(key)).catch((error: unknown) => {
      if (nameOf(error) === "AbortError") throw error;
      const count = failures.get(id) ?? 0;
      failures.set(id, count + 1);
      if (isLoss(error, count >= RETRY_DELAYS.length)) lost.add(id);
      pause = lost.has(id) ? 0 : RETRY_DELAYS[count];
      throw error;
    });
  };
  let opened = false;
  try {
    const connection = await open(database);
    opened = true;
    connection.onversionchange = () => connection.close();
    connections.get(database)?.close();
    connections.set(database, connection);
    // A transaction in which a read has failed cannot commit, even with the error handled. So all of it runs again.
    for (; ; pause = undefined) {
      const transaction = begin(connection, mode);
      interrupts.set(database, () => abort(transaction) && (pause = 0));
      try {
        return await run(transaction, (stores) => body(stores, get));
      } catch (error) {
        if (pause === undefined) throw error;
        if (pause) await new Promise((resolve) => setTimeout(resolve, pause));
      }
    }
  } catch (cause) {
    throw storageError(cause, source, opened);
  } finally {
    interrupts.delete(database);
  }
}

/** Writes to the store `rejected` in a way that needs no more of the page, if there is a connection. */
export function writeAtOnce(database: string, write: (store: IDBObjectStore) => void): void {
  const connection = connections.get(database);
  if (!connection) return;
  // This would wait behind it, and go down with it.
  interrupts.get(database)?.();
  try {
    const transaction = begin(connection, "readwrite");
    write(transaction.objectStore("rejected"));
    transaction.commit();
  } catch {
    // If the page lives, each call goes on as usual, and reports its own failure.
  }
}
