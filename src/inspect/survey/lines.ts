// The code that reports tell the user to write.
import { Form } from "../../core/model/built-ins";
import type { ClassInfo } from "../../core/model/class-info";

/** A string as code. Unlike `quote`, it is never cut short. */
export const literal = (text: string | undefined): string => JSON.stringify(text);

/** The statement that records a field which holds several kinds of primitive. */
export function anyLine(label: string, owner = "this", recorder = "recorder"): string {
  return `${recorder}.record(ref(${owner}, ${literal(label)}), ${literal(label)}, t.any);`;
}

/** The statements that record the content of a subclass of `Map` or `Set`. */
export function itemsLine(form: Form): string {
  const put = form === Form.Map ? "value.set(item[0], item[1])" : "value.add(item)";
  return `const items = recorder.shared().exchange([...value], "(items)"); if (recorder.mode === "read") { value.clear(); for (const item of items) ${put}; }`;
}

/** What `record` calls the object. */
export function ownerIn({ record, opaque }: ClassInfo): string {
  return record || opaque ? "value" : "this";
}
