// Writing names in the picture, where they cover no other node and no other name.
const FONT = "12px system-ui, sans-serif", LINE_HEIGHT = 13, WIDEST_NAME = 170;
const MOST_TRIED = 300, FIRST_HUBS = 6, MOST_POINTED_AT = 18, CLEARANCE = 4;
const GAPS = [0, 8, 16, 24, 34, 46, 60, 76];
const DIRECTIONS = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];

function shortened(pen, text, width) {
  if (pen.measureText(text).width <= width) return text;
  const letters = [...text].slice(0, width);
  while (letters.length && pen.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return `${letters.join("").trimEnd()}…`;
}

function write(pen, text, [u, v]) {
  Object.assign(pen, { strokeStyle: "#fff", fillStyle: INK, lineWidth: 3, lineJoin: "round" });
  pen.strokeText(text, u, v);
  pen.fillText(text, u, v);
}

// The shortest line from a mark's rim to a box.
function lineToBox([middle, height, across, up], { point: [u, v], radius }) {
  const end = [clamp(u, middle - across, middle + across), clamp(v, height - up, height + up)];
  const part = radius / distance(end, [u, v]);
  return [[u + (end[0] - u) * part, v + (end[1] - v) * part], end];
}

// A name keeps further from all other nodes than from its own, or it would seem to be theirs.
function freePlace(room, mark, across, gaps) {
  const [u, v] = mark.point, up = LINE_HEIGHT / 2;
  for (const gap of gaps) {
    for (const [du, dv] of DIRECTIONS) {
      const reach = (mark.radius + 1 + gap) / Math.hypot(du, dv);
      const box = [u + du * (reach + across), v + dv * (reach + up), across, up];
      if (!room.isFree([box[0], box[1], across + CLEARANCE, up + CLEARANCE / 2], mark.owner)) continue;
      if (!gap) return { box };
      const line = lineToBox(box, mark);
      if (!room.crossesName(...line)) return { box, line };
    }
  }
  // A large mark with no room around it can carry its name.
  const box = [u, v, across, up];
  return mark.radius > LINE_HEIGHT && room.isFree(box, mark.owner) ? { box } : null;
}

// Names the nodes in turn while there is room: the first few, the medoids, and then the rest.
// Those that come first may have their name at the end of a short line.
function drawNames(pen, shown, by) {
  const others = shown.slice(FIRST_HUBS).sort((a, b) => level.medoids.has(b) - level.medoids.has(a));
  const marks = shown.slice(0, FIRST_HUBS).concat(others).map((node, turn) => ({
    node,
    owner: turn + 1,
    point: toScreen(pointOf(node), by),
    radius: radiusOf(node, by) + (node === view.pinned ? HALO : 0),
  }));
  const room = new Room(by);
  for (const { point, radius, owner } of marks) room.take([...point, radius, radius], owner);
  marks.slice(0, MOST_TRIED).forEach((mark, turn) => {
    const name = shortened(pen, graph.names[mark.node], WIDEST_NAME);
    const place = freePlace(room, mark, pen.measureText(name).width / 2 + 1, turn < MOST_POINTED_AT ? GAPS : [0]);
    if (!place) return;
    if (place.line) {
      Object.assign(pen, { strokeStyle: INK, lineWidth: 0.8 });
      strokeLine(pen, ...place.line);
      room.takeLine(...place.line);
    }
    room.take(place.box);
    write(pen, name, place.box);
  });
}

// A community of a coarse level may lie in several discs, with others in between.
function heartOf(k) {
  const nearer = (a, b) => (distance(b, discOf(k)) < distance(a, discOf(k)) ? b : a);
  return level.members[k].map(pointOf).reduce(nearer, [Infinity, Infinity]);
}

// Puts each community's number on it, and under that as much of its name as fits.
function drawTitles(pen, by) {
  const room = new Room(by);
  const largestFirst = everyCommunity().sort((a, b) => level.discs[b][2] - level.discs[a][2]);
  for (const k of largestFirst) {
    const radius = level.discs[k][2] * by.zoom;
    if (radius < 11) break;
    const [u, v] = toScreen(view.isMap ? discOf(k) : heartOf(k), by);
    const hasName = level.leaders[k] && radius > 26;
    const lines = hasName ? [String(k), shortened(pen, level.leaders[k], 1.9 * radius)] : [String(k)];
    const across = Math.max(...lines.map((line) => pen.measureText(line).width)) / 2 + 2;
    const box = [u, v, across, (lines.length * LINE_HEIGHT) / 2];
    if (!room.isFree(box)) continue;
    room.take(box);
    lines.forEach((line, row) => {
      pen.font = row ? FONT : `bold ${FONT}`;
      write(pen, line, [u, v + (row - (lines.length - 1) / 2) * LINE_HEIGHT]);
    });
    pen.font = FONT;
  }
}
