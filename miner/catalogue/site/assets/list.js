// A table with search and sort. It draws a page of rows at a time, so its size does not matter.

const PAGE = 50;

const folded = (text) => text.toLowerCase().replaceAll('"', "");

/** Each word must occur. A phrase in quotes must be a whole statement or name. */
function needlesOf(search) {
  return [...search.matchAll(/"([^"]+)"|\S+/g)].map(([word, phrase]) => (phrase ? `\n${folded(phrase)}\n` : folded(word)));
}

/**
 * A column has a `title`, a `cell` and perhaps a `key` to sort by; `words` gives the texts that an item is found by.
 * The search, order and graph are kept in `state`, and with that in the address, if there is one.
 */
function list({ items, noun, columns, words, state, byGraph = false }) {
  const settings = state ?? new URLSearchParams();
  const haystacks = new Map();
  const [body, status] = [h("tbody"), h("span", { role: "status", class: "muted" })];
  const more = h("button", { type: "button", class: "more", onclick: () => extend() }, "Show more");
  let found = [];

  function haystack(item) {
    if (!haystacks.has(item)) haystacks.set(item, folded(`\n${words(item).join("\n")}\n`));
    return haystacks.get(item);
  }

  function extend() {
    for (const item of found.slice(body.rows.length, body.rows.length + PAGE)) {
      body.append(h("tr", null, columns.map((column) => h("td", { class: column.kind, "data-title": column.title }, column.cell(item)))));
    }
    more.hidden = body.rows.length >= found.length;
  }

  function refresh() {
    const [needles, graph, order] = [needlesOf(settings.get("q") ?? ""), settings.get("graph"), settings.get("sort") ?? ""];
    found = items.filter((item) => (!byGraph || !graph || item.graph === +graph) && needles.every((needle) => haystack(item).includes(needle)));
    const sign = order.startsWith("-") ? -1 : 1;
    const sorted = columns.find((column) => column.key && order === `${sign < 0 ? "-" : ""}${column.title}`);
    if (sorted) found.sort((a, b) => sign * ((sorted.key(a) > sorted.key(b)) - (sorted.key(a) < sorted.key(b))));
    heads.forEach((head, at) => head.setAttribute("aria-sort", columns[at] !== sorted ? "none" : sign < 0 ? "descending" : "ascending"));
    status.textContent = `${found.length < items.length ? `${number(found.length)} of ` : ""}${number(items.length)} ${noun[+(items.length !== 1)]}`;
    body.replaceChildren();
    extend();
  }

  function set(name, value) {
    if (value) settings.set(name, value);
    else settings.delete(name);
    if (state) history.replaceState(null, "", `${location.hash.split("?")[0]}?${settings}`.replace(/\?$/, ""));
    refresh();
  }

  const heads = columns.map(({ title, key, kind }) => {
    const [first, second] = kind === "number" ? [`-${title}`, title] : [title, `-${title}`];
    const onclick = () => set("sort", settings.get("sort") === first ? second : first);
    return h("th", { scope: "col", class: kind }, key ? h("button", { type: "button", onclick }, title) : title);
  });
  const label = `Search ${noun[1]}`;
  const search = h("input", { type: "search", placeholder: label, "aria-label": label, value: settings.get("q"), oninput: () => set("q", search.value) });
  const graphs = h(
    "select",
    { "aria-label": "Graph", onchange: () => set("graph", graphs.value) },
    h("option", { value: "" }, "All graphs"),
    DATA.graphs.map(({ name }, at) => h("option", { value: at, selected: settings.get("graph") === `${at}` }, name)),
  );
  refresh();
  return h(
    "div",
    { class: "list" },
    h("div", { class: "controls" }, search, byGraph && DATA.graphs.length > 1 && graphs, status),
    h("div", { class: "card scroll" }, h("table", null, h("thead", null, h("tr", null, heads)), body)),
    more,
  );
}
