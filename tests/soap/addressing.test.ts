import { clientOf, envelope, rejection, shop } from "./shop";

const W3C = "http://www.w3.org/2005/08/addressing";
const OLD = "http://schemas.xmlsoap.org/ws/2004/08/addressing";

/** Calls a service whose reply has these headers. `ID` in them stands for the request's id. */
function add(binding, headers) {
  const service = async (request) => {
    const [id] = /urn:uuid:[^<]*/.exec(await request.text()) ?? ["urn:made-up"];
    const body = "<p:AddResponse><p:AddResult>5</p:AddResult></p:AddResponse>";
    return new Response(envelope(body, headers.replaceAll("ID", id)), { headers: { "Content-Type": "text/xml" } });
  };
  return clientOf(service, { binding }).Add();
}

const header = (name, namespace, text, more = "") =>
  `<w:${name} xmlns:w="${namespace}" s:mustUnderstand="1" ${more}>${text}</w:${name}>`;

test.each(Object.keys(shop.IShop.bindings))(
  "over %s, a reply's headers of any version are understood",
  async (name) => {
    for (const namespace of [W3C, OLD, OLD.replace("08", "03")]) {
      const headers = ["Action", "To", "RelatesTo"].map((each) => header(each, namespace, "ID"));
      expect(await add(name, headers.join(""))).toBe(5);
    }
  },
);

describe.each(["WS", "Old"])("RelatesTo over %s", (binding) => {
  test.each([
    header("RelatesTo", W3C, "urn:other", 'RelationshipType="urn:follows"') + header("RelatesTo", W3C, "ID"),
    header("RelatesTo", OLD, "urn:other", 'RelationshipType="p:Reply"'),
    header("RelatesTo", W3C, `${W3C}/unspecified`),
  ])("does not name another request: %s", async (headers) => {
    expect(await add(binding, headers)).toBe(5);
  });

  test.each([
    header("RelatesTo", W3C, "ID", 'RelationshipType="urn:follows"') + header("RelatesTo", W3C, "urn:other"),
    header("RelatesTo", W3C, "urn:other", `RelationshipType="${W3C}/reply"`),
    header("RelatesTo", OLD, "urn:other", 'RelationshipType="w:Reply"'),
  ])("names another request: %s", async (headers) => {
    expect((await rejection(add(binding, headers))).message).toMatch(/another request, "urn:other"/);
  });
});
