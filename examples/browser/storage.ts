// One save slot in IndexedDB. A transaction is atomic, so the slot is always wholly old or wholly new.

function transact<T>(mode: IDBTransactionMode, request: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("skirmish");
    opening.onupgradeneeded = () => opening.result.createObjectStore("saves");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("saves", mode, { durability: "strict" });
      const pending = request(transaction.objectStore("saves"));
      transaction.oncomplete = () => resolve(pending.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

export async function writeSlot(bytes: Uint8Array): Promise<void> {
  await transact("readwrite", (store) => store.put(bytes, "slot"));
}

export function readSlot(): Promise<Uint8Array | undefined> {
  return transact("readonly", (store) => store.get("slot"));
}
