// What the page calls the graph, a community, a set and a node.
const NOUN = groups.size ? "member" : "node";
const BRIDGE_WORDS = graph.bridge === "bridge" ? ["Bridges", "bridge"] : ["Undecided", `undecided ${NOUN}`];
const CRUMB_NOUN = "small separate component";
const MOST_SHARES = 3;

const numeral = (count) => count.toLocaleString("en");
const plural = (noun) => noun.replace(/y$/, "ie").replace(/ch$/, "che") + "s";
const counted = (count, noun) => `${numeral(count)} ${count === 1 ? noun : plural(noun)}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

// A graph with no name of its own goes by the name of the page's file.
function graphName() {
  const stem = location.pathname.match(/([^/]+)\.html?$/i)?.[1] ?? "Communities";
  try {
    return graph.name || decodeURIComponent(stem);
  } catch {
    return stem;
  }
}

const shortName = (k) => level.givenNames[k] ?? String(k);
const titleOf = (k) => level.titles[k];
const inSentence = (k) => `community ${k}` + (level.leaders[k] ? ` (${level.leaders[k]})` : "");
const setName = (set) => (set.length ? `{${set.map(shortName).join(", ")}}` : "∅ (no community)");
const inWords = (parts) => [parts.slice(0, -1).join(", "), ...parts.slice(-1)].filter(Boolean).join(` ${graph.conjunction} `);
const setInWords = (set) => (set.length ? inWords(set.map(shortName)) : setName(set));
const levelName = (place) => `Level ${place}: ${graph.levels[place].count}`;

function sizeText(k) {
  const size = counted(level.table.size[k], NOUN);
  return groups.size ? `${size}, ${counted(level.table.groups[k], "group")}` : size;
}

function sharesText(node, most = MOST_SHARES) {
  const parts = level.shares[node].map(([k, percent]) => `${percent}% in ${shortName(k)}`);
  return parts.slice(0, most).join(", ") + (parts.length > most ? ", …" : "");
}

const kindOf = (node) => (groups.has(node) ? "group" : NOUN);

function neighbourNoun(node) {
  if (!groups.size) return "neighbour";
  return groups.has(node) ? "member" : "group";
}

// With `hasHome`, a node of one community is said to be in it.
function statusOf(node, hasHome = true) {
  const words = groups.size ? [kindOf(node)] : [];
  if (isOutlier(node)) words.push("outlier");
  else if (isUnplaced(node)) words.push("unplaced");
  else if (isBridge(node)) words.push(graph.bridge);
  else if (hasHome) words.push(`in ${inSentence(level.communities[node][0])}`);
  if (level.medoids.has(node)) words.push("medoid");
  if (isDoubtful(node) && !isUnplaced(node)) words.push("doubtful");
  return words.join(", ");
}
