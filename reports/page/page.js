// The report's behaviour in the browser: the filter of claims, and the dialog that gives a number's source.
{
  const byId = (id) => document.getElementById(id);
  const filter = byId("filter");
  const claims = [...byId("claim-list").tBodies[0].rows];
  const sources = JSON.parse(byId("sources").textContent);

  // A word matches from its start, and a number as a whole, so that "Table 4" does not find N = 64.
  const wordsOf = (text) =>
    text.toLowerCase().split(/[\s,:;]+/).filter(Boolean).join(" ").replace(/(table|figure) /g, "$1");
  const haystacks = claims.map((row) => ` ${wordsOf([...row.cells].map((cell) => cell.textContent).join(" "))} `);

  // The menu's value is a verdict, or a conclusion's pattern of claim ids.
  const applyFilter = () => {
    const tag = filter.elements.tag.value;
    const words = wordsOf(filter.elements.words.value.replaceAll("_", "")).split(" ");
    const needles = words.map((word) => /^\d+$/.test(word) ? ` ${word} ` : ` ${word}`);
    claims.forEach((row, i) => {
      const tagged = tag.startsWith("^")
        ? new RegExp(tag).test(row.id.replace("claim-", ""))
        : !tag || row.dataset.tags.split(",").includes(tag);
      row.hidden = !tagged || !needles.every((needle) => haystacks[i].includes(needle));
    });
    filter.querySelector("output").value = `${claims.filter((row) => !row.hidden).length} of ${claims.length} claims`;
  };

  const recordItem = (path) => {
    const item = document.createElement("li");
    const href = sources.folder + path.split("/").map(encodeURIComponent).join("/");
    item.append(Object.assign(document.createElement("a"), { href, textContent: path }));
    return item;
  };

  const showSource = (link) => {
    const [index, column] = link.dataset.source.split(" ");
    byId("source-title").textContent = `Where “${link.textContent}” comes from`;
    byId("source-sql").textContent = `SELECT ${column} ${sources.clauses[index]}`;
    byId("source-query").href = link.hash;
    byId("source-records").replaceChildren(...sources.records[index].map((i) => recordItem(sources.paths[i])));
    byId("source").showModal();
  };

  filter.addEventListener("input", applyFilter);
  filter.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("pageshow", applyFilter);
  addEventListener("click", (event) => {
    const link = event.target.closest("a");
    if (link?.dataset.source) {
      event.preventDefault();
      showSource(link);
    } else if (link?.dataset.filter) {
      filter.reset();
      filter.elements.tag.value = link.dataset.filter;
      applyFilter();
    } else if (link?.hash && byId(link.hash.slice(1)) instanceof HTMLDetailsElement) {
      byId("source").close();
      byId(link.hash.slice(1)).open = true;
    }
  });
}
