// Only the entry point for Node imports this. The session is within the process, and opens no port.
import type { Runtime, Session } from "node:inspector";
import type { PrivateReader } from "./private-fields";

/** What objects pass through on their way to and from the inspector, which knows them only by id. */
interface Tray {
  held?: unknown;
}

interface Reply {
  result: Runtime.RemoteObject;
  privateProperties?: { name: string; value?: Runtime.RemoteObject }[];
}

const TRAY = "recordable tray";

/** A session in the same thread answers before `post` returns. */
function ask(session: Session, method: string, parameters: object): Reply {
  let reply: object | undefined;
  session.post(method, parameters, (_error, answer) => (reply = answer));
  return reply as Reply;
}

/** Gives the tray's id. The inspector looks in the main global object, which under jest is not ours. */
function share(session: Session, tray: Tray): string | undefined {
  const main = process.getBuiltinModule("node:vm").runInThisContext("globalThis") as Record<symbol, Tray>;
  main[Symbol.for(TRAY)] = tray;
  try {
    return ask(session, "Runtime.evaluate", { expression: `globalThis[Symbol.for("${TRAY}")]` }).result.objectId;
  } finally {
    delete main[Symbol.for(TRAY)];
  }
}

function connect(): PrivateReader {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  const tray: Tray = {};
  const trayId = share(session, tray);
  const objectGroup = TRAY;
  const onTray = (functionDeclaration: string, values: Runtime.CallArgument[] = []): Runtime.RemoteObject =>
    ask(session, "Runtime.callFunctionOn", { objectId: trayId, functionDeclaration, arguments: values, objectGroup })
      .result;

  return (object) => {
    try {
      tray.held = object;
      const { objectId } = onTray("function () { return this.held; }");
      const { privateProperties = [] } = ask(session, "Runtime.getProperties", {
        objectId,
        ownProperties: true,
        nonIndexedPropertiesOnly: true,
      });
      // A private accessor is listed with no value.
      const fields = privateProperties.flatMap(({ name, value }) => (value ? [{ name, ...value }] : []));
      onTray(
        "function (...values) { this.held = values; }",
        fields.map(({ value, unserializableValue, objectId }) => ({ value, unserializableValue, objectId })),
      );
      return fields.map(({ name }, index) => [name, (tray.held as unknown[])[index]]);
    } finally {
      tray.held = undefined;
      ask(session, "Runtime.releaseObjectGroup", { objectGroup });
    }
  };
}

let connected: PrivateReader | undefined;

/** Reads `#private` fields through Node's inspector; `undefined` where that is missing or forbidden. */
export function inspectPrivateFields(object: object): ReturnType<PrivateReader> {
  try {
    connected ??= connect();
  } catch {
    connected = () => undefined;
  }
  return connected(object);
}
