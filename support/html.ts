/** HTML templates in which text stays text: everything interpolated is escaped unless it is `Html` already. */

/** Markup that is safe to put on a page. Construct it directly only from the program's own strings. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

/** What a template takes. Lists are joined; null, undefined and false leave nothing. */
export type Content = Html | string | number | null | undefined | false | readonly Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  if (content === null || content === undefined || content === false) return "";
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** The template tag. Quote every attribute. The template's own indentation is dropped. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(parts.map((part, i) => part.replace(/\s*\n\s*/g, "\n") + markupOf(contents[i])).join(""));
}

/** `value` as JSON that cannot end the script element that holds it. */
export function scriptJson(value: unknown): Html {
  return new Html(JSON.stringify(value).replaceAll("<", "\\u003c"));
}
