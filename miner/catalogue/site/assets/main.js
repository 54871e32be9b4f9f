// Addresses: #page, #page/id or #page?q=…, so that a link works from a folder as from a server.

const SITE_TITLE = document.title;
const TABS = { cause: "causes", pattern: "patterns", family: "families", class: "classes", property: "properties" };

function show(event) {
  const [, page, id, settings] = location.hash.match(/^#?([^/?]*)\/?([^?]*)\??(.*)$/);
  const name = page || "overview";
  const shown = document.getElementById(`page-${["overview", "blame"].includes(name) ? name : "other"}`);
  if (shown.id === "page-other") {
    const content = Object.hasOwn(VIEWS, name) && VIEWS[name](id, new URLSearchParams(settings));
    const missing = () => [h("h1", { tabindex: -1 }, "Not in this catalogue"), lead("The link may be from an earlier run, and the problem mended since.")];
    shown.replaceChildren();
    filled(shown, null, content || missing());
  }
  for (const other of document.querySelectorAll("main > div")) other.hidden = other !== shown;
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === `#${TABS[name] ?? name}` ? "page" : null;
  const title = shown.querySelector("h1");
  document.title = name === "overview" ? SITE_TITLE : `${title.textContent} · ${SITE_TITLE}`;
  if (event) {
    title?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

for (const place of document.querySelectorAll("[data-causes]")) {
  filled(place, null, GROUPS.filter((group) => group.graph === +place.dataset.causes && !group.detourOf).slice(0, 3).map(causeCard));
}
for (const place of document.querySelectorAll("[data-equivalences]")) {
  const some = DATA.equivalences.filter((found) => found.graph === +place.dataset.equivalences).slice(0, 5);
  place.append(h("ul", { class: "statements" }, some.map((found) => h("li", null, members(found)))));
}
for (const place of document.querySelectorAll("[data-classes]")) {
  const all = DATA.classes.filter((found) => found.graph === +place.dataset.classes);
  filled(place, null, (all.some((found) => found.root) ? all.filter((found) => found.root) : all).slice(0, 4).map(classCard));
}
document.querySelector("[data-plain]")?.append(patternList(DATA.patterns.filter((pattern) => !familyOf(pattern))));
addEventListener("hashchange", show);
show();
