// The pages that are drawn from the data. Each returns its content, or nothing if there is no such entry.

const byId = (entries) => new Map(entries.map((entry) => [entry.id, entry]));
const [PATTERNS, CAUSES, FAMILIES, CLASSES] = [DATA.patterns, DATA.causes, DATA.families, DATA.classes].map(byId);
const SEVERAL = DATA.graphs.length > 1;

/** Causes that differ only in their axioms, as one entry: the first of them, with all as its `routes`. */
function groupsOf(causes) {
  const groups = new Map();
  for (const cause of causes) {
    const key = `${cause.graph} ${cause.rank}`;
    if (!groups.has(key)) groups.set(key, { ...cause, place: groups.size, support: 0, routes: [] });
    groups.get(key).routes.push(cause);
    groups.get(key).support += cause.support;
  }
  return [...groups.values()];
}
const GROUPS = groupsOf(DATA.causes);
const groupAt = (graph, rank) => GROUPS.find((group) => group.graph === graph && group.rank === rank);
const detoursOf = ({ graph, rank }) => GROUPS.filter((group) => group.graph === graph && group.detourOf === rank);

const familyOf = (pattern) => DATA.families[pattern?.family];
const titleOf = (pattern) => pattern?.title ?? familyOf(pattern)?.title ?? "";
const familyTitle = (cause) => titleOf(PATTERNS.get(cause.pattern));
const total = (entry) => entry.support.reduce((sum, count) => sum + (count ?? 0), 0);
const link = (page, id, ...text) => h("a", { href: `#${page}/${encodeURIComponent(id)}` }, text);
const lead = (...text) => h("p", { class: "lead" }, text);
const heading = (...title) => h("div", { class: "heading" }, h("h1", { tabindex: -1 }, title), copyButton("Copy link", () => location.href));
const remedy = (family) => family && h("p", { class: "remedy" }, h("b", null, "Usual remedy. "), family.remedy);
const facts = (...pairs) => h("dl", { class: "facts" }, pairs.filter(Boolean).map(([name, ...value]) => h("div", null, h("dt", null, name), h("dd", null, value))));
const supports = (entry) => DATA.graphs.map(({ name }, at) => [`Support in ${name}`, number(entry.support[at])]);
const examples = (title, some) => some?.length > 0 && section(title, h("div", { class: "columns examples" }, some.map((texts) => card(statements(texts)))));
const explained = (numbers, root, ...parts) => h("div", { class: "explained" }, card(diagram(numbers, root)), card(parts));

const supportColumns = () =>
  DATA.graphs.map(({ name }, at) => ({
    title: SEVERAL ? name : "Support",
    kind: "number",
    key: (entry) => entry.support[at] ?? -1,
    cell: (entry) => h("span", { class: entry.support[at] ? null : "muted" }, number(entry.support[at])),
  }));
const graphColumn = () => (SEVERAL ? [{ title: "Graph", key: (entry) => entry.graph, cell: (entry) => DATA.graphs[entry.graph].name }] : []);

/** The classes and properties that the data uses, as in ":affiliation with :country". */
function causeTitle(cause) {
  const nodes = cause.assertions.flatMap((at) => DATA.statements[at][1]).flatMap((edge) => edge.slice(1));
  const names = [...new Set(nodes)].filter((node) => /^(class|property):/.test(node)).map((node) => worded(node.slice(node.indexOf(":") + 1)));
  return names.length > 3 ? `${names.slice(0, 3).join(", ")} and more` : names.join(names.length > 2 ? ", " : " with ") || familyTitle(cause);
}

const causeLink = (cause) => [link("cause", cause.id, `${cause.rank}. ${causeTitle(cause)}`), cause.detourOf && h("span", { class: "tag" }, "detour"), h("small", { class: "line" }, familyTitle(cause))];

/** The axioms that say most about a cause: all but the plain steps through the hierarchy. */
function telling(cause) {
  const isStep = (at) => DATA.statements[at][1].length === 1 && /^(sub|equivalent)/.test(DATA.statements[at][1][0][2]);
  const kept = cause.axioms.filter((at) => !isStep(at));
  const steps = cause.axioms.length - kept.length;
  return [statements(textsOf(kept)), steps > 0 && h("small", null, `and ${counted(steps, "hierarchy step")}`)];
}

