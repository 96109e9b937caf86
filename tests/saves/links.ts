// The class and state of the saves in version-2, which added URL.
import { ref, Registry, t } from "recordable";

export const registry = new Registry();

export class Links {
  home = new URL("about:blank");
  loose: any = null;
  visited: URL[] = [];

  record(recorder) {
    recorder.record(ref(this, "home"), "home", URL);
    recorder.record(ref(this, "loose"));
    recorder.shared().record(ref(this, "visited"), "visited", t.array(URL));
  }
}
registry.register(Links, "Saves.Links");

/** @param shares Whether one URL is in two places, which simple XML cannot hold. */
export function stateOfLinks(shares: boolean) {
  const first = new URL("file:///saves/slot 1");
  return Object.assign(new Links(), {
    home: new URL("https://user@example.org:8080/é?a=1&b=<2>#top"),
    loose: new URL("mailto:a@example.org"),
    visited: [first, shares ? first : new URL(first)],
  });
}
