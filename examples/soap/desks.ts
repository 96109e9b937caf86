// A client for a WCF service over SOAP 1.1 (BasicHttpBinding). Its one operation is `Desk Move(Desk desk, int floors)`.
import { type IRecordable, type Recorder, ref, register, t } from "recordable";
import { contract, readContract, writeContract } from "recordable/contract";

const SOAP = "http://schemas.xmlsoap.org/soap/envelope/";
const SERVICE = "http://example.org/service";

// The service's data contracts. `recordable import-schemas service.wsdl` generates such classes.

export class Place implements IRecordable {
  town = "";
  floor = 0;
  record(recorder: Recorder): void {
    recorder.record(ref(this, "town"), "Town", t.string);
    recorder.record(ref(this, "floor"), "Floor", t.int);
  }
}

export class Desk implements IRecordable {
  owner = "";
  place = new Place();
  record(recorder: Recorder): void {
    recorder.record(ref(this, "owner"), "Owner", t.string);
    recorder.record(ref(this, "place"), "Place", Place);
  }
}

// The envelope is made of contracts too. A member is in the namespace of the class that declares it.

class Move implements IRecordable {
  desk = new Desk();
  floors = 0;
  record(recorder: Recorder): void {
    recorder.hint({ order: 0 }).record(ref(this, "desk"), "desk", Desk);
    recorder.hint({ order: 1 }).record(ref(this, "floors"), "floors", t.int);
  }
}

class MoveResponse implements IRecordable {
  result = new Desk();
  record(recorder: Recorder): void {
    recorder.required().record(ref(this, "result"), "MoveResult", Desk);
  }
}

class Fault implements IRecordable {
  code = "";
  reason = "";
  record(recorder: Recorder): void {
    recorder.record(ref(this, "code"), "faultcode", t.string);
    recorder.record(ref(this, "reason"), "faultstring", t.string);
    for (const label of ["faultactor", "detail"]) recorder.ignore(label);
  }
}

class SoapBody implements IRecordable {
  fault: Fault | null = null;
  record(recorder: Recorder): void {
    recorder.hint({ emitDefault: false }).record(ref(this, "fault"), "Fault", t.nullable(Fault));
  }
}

class Body extends SoapBody {
  request: Move | null = null;
  response: MoveResponse | null = null;
  override record(recorder: Recorder): void {
    super.record(recorder);
    const ifPresent = recorder.hint({ emitDefault: false });
    ifPresent.record(ref(this, "request"), "Move", t.nullable(Move));
    ifPresent.record(ref(this, "response"), "MoveResponse", t.nullable(MoveResponse));
  }
}

class Envelope implements IRecordable {
  body = new Body();
  record(recorder: Recorder): void {
    recorder.ignore("Header");
    recorder.required().record(ref(this, "body"), "Body", Body);
  }
}

for (const [type, name, namespace] of [
  [Place, "Place", "http://example.org/geo"],
  [Desk, "Desk", "http://example.org/staff"],
  [Move, "Move", SERVICE],
  [MoveResponse, "MoveResponse", SERVICE],
  [Body, "Body", SERVICE],
  [Fault, "Fault", ""],
  [SoapBody, "SoapBody", SOAP],
  [Envelope, "Envelope", SOAP],
] as const) {
  // This client needs only some of a desk's members. It keeps the others, and sends them back.
  register<object>(type, name, { keepUnknown: type === Desk });
  contract(type, { namespace });
}

/** Calls the operation. A SOAP fault becomes an error with the service's reason. */
export async function move(url: string, desk: Desk, floors: number): Promise<Desk> {
  const envelope = new Envelope();
  envelope.body.request = Object.assign(new Move(), { desk, floors });
  const reply = await fetch(url, {
    method: "POST",
    headers: { "Content-Type": "text/xml; charset=utf-8", SOAPAction: `"${SERVICE}/IDesks/Move"` },
    body: writeContract(envelope, Envelope),
  });
  // A fault comes with status 500, so the status alone does not tell whether there is an envelope.
  if (!reply.headers.get("Content-Type")?.includes("xml"))
    throw new Error(`The service answered with HTTP ${reply.status}.`);
  const { fault, response } = readContract(await reply.arrayBuffer(), Envelope, { sourceName: "reply" }).body;
  if (fault) throw new Error(`The service reported a fault (${fault.code}): ${fault.reason}`);
  if (!response) throw new Error("The reply holds neither a result nor a fault.");
  return response.result;
}
