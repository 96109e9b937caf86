// A generated module is a program written against a release. This one is never generated again.
import fs from "node:fs";
import path from "node:path";
import { createHandler, SoapFault } from "recordable/soap";
import { loadGenerated } from "../contract/generated";
import { make } from "../support/helpers";
import { clientOf, rejection } from "./shop";

const { classes, registry } = loadGenerated(fs.readFileSync(path.join(__dirname, "generated-by-0.2.0.txt"), "utf8"));

test.each(["Basic", "WS"])(
  "a module of release 0.2.0 is called and hosted over %s, also with a login",
  async (binding) => {
    const heard: unknown[] = [];
    const operations: any = {
      Add({ a, b }, { soapHeaders, reply }) {
        if (!b) throw new SoapFault("No.", { detail: make(classes.SoldOut, { Days: a }) });
        reply.soapHeaders.Count = soapHeaders.Word.length;
        return a + b;
      },
      Repeat: ({ times, word }) => ({ text: word.repeat(times), length: times }),
      Notify: ({ text }, { usernameToken }) => void heard.push(text, usernameToken.username),
    };
    const client = clientOf(
      createHandler(classes.IShop, operations, { registry }),
      { registry, binding },
      classes.IShop,
    );
    const onReply = ({ soapHeaders }) => heard.push(soapHeaders);
    expect(await client.Add({ a: 2, b: 3 }, { soapHeaders: { Word: "four" }, onReply })).toBe(5);
    expect((await rejection(client.Add({ a: 2 }))).detail).toEqual({ Days: 2 });
    expect(await client.Repeat({ times: 2, word: "a" })).toEqual({ text: "aa", length: 2 });
    await client.Notify({ text: "hi" }, { usernameToken: { username: "Ona", password: "secret" } });
    expect(heard).toEqual([{ Count: 4 }, "hi", "Ona"]);
  },
);
