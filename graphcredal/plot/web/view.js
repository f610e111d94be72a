// What the picture holds, and where: the map, all nodes, or one community, with perhaps a pinned node.
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
let view;

const spiral = (place, turn = place) => [Math.cos, Math.sin].map((part) => Math.sqrt(place + 0.5) * part(GOLDEN_ANGLE * turn));
const pointOf = (node) => view.moved.get(node) ?? [level.points[2 * node], -level.points[2 * node + 1]];
const discOf = (k) => [level.discs[k][0], -level.discs[k][1], level.discs[k][2]];
const communitiesBySize = () => mainCommunities().sort((a, b) => level.discs[b][2] - level.discs[a][2]);
const hasMap = () => level.discs.length > 0;
const belongsInView = (node, k = view.community) => (k === null ? !isInCrumb(node) : isIn(node, k));
const shownNodes = () => view.nodes.concat(view.visitors);
const shownSpots = () => (view.isMap ? mainCommunities().map(discOf) : shownNodes().map(pointOf));

function setView({ isMap = false, community = null }) {
  let nodes = community === null ? level.ranking.filter((node) => !isInCrumb(node)) : level.members[community];
  if (isMap) nodes = [];
  const edges = [];
  for (let edge = 0; !isMap && 2 * edge < graph.edges.length; edge++) {
    if (endsOf(edge).every((node) => belongsInView(node, community))) edges.push(edge);
  }
  view = { isMap, community, nodes, edges, pinned: null, neighbours: [], visitors: [], moved: new Map() };
  if (community !== null && hasMap()) gatherMembers();
  const { width, height } = boxAround(shownSpots());
  view.spacing = Math.sqrt((width * height) / (shownSpots().length || 1));
}

// In a large graph a community's bridges may lie far away, so it gets a spiral of its own.
function gatherMembers() {
  const rank = (node) => (level.medoids.has(node) ? 0 : level.communities[node].length);
  [...view.nodes].sort((a, b) => rank(a) - rank(b)).forEach((node, place) => view.moved.set(node, spiral(place)));
}

// The pinned node's neighbours from outside an isolated community come along, as visitors.
function setPinned(node) {
  view.pinned = node;
  view.neighbours = node === null ? [] : neighboursOf(node);
  view.visitors = view.neighbours.filter((other) => !isIn(other, view.community));
  const firstPlace = (Math.sqrt(view.nodes.length) + 2) ** 2;
  if (hasMap()) view.visitors.forEach((other, turn) => view.moved.set(other, spiral(firstPlace + turn, turn)));
}

// A spot is [x, y], or [x, y, radius].
function boxAround(spots) {
  let [left, right, top, bottom] = spots.length ? [Infinity, -Infinity, Infinity, -Infinity] : [0, 0, 0, 0];
  for (const [x, y, radius = 0] of spots) {
    [left, right] = [Math.min(left, x - radius), Math.max(right, x + radius)];
    [top, bottom] = [Math.min(top, y - radius), Math.max(bottom, y + radius)];
  }
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: Math.max(right - left, 1), height: Math.max(bottom - top, 1) };
}

function captionText() {
  const note = level.crumbs.size ? `Not drawn: ${counted(level.crumbCount, CRUMB_NOUN)}` : "";
  if (view.isMap) return `Map of ${counted(mainCommunities().length, "community")}${note && ". "}${note}`;
  if (view.pinned === null) return view.community === null ? note : `Only ${inSentence(view.community)}`;
  const text = `${graph.names[view.pinned]} and its ${counted(view.neighbours.length, neighbourNoun(view.pinned))}`;
  if (view.community === null) return text;
  return `${text}, ${view.visitors.length ? numeral(view.visitors.length) : "none"} of them outside ${inSentence(view.community)}`;
}
