// The graph, and the level of its communities that is open. A node is its row, and k a community.
const graph = JSON.parse(document.getElementById("data").textContent);
const everyNode = graph.names.map((_, node) => node);
const groups = new Set(graph.groups), addresses = new Set(graph.addresses);
let level;

function loadLevel(place) {
  const own = graph.levels[place], members = own.colours.map(() => []), ranks = [];
  own.ranking.forEach((node, rank) => {
    ranks[node] = rank;
    for (const k of own.communities[node]) members[k].push(node);
  });
  const marked = Object.fromEntries(["medoids", "doubtful", "unplaced", "crumbs"].map((name) => [name, new Set(own[name])]));
  level = { ...own, place, members, ranks, ...marked };
}

const everyCommunity = () => level.colours.map((_, k) => k);
// A crumb is a community in a small separate component, and is drawn only when it is chosen.
const mainCommunities = () => everyCommunity().filter((k) => !level.crumbs.has(k));
const isInCrumb = (node) => level.crumbs.has(level.communities[node][0]);
const isMember = (node) => !groups.has(node);
const isUnplaced = (node) => level.unplaced.has(node);
const isBridge = (node) => level.communities[node].length > 1 && !isUnplaced(node);
const isOutlier = (node) => level.communities[node].length === 0;
const isDoubtful = (node) => level.doubtful.has(node);
const isIn = (node, k) => k === null || level.communities[node].includes(k);
const endsOf = (edge) => [graph.edges[2 * edge], graph.edges[2 * edge + 1]];

// A node's sets of communities with their masses, the heaviest first.
function massesOf(node) {
  const masses = [];
  for (let i = level.massOffsets[node]; i < level.massOffsets[node + 1]; i++) {
    masses.push({ set: level.sets[level.massSets[i]], mass: level.massValues[i] });
  }
  return masses;
}

function neighboursOf(node) {
  const found = [];
  for (let i = 0; i < graph.edges.length; i += 2) {
    if (graph.edges[i] === node) found.push(graph.edges[i + 1]);
    else if (graph.edges[i + 1] === node) found.push(graph.edges[i]);
  }
  return found.sort((a, b) => level.ranks[a] - level.ranks[b]);
}
