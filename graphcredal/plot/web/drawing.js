// Painting the view as a camera sees it, with any pen: the canvas's, or a saved image's.
const LIT = "#d55e00", HALO = 6, MOST_EDGES = 30000, MOST_MAP_LINKS = 3000;
// Nodes closer than this many pixels are a texture, which is named by its communities.
const CROWDED = 28;
const VEIL = { shape: "circle", slices: [["#fff9", 1]] };

function paint(pen, by) {
  Object.assign(pen, { fillStyle: "#fff", font: FONT, textAlign: "center", textBaseline: "middle" });
  pen.fillRect(0, 0, by.width, by.height);
  if (view.isMap) paintMap(pen, by);
  else paintGraph(pen, by);
}

function paintMap(pen, by) {
  const centre = (k) => toScreen(discOf(k), by);
  const links = [...level.shared].sort((a, b) => b[2] - a[2]).slice(0, MOST_MAP_LINKS);
  pen.strokeStyle = `rgba(26, 26, 26, ${Math.min(0.6, 6 / Math.sqrt(links.length + 1))})`;
  for (const [first, second, count] of links) {
    pen.lineWidth = 0.3 + (3.7 * count) / Math.max(links[0][2], 6);
    strokeLine(pen, centre(first), centre(second));
  }
  communitiesBySize().forEach((k, turn) => {
    drawMark(pen, discLook(k), centre(k), discRadius(k, by));
    // Colours repeat, so the lesser discs are paler.
    if (turn >= FIRST_TITLES) drawMark(pen, VEIL, centre(k), discRadius(k, by));
  });
  drawTitles(pen, by);
}

function paintGraph(pen, by) {
  const at = (node) => toScreen(pointOf(node), by), isNear = (node) => isOnScreen(at(node), by, 20);
  const paintNode = (node) => drawMark(pen, lookOf(node), at(node), radiusOf(node, by));
  paintEdges(pen, view.edges.filter((edge) => crossesScreen(...endsOf(edge).map(at), by)), at);
  let nodes = view.nodes.filter(isNear);
  // The important nodes come first, and are painted last.
  [...nodes].reverse().forEach(paintNode);
  if (view.pinned !== null) {
    pen.fillStyle = "#fffc";
    pen.fillRect(0, 0, by.width, by.height);
    Object.assign(pen, { strokeStyle: "#444", lineWidth: view.neighbours.length > 25 ? 0.5 : 1 });
    for (const node of view.neighbours) strokeLine(pen, at(view.pinned), at(node));
    nodes = [view.pinned, ...view.neighbours].filter(isNear);
    [...nodes].reverse().forEach(paintNode);
    Object.assign(pen, { strokeStyle: LIT, lineWidth: 3 });
    trace(pen, "circle", at(view.pinned), radiusOf(view.pinned, by) + HALO - 1.5);
    pen.stroke();
  }
  const isOverview = hasMap() && view.community === null && view.pinned === null;
  if (isOverview && view.spacing * by.zoom < CROWDED) drawTitles(pen, by);
  else drawNames(pen, nodes, by);
}

function paintEdges(pen, edges, at) {
  const opacity = clamp(9 / Math.sqrt(edges.length + 1), 0.06, 0.55), step = Math.ceil(edges.length / MOST_EDGES);
  pen.lineWidth = 1;
  for (let i = 0; i < edges.length; i += step) {
    // With heavy overlap, an edge has the colour of the smallest community that holds both ends.
    const ends = endsOf(edges[i]), [own, other] = ends.map((node) => level.communities[node]);
    const home = level.heavy ? own.findLast((k) => other.includes(k)) : undefined;
    pen.strokeStyle = level.colours[home] ?? "#787878";
    pen.globalAlpha = home !== undefined && own[0] === other[0] ? Math.min(3 * opacity, 0.9) : opacity;
    strokeLine(pen, ...ends.map(at));
  }
  pen.globalAlpha = 1;
}
