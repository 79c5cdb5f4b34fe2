import sax from "sax";
import { InputError } from "../../shared/errors.js";
import { MAX_DEPTH, quoted } from "../../shared/files/problems.js";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names of elements and attributes come in lower case, and elements with no namespace prefix. */
export interface XmlVisitor {
  open(element: string, attributes: Attributes, line: number): void;
  text(text: string): void;
  close(element: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1).toLowerCase();
}

/** Walks an XML text. It decodes XML's own five escapes and numbered characters, and resolves no other entity. */
export function walkXml(text: string, name: string, visitor: XmlVisitor): void {
  const parser = sax.parser(true);
  // The library's own table has HTML's entities, and would find `&constructor;` on its prototype.
  parser.ENTITIES = Object.assign(Object.create(null), { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" });
  const refuse = (cause: string): never => {
    throw new InputError(`${name}:${parser.line + 1}: ${cause}.`);
  };
  let depth = 0;
  parser.onerror = ({ message }) => {
    const before = text.slice(Math.max(0, parser.position - 60), parser.position);
    const entity = /&[^&;\s#]+;$/.exec(before)?.[0];
    if (entity) refuse(`the entity ${quoted(entity)} is not resolved. Write its text in its place`);
    const cause = message.split("\n")[0].replace(/\.$/, "");
    refuse(`not well-formed XML near ${quoted(before.slice(-30))}: ${quoted(cause)}. Export the file again`);
  };
  parser.onopentag = ({ name: element, attributes }) => {
    if (++depth > MAX_DEPTH) refuse(`elements are nested past the limit of ${MAX_DEPTH}. Flatten them`);
    const lowered = Object.entries(attributes).map(([key, value]) => [key.toLowerCase(), String(value)]);
    visitor.open(localName(element), Object.fromEntries(lowered), parser.line + 1);
  };
  parser.onclosetag = (element) => {
    depth--;
    visitor.close(localName(element));
  };
  parser.ontext = visitor.text;
  parser.oncdata = visitor.text;
  parser.write(text).close();
}
