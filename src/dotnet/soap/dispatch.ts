// Finds the operation that a request is for.
import { clark } from "../contract/model/names";
import { quote } from "../../core/report/wording";
import { ADDRESSING, addressingText, type AddressingVersion, repliesElsewhere } from "./addressing";
import type { Envelope } from "./envelope";
import { SoapFault } from "./fault";
import { actionAsUri, parseMediaType } from "./media-type";
import { describeElement, startsAs } from "./payload";
import { actionIn, type AnyService, type Binding, tokenIn } from "./service";

/** The version of WS-Addressing that a request uses, if one of the bindings has it. */
export function addressingOf(envelope: Envelope, bindings: readonly Binding[]): AddressingVersion | undefined {
  return bindings
    .map(({ addressing }) => addressing)
    .find((addressing) => addressing && addressingText(envelope, addressing, "Action") !== undefined);
}

/** Whether a request needs a login: it does unless it could be for a binding that asks for none. */
export function needsToken(
  service: AnyService,
  bindings: readonly Binding[],
  addressing: AddressingVersion | undefined,
  name: string,
): boolean {
  const offering = bindings.filter((binding) => actionIn(binding, name, service.operations[name]) !== null);
  const fitting = offering.filter((binding) => binding.addressing === addressing);
  return (fitting.length ? fitting : offering).every((binding) => tokenIn(binding, name));
}

function httpAction(headers: Headers): string {
  const { parameters } = parseMediaType(headers.get("Content-Type"));
  // MTOM has the envelope's own content type inside a parameter.
  const action = parameters.get("action") ?? parseMediaType(parameters.get("start-info")).parameters.get("action");
  return action || (headers.get("SOAPAction") ?? "").replace(/^"(.*)"$/, "$1");
}

/** The operation's name. The action decides, and the body's element if there is none or several operations have it. */
export function dispatch(
  service: AnyService,
  bindings: readonly Binding[],
  envelope: Envelope,
  addressing: AddressingVersion | undefined,
  headers: Headers,
): string {
  const refuse = (reason: string, subcode?: string): never => {
    const subcodes =
      addressing && subcode ? [clark({ name: subcode, namespace: ADDRESSING[addressing].namespace })] : [];
    throw new SoapFault(reason, { subcodes });
  };
  if (addressing && repliesElsewhere(envelope, addressing))
    refuse("Replies go back on the request's connection, and to no other address.", "OnlyAnonymousAddressSupported");

  const action = (addressing && addressingText(envelope, addressing, "Action")) || httpAction(headers);
  const offered = (fits: (own: string) => boolean): string[] =>
    Object.keys(service.operations).filter((name) =>
      bindings.some((binding) => {
        const own = actionIn(binding, name, service.operations[name]);
        return own !== null && fits(own);
      }),
    );
  const named = action ? offered((own) => own === action || actionAsUri(own) === action) : [];
  const candidates = named.length ? named : offered((own) => !action || !own);
  const fitting = candidates.filter((name) => startsAs(service.operations[name].input, envelope));
  if (fitting.length === 1) return fitting[0];

  const body = describeElement(envelope.body.children[0]);
  if (fitting.length) return refuse(`Several operations take ${body}. Send the action of one.`);
  if (named.length) return refuse(`The operation with the action ${quote(action)} does not take ${body}.`);
  return refuse(`No operation ${action ? `has the action ${quote(action)}` : `takes ${body}`}.`, "ActionNotSupported");
}
