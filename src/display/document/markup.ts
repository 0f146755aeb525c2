// The one way that HTML and SVG are written.

export type Attributes = Readonly<Record<string, string | number | undefined>>;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Replaces what would act on a terminal, reverse the text around it, or make XML ill-formed. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, "\ufffd");
}

export function escape(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** Attribute values are text, and the content is markup. */
export function element(tag: string, attributes: Attributes, ...content: string[]): string {
  const pairs = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? "" : ` ${name}="${escape(String(value))}"`,
  );
  return `<${tag}${pairs.join("")}>${content.join("")}</${tag}>`;
}
