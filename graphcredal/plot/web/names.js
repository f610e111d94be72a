// Writing names in the picture, where they cover no node and no other name.
const FONT = "12px system-ui, sans-serif", LINE_HEIGHT = 13, WIDEST_NAME = 170;
const MOST_TRIED = 300, MOST_POINTED_AT = 12, CELL = 2, CLEARANCE = 4;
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

// The parts of a canvas that are taken, each by some owner. A box is [u, v, half its width, half its height].
class Room {
  constructor({ width, height }) {
    Object.assign(this, { width, height, columns: Math.ceil(width / CELL) + 1 });
    this.cells = new Int32Array(this.columns * (Math.ceil(height / CELL) + 1));
  }

  * rowsOf([u, v, across, up]) {
    const cell = (value, most) => Math.floor(clamp(value, 0, most) / CELL);
    const [left, right] = [cell(u - across, this.width), cell(u + across, this.width)];
    for (let row = cell(v - up, this.height); row <= cell(v + up, this.height); row++) {
      yield this.cells.subarray(row * this.columns + left, row * this.columns + right + 1);
    }
  }

  take(box, owner = -1) {
    for (const row of this.rowsOf(box)) row.fill(owner);
  }

  isFree(box, owner = 0) {
    const [u, v, across, up] = box;
    if (u < across || v < up || u + across > this.width || v + up > this.height) return false;
    for (const row of this.rowsOf(box)) if (row.some((cell) => cell && cell !== owner)) return false;
    return true;
  }
}

// A name keeps further from all other nodes than from its own, or it would seem to be theirs.
function freeBoxNear(room, owner, [u, v], distance, across) {
  const up = LINE_HEIGHT / 2;
  const boxes = DIRECTIONS.map(([du, dv]) => {
    const reach = distance / Math.hypot(du, dv);
    return [u + du * (reach + across), v + dv * (reach + up), across, up];
  });
  return boxes.find((box) => room.isFree([box[0], box[1], across + CLEARANCE, up + CLEARANCE / 2], owner));
}

// Names the nodes in turn while there is room. The first few may have theirs at the end of a short line.
function drawNames(pen, shown, by) {
  const isLeading = (node) => node === view.pinned || level.medoids.has(node);
  const nodes = [...shown].sort((a, b) => isLeading(b) - isLeading(a)), room = new Room(by);
  const marks = nodes.map((node) => [toScreen(pointOf(node), by), radiusOf(node, by) + (node === view.pinned ? HALO : 0)]);
  marks.forEach(([point, radius], turn) => room.take([...point, radius, radius], turn + 1));
  marks.slice(0, MOST_TRIED).forEach(([point, radius], turn) => {
    const name = shortened(pen, graph.names[nodes[turn]], WIDEST_NAME), across = pen.measureText(name).width / 2 + 1;
    for (const gap of turn < MOST_POINTED_AT ? [0, 10, 20, 32, 46, 62] : [0]) {
      const box = freeBoxNear(room, turn + 1, point, radius + 1 + gap, across);
      if (!box) continue;
      if (gap) pointTo(pen, box, point, radius);
      room.take(box);
      write(pen, name, box);
      break;
    }
  });
}

function pointTo(pen, [middle, height, across, up], [u, v], radius) {
  const end = [clamp(u, middle - across, middle + across), clamp(v, height - up, height + up)];
  const part = radius / Math.hypot(end[0] - u, end[1] - v);
  Object.assign(pen, { strokeStyle: INK, lineWidth: 0.8 });
  strokeLine(pen, [u + (end[0] - u) * part, v + (end[1] - v) * part], end);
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
