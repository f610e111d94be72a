// How one node, or one disc of the map, looks. A look has a shape, slices as [colour, part], and perhaps an outline.
const INK = "#1a1a1a", GREY = "#8f8f8f", PALE = "#d0d0d0";

function shapeOf(node) {
  if (groups.has(node)) return "diamond";
  if (isOutlier(node)) return "cross";
  return level.medoids.has(node) && !isBridge(node) ? "square" : "circle";
}

const UNPLACED_LOOK = { shape: "circle", slices: [["#fff", 1]], isOutlined: true, outline: GREY };
const hasRim = (node) => level.marksDoubt && isDoubtful(node) && !isUnplaced(node);

function lookOf(node) {
  if (isUnplaced(node)) return { ...UNPLACED_LOOK, shape: shapeOf(node) };
  const slices = level.communities[node].map((k, piece) => [level.colours[k], level.pies[node]?.[piece] ?? 1]);
  // What lies in other communities stays white.
  const rest = slices.reduce((left, [, part]) => left - part, 1);
  if (slices.length && rest > 0.005) slices.push(["#fff", rest]);
  return {
    shape: shapeOf(node),
    slices: slices.length ? slices : [[PALE, 1]],
    isOutlined: isBridge(node) || level.medoids.has(node),
    isDashed: hasRim(node),
    isThin: level.heavy && isBridge(node),
  };
}

function radiusOf(node, by = camera) {
  const usual = clamp(0.19 * view.spacing * by.zoom, 1.2, clamp(Math.min(by.width, by.height) / 45, 7, 11));
  return usual * Math.min(graph.sizes[node], 3) * (isBridge(node) && !level.heavy ? 1.2 : 1);
}

const discLook = (k) => ({ shape: "circle", slices: [[level.colours[k], 1]] });
const discRadius = (k, by = camera) => 0.85 * level.discs[k][2] * by.zoom;

function strokeLine(pen, from, to) {
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
}

function trace(pen, shape, [u, v], radius) {
  pen.beginPath();
  if (shape === "circle") pen.arc(u, v, radius, 0, 2 * Math.PI);
  if (shape === "square") pen.rect(u - radius, v - radius, 2 * radius, 2 * radius);
  if (shape === "diamond") for (const [du, dv] of [[0, -1], [1, 0], [0, 1], [-1, 0]]) pen.lineTo(u + du * radius, v + dv * radius);
  pen.closePath();
}

function drawMark(pen, look, point, radius) {
  if (look.isDashed) pen.setLineDash([Math.max(radius / 3, 1.5)]);
  if (look.shape === "cross") drawCross(pen, point, radius);
  else drawSolid(pen, look, point, radius);
  if (look.isDashed) pen.setLineDash([]);
}

function drawCross(pen, [u, v], radius) {
  Object.assign(pen, { strokeStyle: "#777", lineWidth: Math.max(radius / 3, 1) });
  strokeLine(pen, [u - radius, v - radius], [u + radius, v + radius]);
  strokeLine(pen, [u - radius, v + radius], [u + radius, v - radius]);
}

function drawSolid(pen, look, point, radius) {
  trace(pen, look.shape, point, radius);
  pen.fillStyle = look.slices[0][0];
  pen.fill();
  if (look.slices.length > 1) {
    pen.save();
    // Clipping is slow, and a pie fits a circle as it is.
    if (look.shape !== "circle") pen.clip();
    drawPie(pen, look.slices, point, radius);
    pen.restore();
    trace(pen, look.shape, point, radius);
  }
  if (look.isOutlined || look.isDashed) {
    Object.assign(pen, { strokeStyle: look.outline ?? INK, lineWidth: look.isThin ? 0.6 : clamp(radius / 5, 0.6, 2.2) });
    pen.stroke();
  }
}

function drawPie(pen, slices, point, radius) {
  let angle = Math.PI / 2;
  for (const [colour, part] of slices) {
    const start = angle;
    angle += 2 * Math.PI * part;
    pen.fillStyle = colour;
    pen.beginPath();
    pen.moveTo(...point);
    pen.arc(...point, radius, start, angle);
    pen.fill();
  }
}