/** The other routes of a group, each by the axioms that this one does without. */
function routeList(cause, routes) {
  return h("ul", { class: "routes" }, routes.filter((route) => route.id !== cause.id).map((route) => {
    const turns = route.axioms.filter((at) => !cause.axioms.includes(at));
    return h("li", null, link("cause", route.id, counted(route.support, "justification")), statements(textsOf(turns.length ? turns : route.axioms)));
  }));
}

function foldedRoutes(group) {
  if (group.routes.length < 2) return null;
  const folded = h("details", null, h("summary", null, counted(group.routes.length - 1, "other route")));
  folded.addEventListener("toggle", () => folded.append(routeList(group, group.routes)), { once: true });
  return folded;
}

const members = (found) => found.members.map((text, at) => [at ? " ≡ " : "", statement(text)]);

function causeCard(cause) {
  const detours = detoursOf(cause).reduce((sum, detour) => sum + detour.support, 0);
  return card(
    h("div", { class: "heading" }, h("h3", null, causeLink(cause)), share(cause.support + detours, DATA.graphs[cause.graph].justifications)),
    h("dl", { class: "brief" },
      h("dt", null, cause.examples.length ? "Example" : "Data"), h("dd", null, statements(cause.examples[0] ?? textsOf(cause.assertions))),
      cause.axioms.length > 0 && [h("dt", null, "Against"), h("dd", null, telling(cause), foldedRoutes(cause))],
      detours > 0 && [h("dt", null, "Detours"), h("dd", null, `${number(detours)} of these go the long way, over more assertions`)],
    ),
  );
}

function classCard(found) {
  const numbers = found.examples[0]?.[1] ?? [];
  const title = h("h3", null, link(found.sort, found.id, worded(found.name)), found.root && h("span", { class: "tag" }, "root"));
  return card(title, h("div", { class: "columns" }, diagram(numbers, `${found.sort}:${found.name}`), statements(textsOf(numbers))));
}

function causeList(causes, state) {
  return list({
    items: groupsOf(causes), state, noun: ["cause", "causes"], byGraph: true,
    words: (group) => group.routes.flatMap((cause) => [cause.id, cause.pattern, familyTitle(cause), ...searchable([...textsOf([...cause.assertions, ...cause.axioms]), ...cause.examples.flat()])]),
    columns: [
      { title: "Cause", key: (cause) => cause.place, cell: causeLink },
      ...graphColumn(),
      { title: "Example", cell: (cause) => statements(cause.examples[0] ?? textsOf(cause.assertions)) },
      { title: "Axioms", key: (cause) => cause.axioms.length, cell: (group) => [telling(group), foldedRoutes(group)] },
      { title: "Support", kind: "number", key: (cause) => cause.support, cell: (cause) => share(cause.support, DATA.graphs[cause.graph].justifications) },
    ],
  });
}

function patternList(items, state) {
  return list({
    items: [...items].sort((a, b) => total(b) - total(a)), state, noun: ["anti-pattern", "anti-patterns"],
    words: (pattern) => [pattern.id, titleOf(pattern), pattern.type ?? "", ...textsOf(pattern.statements).map(plain)],
    columns: [
      { title: "Anti-pattern", key: (pattern) => pattern.id, cell: (pattern) => link("pattern", pattern.id, h("code", null, pattern.id)) },
      { title: "Family", key: titleOf, cell: titleOf },
      { title: "Type", key: (pattern) => pattern.type ?? "", cell: (pattern) => pattern.type ?? "query from a file" },
      { title: "Size", kind: "number", key: (pattern) => pattern.size ?? 0, cell: (pattern) => pattern.size ?? "–" },
      ...supportColumns(),
    ],
  });
}

const SORTS = {
  class: { title: "Class", plural: "classes", lacks: "instance", others: "another class" },
  property: { title: "Property", plural: "properties", lacks: "link", others: "a class or another property" },
};

function unsatisfiableList(sort, state) {
  const { title, plural, lacks, others } = SORTS[sort];
  return [
    heading(`Unsatisfiable ${plural}`),
    lead(`The schema allows these ${plural} no ${lacks}. Mend the roots first: the others are unsatisfiable by way of ${others}.`),
    list({
      items: DATA.classes.filter((found) => found.sort === sort).sort((a, b) => b.root - a.root), state, noun: [sort, plural], byGraph: true,
      words: (found) => searchable([found.name, ...textsOf(found.examples.flatMap(([, numbers]) => numbers))]),
      columns: [
        { title, key: (found) => plain(found.name), cell: (found) => [link(sort, found.id, worded(found.name)), found.root && h("span", { class: "tag" }, "root")] },
        ...graphColumn(),
        { title: "Smallest justification", cell: (found) => statements(textsOf(found.examples[0]?.[1] ?? [])) },
        { title: "Justifications", kind: "number", key: (found) => found.support, cell: (found) => number(found.support) },
      ],
    }),
  ];
}

