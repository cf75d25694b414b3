import { printable } from "../../text/terminal.js";

/** HTML that docs-test wrote. Whatever else is put into a template is text. */
export class Markup {
  constructor(private readonly source: string) {}

  toString(): string {
    return this.source;
  }
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template tag. Values may stand between tags or in a quoted attribute; `false` and `undefined` give nothing. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(parts.map((part, index) => part.replace(/\n +/g, "\n") + spell(values[index])).join(""));
}

function spell(content: Content): string {
  if (content instanceof Markup) return content.toString();
  if (Array.isArray(content)) return content.map(spell).join("");
  if (content === false || content === undefined) return "";
  // With `[` and a first `:` escaped too, two neighbours cannot add up to a workflow command.
  return printable(String(content)).replace(/[&<>"'[]|^:/g, (character) => `&#${character.charCodeAt(0)};`);
}
