// Small pieces of the page. Whatever comes from the catalogue goes in as a text node, never as markup.
"use strict";

const MARK = "\x01";
const QUERIES = [];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child != null && child !== false) node.append(child);
  return node;
}

const h = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const NUMBERS = new Intl.NumberFormat("en");
const number = (count) => (count == null ? "not counted" : NUMBERS.format(count));
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

function percent(part, whole) {
  const share = whole ? (100 * part) / whole : 0;
  if (share > 0 && share < 0.1) return "<0.1%";
  return share > 99.9 && share < 100 ? ">99.9%" : `${share.toFixed(1)}%`;
}

/** The pieces of a text, with each term passed through `show`. */
const pieces = (text, show) =>
  text.split(MARK).map((piece, at) => (at % 2 && /^\d+$/.test(piece) && DATA.terms[piece] ? show(...DATA.terms[piece]) : piece));
const plain = (text) => pieces(text, (short) => short).join("");
const beside = (short, _, label, isBeside) => (isBeside ? `${short} “${label}”` : short);
const worded = (text) => pieces(text, beside).join("");
const textsOf = (numbers) => numbers.map((at) => DATA.statements[at][0]);

/** What a search looks through: the statements as shown, and the IRIs and labels of their terms. */
const searchable = (texts) => texts.flatMap((text) => [plain(text), ...pieces(text, (_, address, label) => [address, label]).filter(Array.isArray).flat()]);

function term(short, address, label, isBeside) {
  const name = address
    ? h("a", { class: "term", href: address, title: label || address, rel: "noreferrer" }, short)
    : h("span", { class: "term", title: label || null }, short);
  return [name, isBeside ? h("bdi", { class: "label" }, label) : null];
}

const statement = (text) => h("code", { class: "statement" }, pieces(text, term));
const statements = (texts) => h("ul", { class: "statements" }, texts.map((text) => h("li", null, statement(text))));
const section = (title, ...content) => h("section", null, h("h2", null, title), content);
const card = (...content) => h("div", { class: "card" }, content);

function share(part, whole) {
  const bar = h("span", { class: "bar", "aria-hidden": "true" }, h("span", { style: `width: ${whole ? (100 * part) / whole : 0}%` }));
  return h("div", { class: "share number" }, h("b", null, number(part)), " ", h("small", null, percent(part, whole)), bar);
}

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page served without TLS has no clipboard object.
    const [area, focused] = [h("textarea", null, text), document.activeElement];
    document.body.append(area);
    area.select();
    const done = document.execCommand("copy");
    area.remove();
    focused.focus();
    return done;
  }
}

function copyButton(label, text) {
  const button = h("button", { type: "button", "aria-live": "polite" }, label);
  button.addEventListener("click", async () => {
    button.textContent = (await copy(text())) ? "Copied" : "Could not copy";
    setTimeout(() => (button.textContent = label), 1500);
  });
  return button;
}

const loading = new Map();

async function queryText(at) {
  const file = Math.floor(at / DATA.queriesPerFile);
  if (!loading.has(file)) {
    const src = `site/queries-${file}.js?v=${document.body.dataset.version}`;
    loading.set(file, new Promise((onload, onerror) => document.head.append(h("script", { src, onload, onerror }))));
  }
  await loading.get(file).catch(() => loading.delete(file));
  if (!QUERIES[file]) throw new Error(`The file site/queries-${file}.js could not be loaded.`);
  return QUERIES[file][at % DATA.queriesPerFile];
}

function query(title, hint, at) {
  if (at == null) return null;
  const text = h("pre", { tabindex: 0 }, "Loading…");
  const head = h("div", { class: "heading" }, h("h2", null, title));
  queryText(at).then(
    (found) => {
      text.textContent = found;
      head.append(copyButton("Copy query", () => found));
    },
    (error) => (text.textContent = error.message),
  );
  return h("section", { class: "query" }, head, h("p", { class: "muted" }, hint), text);
}
