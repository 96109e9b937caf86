// The platform's errors for a bad header quote its value, which is often a key. Ours never do, and have no cause.
import { misuse } from "../../core/report/error";
import { quote } from "../../core/report/wording";

export type HttpHeaders = ConstructorParameters<typeof Headers>[0];

const NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** `Headers` drops line breaks around a value, as a key that was read from a file has. */
const BAD_VALUE = /[^\t\n\r\x20-\x7e\x80-\xff]|[^\t\n\r ][\t ]*[\n\r][\t\n\r ]*[^\t\n\r ]/;

function checked(given: HttpHeaders = {}): Headers {
  const expected = 'headers must have names and values, as in { Authorization: "Bearer ..." }.';
  if (typeof given !== "object") misuse(expected);
  const headers = new Headers();
  for (const pair of Symbol.iterator in Object(given) ? (given as Iterable<unknown>) : Object.entries(given ?? {})) {
    if (!Array.isArray(pair) || pair.length !== 2) misuse(expected);
    const [name, value] = pair.map(String);
    if (!NAME.test(name))
      misuse("A name in headers is empty, or has a space, a colon or another character that HTTP forbids. Correct it.");
    if (BAD_VALUE.test(value))
      misuse(
        `The value of the header ${quote(name)} has a line break, a control character or a character beyond Latin-1. Remove it, or encode the value.`,
      );
    headers.append(name, value);
  }
  return headers;
}

/** A call's headers over its client's. */
export function mergeHeaders(common: HttpHeaders, own: HttpHeaders): Headers {
  const headers = checked(common);
  checked(own).forEach((value, name) => headers.set(name, value));
  return headers;
}
