// A diagram of some statements, as SVG.

/** For an edge that would cross nodes between its rows, a curve that passes to their right. */
function detour({ from, to }, nodes) {
  const between = nodes.filter((node) => (node.y - from.y) * (node.y - to.y) < 0);
  const part = (node) => (node.y - from.y) / (to.y - from.y);
  if (!between.some((node) => Math.abs(from.x + part(node) * (to.x - from.x) - node.x) < node.width / 2 + 12)) return null;
  const [start, end] = [from, to].map((node) => [node.x + node.width / 2, node.y]);
  const clearing = (node, t) => (node.x + node.width / 2 + 36 - (1 - t) ** 2 * start[0] - t ** 2 * end[0]) / (2 * t * (1 - t));
  return [start, [Math.max(...between.map((node) => clearing(node, part(node)))), (from.y + to.y) / 2], end];
}

/** The start, control point and end of an edge. `twins` counts the earlier edges between the same two nodes. */
function curve({ from, to }, twins) {
  const half = NODE_HEIGHT / 2;
  if (from.row !== to.row) {
    const down = Math.sign(to.y - from.y);
    const lean = (node, other) => node.x + Math.max(-node.width / 3, Math.min(node.width / 3, (other.x - node.x) / 4));
    const [start, end] = [[lean(from, to), from.y + down * half], [lean(to, from), to.y - down * half]];
    const bend = Math.ceil(twins / 2) * (twins % 2 ? 170 : -170);
    return [start, [(start[0] + end[0]) / 2 + bend, (start[1] + end[1]) / 2], end];
  }
  if (Math.abs(from.place - to.place) === 1 && !twins) {
    const right = Math.sign(to.x - from.x);
    const [start, end] = [from.x + (right * from.width) / 2, to.x - (right * to.width) / 2];
    return [[start, from.y], [(start + end) / 2, from.y], [end, to.y]];
  }
  const side = from.row ? 1 : -1;
  const [y, loop] = [from.y + side * half, from === to ? 12 : 0];
  const height = 44 + Math.min(Math.abs(from.x - to.x) / 12, 60) + 24 * twins;
  return [[from.x - loop, y], [(from.x + to.x) / 2, y + side * height], [to.x + loop, y]];
}

function arrowhead([x, y], [fromX, fromY]) {
  const angle = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  return svg("path", { class: "head", d: "M0 0L-9 -4L-9 4Z", transform: `translate(${x} ${y}) rotate(${angle})` });
}

/** `root` is the node of an unsatisfiable class or property, which then stands at the top. */
function diagram(numbers, root) {
  const graph = graphOf(numbers);
  if (!graph.nodes.length) return null;
  layOut(graph, root);
  const corners = graph.nodes.flatMap(({ x, y, width }) => [[x - width / 2, y - NODE_HEIGHT / 2], [x + width / 2, y + NODE_HEIGHT / 2]]);

  const labels = [];
  const edges = graph.edges.map((edge) => {
    const twins = edge.from.edges.filter((other) => across(other, edge.from) === edge.to).indexOf(edge);
    const [start, control, end] = detour(edge, graph.nodes) ?? curve(edge, twins);
    const [x, middle] = [0, 1].map((axis) => (start[axis] + 2 * control[axis] + end[axis]) / 4);
    const y = start[1] === control[1] ? middle - 11 : middle;
    const half = (edge.label.length * CHARACTER) / 2;
    corners.push([x - half, y - 8], [x + half + 8, y + 8]);
    if (edge.label) labels.push(svg("text", { class: `edge-label ${edge.style}`, x, y }, edge.label));
    return svg(
      "g",
      { class: `edge ${edge.style}` },
      svg("path", { d: `M${start}Q${control} ${end}` }),
      ["arrow", "both"].includes(edge.style) && arrowhead(end, control),
      edge.style === "both" && arrowhead(start, control),
    );
  });
  const nodes = graph.nodes.map(({ key, kind, x, y, width, text, full }) =>
    svg(
      "g",
      { class: `node ${kind}${key === root ? " alarm" : ""}` },
      svg("title", null, full),
      svg("rect", { x: x - width / 2, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: kind === "individual" ? 14 : 4 }),
      svg("text", { x, y }, text),
    ),
  );

  const [left, top] = [0, 1].map((axis) => Math.min(...corners.map((corner) => corner[axis])) - 8);
  const [width, height] = [0, 1].map((axis) => Math.max(...corners.map((corner) => corner[axis])) + 8 - [left, top][axis]);
  const attributes = {
    viewBox: `${left} ${top} ${width} ${height}`,
    style: `max-width: ${width}px; min-width: ${width * 0.62}px`, // Any smaller would not be legible, so it scrolls.
    role: "img",
    "aria-label": `Diagram: ${textsOf(numbers).map(plain).join("; ")}`,
  };
  return h("div", { class: "diagram scroll", tabindex: 0 }, svg("svg", attributes, edges, labels, nodes));
}