function unsatisfiablePage(id) {
  const found = CLASSES.get(id);
  if (!found) return null;
  return [
    heading(`${worded(found.name)} is unsatisfiable`),
    lead(statement(found.name), found.root ? ` is a root: its trouble comes from no other ${found.sort}.` : ` is unsatisfiable by way of ${SORTS[found.sort].others}. Mend that one first.`),
    facts([`Justifications in ${DATA.graphs[found.graph].name}`, number(found.support)]),
    found.examples.map(([pattern, numbers]) =>
      section(link("pattern", pattern, titleOf(PATTERNS.get(pattern)) || pattern),
        explained(numbers, `${found.sort}:${found.name}`, statements(textsOf(numbers)), remedy(familyOf(PATTERNS.get(pattern)))),
      ),
    ),
  ];
}

const VIEWS = {
  causes(_, state) {
    const all = DATA.graphs.reduce((sum, graph) => sum + graph.causeCount, 0);
    const cut = all > DATA.causes.length && ` Counting each route, ${number(DATA.causes.length)} of ${number(all)} are listed: the greatest, and the greatest of each anti-pattern.`;
    return [heading("Causes"), lead("A cause is one kind of data against one set of axioms: mend one of the axioms, or that data, and all its justifications go. Routes through other axioms are folded beneath it, and its detours follow it.", cut), causeList(DATA.causes, state)];
  },

  cause(id) {
    const cause = CAUSES.get(id);
    if (!cause) return null;
    const [family, graph] = [familyOf(PATTERNS.get(cause.pattern)), DATA.graphs[cause.graph]];
    const [{ routes }, detours, direct] = [groupAt(cause.graph, cause.rank), detoursOf(cause), groupAt(cause.graph, cause.detourOf)];
    const route = routes.length > 1 ? `, route ${routes.indexOf(cause) + 1} of ${routes.length}` : "";
    return [
      heading(`Cause ${cause.rank}${route}: ${causeTitle(cause)}`),
      lead(family?.explanation),
      facts(
        [`Support in ${graph.name}`, `${number(cause.support)} (${percent(cause.support, graph.justifications)})`],
        family && ["Family", link("family", family.id, family.title)],
        ["Anti-pattern", link("pattern", cause.pattern, cause.pattern)],
        direct && ["Detour of", link("cause", direct.id, `Cause ${direct.rank}`)],
      ),
      explained([...cause.assertions, ...cause.axioms], null,
        h("h2", null, "Data"), statements(textsOf(cause.assertions)),
        cause.axioms.length > 0 && [h("h2", null, "Axioms"), statements(textsOf(cause.axioms))],
        remedy(family),
      ),
      examples("Examples", cause.examples),
      routes.length > 1 && section("Other routes", card(routeList(cause, routes))),
      query("Query", "It asks for the data alone, so the endpoint need not hold the ontology.", cause.query),
      detours.length > 0 && section("Detours", causeList(detours.flatMap((detour) => detour.routes))),
    ];
  },

  equivalences: (_, state) => [
    heading("Unintended equivalences"),
    lead("The schema makes the members of each group one class, or one property, without saying so. This changes no verdict."),
    list({
      items: DATA.equivalences, state, noun: ["equivalence", "equivalences"], byGraph: true,
      words: (found) => searchable([...found.members, ...textsOf(found.axioms)]),
      columns: [
        { title: "Members", key: (found) => found.members.length, cell: (found) => statements(found.members) },
        ...graphColumn(),
        { title: "Because of", cell: (found) => statements(textsOf(found.axioms)) },
      ],
    }),
  ],

  patterns: (_, state) => [heading("Anti-patterns"), lead("The exact shapes of the justifications. Each has queries that find it in any graph."), patternList(DATA.patterns, state)],

  pattern(id, state) {
    const pattern = PATTERNS.get(id);
    if (!pattern) return null;
    const family = familyOf(pattern);
    const causes = DATA.causes.filter((cause) => cause.pattern === id);
    const classes = DATA.classes.filter((found) => found.examples.some(([other]) => other === id));
    const changes = CHANGES.filter((change) => change.id === id);
    const rows = pattern.symmetries > 1 ? `${number(pattern.symmetries)} rows` : "One row";
    return [
      heading(`Anti-pattern ${id}`),
      lead(family ? [link("family", family.id, family.title), `. ${family.explanation}`] : pattern.title),
      facts(
        ...supports(pattern),
        ...changes.map((change) => [`Change in ${DATA.graphs[change.graph].name}`, `${change.direction}, from ${number(change.before)}`]),
        family && ["Type", pattern.type],
        family && ["Size", counted(pattern.size, "statement")],
      ),
      family && explained(pattern.statements, pattern.root, h("h2", null, "Statements"), statements(textsOf(pattern.statements)), remedy(family)),
      DATA.checks.map((check, at) => examples(`Examples in ${DATA.graphs[at].name}`, new Map(check?.examples).get(id))),
      classes.length > 0 && section(`Unsatisfiable ${SORTS[classes[0].sort].plural}`, h("p", null, classes.map((found, at) => [at ? ", " : "", link(found.sort, found.id, worded(found.name))]))),
      query(family ? "SELECT" : "Query", family ? `${rows} for each justification.` : "As its file has it. Its support is its number of distinct rows.", pattern.query),
      query("CONSTRUCT", "The whole justifications, as a graph.", pattern.construct),
      causes.length > 0 && section("Its greatest causes", causeList(causes, state)),
    ];
  },

  families: (_, state) => [
    heading("Families"),
    lead("The kinds of mistake, whatever the classes and properties and however long the way to the clash."),
    list({
      items: DATA.families, state, noun: ["family", "families"],
      words: (family) => [family.id, family.title, family.explanation],
      columns: [
        { title: "Family", key: (family) => family.title, cell: (family) => [link("family", family.id, family.title), h("small", { class: "line" }, family.explanation)] },
        { title: "Usual remedy", cell: (family) => h("small", null, family.remedy) },
        ...supportColumns(),
      ],
    }),
  ],

  family(id) {
    const family = FAMILIES.get(id);
    if (!family) return null;
    const members = DATA.patterns.filter((pattern) => familyOf(pattern) === family);
    const smallest = members.reduce((best, pattern) => (pattern.size < best.size ? pattern : best));
    const causes = DATA.causes.filter((cause) => familyOf(PATTERNS.get(cause.pattern)) === family);
    return [
      heading(family.title),
      lead(family.explanation),
      facts(...supports(family), ["Anti-patterns", number(members.length)]),
      explained(smallest.statements, smallest.root, h("h2", null, "Its smallest member"), statements(textsOf(smallest.statements)), remedy(family)),
      query("Query for the whole family", "Property paths follow chains of any length. Every row is a contradiction, though not always a minimal one. It is for Oxigraph and Jena. Its comment says what to use on Virtuoso.", family.query),
      causes.length > 0 && section("Causes", causeList(causes)),
      section("Anti-patterns", patternList(members)),
    ];
  },

  classes: (_, state) => unsatisfiableList("class", state),
  properties: (_, state) => unsatisfiableList("property", state),
  class: unsatisfiablePage,
  property: unsatisfiablePage,

  changes: (_, state) => [
    heading("Changes"),
    lead("The supports that differ from those in the catalogue that was checked, the greatest difference first."),
    list({
      items: CHANGES, state, noun: ["change", "changes"], byGraph: true,
      words: (change) => [change.id, change.direction, titleOf(PATTERNS.get(change.id))],
      columns: [
        { title: "Anti-pattern", cell: ({ id }) => [link("pattern", id, h("code", null, id)), h("small", { class: "line" }, titleOf(PATTERNS.get(id)))] },
        ...graphColumn(),
        { title: "Change", key: (change) => change.direction, cell: ({ direction }) => h("span", { class: `tag ${direction}` }, direction) },
        { title: "Before", kind: "number", key: (change) => change.before, cell: (change) => number(change.before) },
        { title: "After", kind: "number", key: (change) => change.after, cell: (change) => number(change.after) },
      ],
    }),
  ],
};

const CHANGES = DATA.checks.flatMap((check, graph) => (check?.changes ?? []).map(([id, direction, before, after]) => ({ id, graph, direction, before, after })));
