/** A parsed `Content-Type`. The type and the names of the parameters are in lower case. */
export interface MediaType {
  readonly type: string;
  readonly parameters: ReadonlyMap<string, string>;
}

export function parseMediaType(header: string | null | undefined): MediaType {
  const text = header ?? "";
  const parameters = new Map<string, string>();
  for (const [, name, quoted, bare] of text.matchAll(/;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g))
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, "$1") ?? bare.trim());
  return { type: text.split(";", 1)[0].trim().toLowerCase(), parameters };
}

/** An action as HTTP can carry it: in quotes, and with whatever a URI cannot hold escaped. */
export function quotedAction(action: string): string {
  return `"${actionAsUri(action)}"`;
}

export function actionAsUri(action: string): string {
  return action.replace(/[^ !#-[\]-~]/gu, encodeURIComponent);
}
