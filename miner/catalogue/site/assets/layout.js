// Where the nodes of a diagram go: the data in the top row, and below it what follows, step by step, down to the clash.

const CHARACTER = 7.3; // the width of one, at the diagram's font size
const NODE_HEIGHT = 28;
const ROW_HEIGHT = 74;
const MAX_CHARACTERS = 56;

/** Nodes and edges for some statements. A link becomes a node between its ends, so that axioms can point at it. */
function graphOf(numbers) {
  const nodes = new Map();
  const node = (key, spelling = key) => {
    if (!nodes.has(key)) {
      const colon = spelling.indexOf(":");
      const kind = spelling.slice(0, colon);
      const full = worded(spelling.slice(colon + 1));
      const brief = pieces(spelling.slice(colon + 1), (short, _, label, isBeside) => (isBeside && kind !== "individual" ? `“${label}”` : short.replace(/^<.*[/#]([^/#]+)>$/, "…$1"))).join("");
      const text = brief.length > MAX_CHARACTERS ? `${brief.slice(0, MAX_CHARACTERS - 1)}…` : brief;
      nodes.set(key, { key, kind, full, text, width: text.length * CHARACTER + 22, edges: [] });
    }
    return nodes.get(key);
  };
  const edges = [];
  const join = (style, from, label, to) => {
    const edge = { style, from, label, to };
    for (const list of [edges, from.edges, to.edges]) list.push(edge);
  };

  const all = [...new Map(numbers.flatMap((at) => DATA.statements[at][1]).map((edge) => [edge.join(), edge])).values()];
  const mentions = new Map();
  for (const key of all.flatMap((edge) => edge.slice(1))) mentions.set(key, (mentions.get(key) ?? 0) + 1);
  const usedMembers = new Map();
  for (const edge of all.filter(([style, , , end]) => style === "member" && mentions.get(end) > 1)) {
    if (!usedMembers.has(edge[1])) usedMembers.set(edge[1], []);
    usedMembers.get(edge[1]).push(edge);
  }
  for (const [at, [style, start, label, end]] of all.entries()) {
    const used = style === "member" ? (usedMembers.get(start) ?? []) : [];
    if (used.length === 2) {
      // Of a long list of disjoint classes, only the two that clash are drawn.
      if (used[0][3] === end) join("clash", node(end), label, node(used[1][3]));
    } else if (style === "member") {
      if (mentions.get(end) > 1 || !used.length) join("part", node(start), "", node(end));
    } else if (style === "link") {
      const uses = all.filter((other) => other[0] === "link" && other[2] === label).length;
      const link = Object.assign(node(uses > 1 ? `link ${at}` : label, label), { isLink: true });
      join("line", node(start), "", link);
      join("arrow", link, "", node(end));
      if (uses > 1 && mentions.get(label) > uses) join("part", link, "", node(label));
    } else if (style !== "part" || mentions.get(end) > 1) join(style, node(start), label, node(end));
    else node(start);
  }
  return { nodes: [...nodes.values()], edges };
}

const across = (edge, node) => (edge.from === node ? edge.to : edge.from);
const isData = (node) => node.isLink || node.kind === "individual" || node.kind === "literal";

/** The data in the order of a walk from one of its ends, so that most links join neighbours. */
function dataRow(nodes) {
  const beside = (node) => node.edges.map((edge) => across(edge, node)).filter(isData);
  const row = new Set();
  const walk = (node) => row.has(node) || (row.add(node), beside(node).forEach(walk));
  nodes.filter(isData).sort((a, b) => beside(a).length - beside(b).length).forEach(walk);
  return [...row];
}

function rowsOf({ nodes, edges }, root) {
  const descend = (starts) => {
    const queue = starts.map((node) => Object.assign(node, { row: 0 }));
    for (const node of queue) {
      for (const edge of node.edges.filter((edge) => edge.style !== "clash")) {
        const next = across(edge, node);
        if (next.row === undefined) queue.push(Object.assign(next, { row: node.row + 1 }));
      }
    }
    return queue;
  };
  const first = nodes.filter((node) => node.key === root);
  const ordered = descend(first.length ? first : dataRow(nodes));
  for (const node of nodes) if (node.row === undefined) ordered.push(...descend([node]));

  // The two ends of a clash stand side by side where they can.
  for (const { from, to } of edges.filter((edge) => edge.style === "clash")) {
    const [high, low] = from.row < to.row ? [from, to] : [to, from];
    const isLeaf = high.edges.every((edge) => edge.style === "clash" || across(edge, high).row < high.row);
    if (isLeaf && high.row > 0) high.row = low.row;
  }
  const rows = [];
  for (const node of ordered) (rows[node.row] ??= []).push(node);
  return rows.filter(Boolean);
}

/** Give each node its x and y, as near below those that lead to it as its neighbours allow. */
function layOut(graph, root) {
  for (const [at, row] of rowsOf(graph, root).entries()) {
    for (const node of row) {
      const above = node.edges.map((edge) => across(edge, node)).filter((other) => other.row < node.row);
      node.wish = above.length ? above.reduce((sum, other) => sum + other.x, 0) / above.length : 0;
      node.y = at * ROW_HEIGHT;
    }
    row.sort((a, b) => a.wish - b.wish);

    // Nodes that would overlap form a block, which is centred on their wishes.
    const blocks = [];
    for (const [place, node] of row.entries()) {
      const before = row[place - 1];
      const labels = node.edges.filter((edge) => across(edge, node) === before).map((edge) => edge.label.length);
      const gap = Math.max(44, ...labels.map((length) => length * CHARACTER + 44));
      node.place = place;
      node.offset = before ? before.offset + Math.max((before.width + node.width) / 2 + gap, at ? 130 : 0) : 0;
      let block = { nodes: [node], shift: node.wish - node.offset };
      while (blocks.length && blocks.at(-1).shift > block.shift) {
        const nodes = [...blocks.pop().nodes, ...block.nodes];
        block = { nodes, shift: nodes.reduce((sum, each) => sum + each.wish - each.offset, 0) / nodes.length };
      }
      blocks.push(block);
    }
    for (const block of blocks) for (const node of block.nodes) node.x = node.offset + block.shift;
  }
}
