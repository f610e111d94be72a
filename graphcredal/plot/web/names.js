// Writing names in the picture, where they cover no other node and no other name.
const FONT = "12px system-ui, sans-serif", LINE_HEIGHT = 13, WIDEST_NAME = 170;
const MOST_TRIED = 300, FIRST_HUBS = 6, MOST_POINTED_AT = 18, CLEARANCE = 4;
const FIRST_TITLES = 12, NARROWEST_TITLE = 75;
const GAPS = [0, 8, 16, 24, 34, 46, 60, 76];
const DIRECTIONS = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];

function shortened(pen, text, width) {
  if (pen.measureText(text).width <= width) return text;
  const letters = [...text].slice(0, width);
  while (letters.length && pen.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return `${letters.join("").trimEnd()}…`;
}

// An address keeps its end, since many start alike.
function nameInPicture(pen, node) {
  const turned = (text) => (addresses.has(node) ? [...text].reverse().join("") : text);
  return turned(shortened(pen, turned(graph.names[node]), WIDEST_NAME));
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
function freePlace(room, mark, across, gaps, mayCarry) {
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
  return mayCarry && mark.radius > LINE_HEIGHT && room.isFree(box, mark.owner) ? { box } : null;
}

// The chosen node's name lies under or over its ring if need be, whatever else is there.
function forcedPlace(room, { point: [u, v], radius }, across) {
  const up = LINE_HEIGHT / 2, reach = radius + 1 + up;
  const height = v + reach + up > room.height ? v - reach : v + reach;
  return { box: [clamp(u, across, room.width - across), height, across, up] };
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
  // Where marks overlap, the room is that of the one on top.
  for (const { point, radius, owner } of marks.toReversed()) room.take([...point, radius, radius], owner);
  const isWorthNaming = ({ node }) => node === view.pinned || !addresses.has(node) || addresses.size === everyNode.length;
  marks.filter(isWorthNaming).slice(0, MOST_TRIED).forEach((mark, turn) => {
    const name = nameInPicture(pen, mark.node), across = pen.measureText(name).width / 2 + 1;
    const isPinned = mark.node === view.pinned;
    // A name on the chosen node would lie under its ring.
    const free = freePlace(room, mark, across, turn < MOST_POINTED_AT ? GAPS : [0], !isPinned);
    const place = free ?? (isPinned && forcedPlace(room, mark, across));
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
// The largest come first, and have their names even if those are wider than they are.
function drawTitles(pen, by) {
  const room = new Room(by);
  for (const [turn, k] of communitiesBySize().entries()) {
    const radius = level.discs[k][2] * by.zoom, isLeading = turn < FIRST_TITLES;
    if (radius < 11 && !isLeading) break;
    const [u, v] = toScreen(view.isMap ? discOf(k) : heartOf(k), by);
    const width = Math.max(1.9 * radius, isLeading ? NARROWEST_TITLE : 0);
    const choices = [[String(k)]];
    if (level.leaders[k] && (radius > 26 || isLeading)) choices.unshift([String(k), titleWithin(pen, k, width)]);
    const across = (lines) => Math.max(...lines.map((line) => pen.measureText(line).width)) / 2 + 2;
    const nudges = isLeading ? [[0, 0], ...DIRECTIONS] : [[0, 0]];
    const places = choices.flatMap((lines) => nudges.map(([du, dv]) => (
      { lines, box: [u + du * radius, v + dv * radius, across(lines), (lines.length * LINE_HEIGHT) / 2] }
    )));
    const { lines, box } = places.find((place) => room.isFree(place.box)) ?? {};
    if (!box) continue;
    room.take(box);
    lines.forEach((line, row) => {
      pen.font = row ? FONT : `bold ${FONT}`;
      write(pen, line, [box[0], box[1] + (row - (lines.length - 1) / 2) * LINE_HEIGHT]);
    });
    pen.font = FONT;
  }
}

// One whole name says more than the stumps of two.
function titleWithin(pen, k, width) {
  const title = level.leaders[k], isKept = level.givenNames[k] !== null || pen.measureText(title).width <= width;
  return shortened(pen, isKept ? title : title.split(title.includes("; ") ? "; " : ", ")[0], width);
}
