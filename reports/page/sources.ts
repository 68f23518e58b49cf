/** Where each number on the page comes from: page.js shows it when the number is clicked. */
import { type Html, html, scriptJson } from "../../support/html.ts";
import { type Lookup, type Results, sqlFrom } from "../results.ts";

function indexIn<Key>(indices: Map<Key, number>, key: Key): number {
  if (!indices.has(key)) indices.set(key, indices.size);
  return indices.get(key)!;
}

/** A path as a relative URL, in which no name can act as a scheme, a query or a fragment. */
export function relativeUrl(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

export class Sources {
  readonly #results: Results;
  readonly #clauses: Map<string, number> = new Map();
  readonly #paths: Map<string, number> = new Map();
  readonly #records: number[][] = [];
  /** The campaign's folder, as a URL from the page. */
  readonly folderUrl: string;

  constructor(results: Results, folder: string) {
    this.#results = results;
    this.folderUrl = `${relativeUrl(folder)}/`;
  }

  readonly link = (lookup: Lookup, text: string): Html => {
    const index = indexIn(this.#clauses, sqlFrom(lookup));
    this.#records[index] ??= this.#results.records(lookup).map((path) => indexIn(this.#paths, path));
    return html`<a href="#query-${lookup.query}" data-source="${index} ${lookup.column}">${text}</a>`;
  };

  /** The dialog and its data. It goes after the last link. */
  dialog(): Html {
    const data = {
      folder: this.folderUrl,
      clauses: [...this.#clauses.keys()],
      records: this.#records,
      paths: [...this.#paths.keys()],
    };
    return html`
      <script type="application/json" id="sources">${scriptJson(data)}</script>
      <dialog id="source" aria-labelledby="source-title">
        <form method="dialog"><button>Close</button></form>
        <h3 id="source-title"></h3>
        <p>Give this to <code>msc-lbm query DIR</code>, or read <a id="source-query">the query behind it</a>.</p>
        <pre id="source-sql"></pre>
        <p>Its records:</p>
        <ul id="source-records"></ul>
      </dialog>
    `;
  }
}
