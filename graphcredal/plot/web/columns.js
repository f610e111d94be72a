// What the tables hold. A column has a heading, a meaning, and for each item a value to sort by and a text.
function column(heading, meaning, value, text = value, isWords = false) {
  return { heading, meaning, value, text, isWords };
}

const twoDigits = (value) => value.toFixed(2);
const pValue = (value) => (value < 0.001 ? "<0.001" : value.toFixed(3));
const COMMUNITY_FIGURES = [
  ["size", groups.size ? "Members" : "Size", `how many ${NOUN}s it has`, String],
  ["groups", "Groups", "how many groups it has", String],
  ["shared", BRIDGE_WORDS[0], "its members that are in another community too", String],
  ["doubtful", "Doubtful", "its members for which another set is nearly as likely", String],
  ["conductance", "Conductance", "the weight of the edges that leave it, over the summed weighted degree of the smaller side: itself or the rest", twoDigits],
  ["confidence", "Confidence", "its members' mean membership of it", twoDigits],
  ["stability", "Stability", "how well it comes back in other runs, from 0 to 1", twoDigits],
  ["p_value", "p-value", "the chance that degrees alone keep so many left-out edges inside it", pValue],
];

function communityFigures() {
  return COMMUNITY_FIGURES.filter(([name]) => name in level.table).map(([name, heading, meaning, written]) => {
    // A merged community has no stability and no p-value.
    const values = level.table[name];
    return column(heading, meaning, (k) => values[k] ?? -1, (k) => (values[k] === null ? "–" : written(values[k])));
  });
}

const topMass = (node) => massesOf(node)[0].mass;
const ownSet = (node) => setInWords(level.communities[node]);
const rivalSet = (node) => setInWords(massesOf(node)[1]?.set ?? []);
const NODE_COLUMNS = {
  name: column(capitalised(NOUN), "", (node) => graph.names[node], undefined, true),
  set: column("In", "the set of communities with its largest mass", ownSet, undefined, true),
  rival: column("Or in", "the set with its second largest mass", rivalSet, undefined, true),
  mass: column("Mass", "its largest mass, which is how sure its place is", topMass, (node) => topMass(node).toFixed(3)),
  bridging: column("Bridging", "its edge weight outside the community of its largest share", (node) => level.bridging[node]),
  shares: column("Shares", "how its edge weight divides among the communities, with each edge counted once", (node) => level.shares[node][0]?.[1] ?? 0, (node) => sharesText(node), true),
  degree: column(groups.size ? "Groups" : "Neighbours", "how many edges it has", (node) => graph.degrees[node]),
};

function nodeTable(heading, noun, test, names, sortedBy) {
  return {
    heading, noun, sortedBy,
    items: (k) => level.ranking.filter((node) => isMember(node) && test(node) && isIn(node, k)),
    columns: () => names.map((name) => NODE_COLUMNS[name]),
    button: (node) => nodeButton(node),
    choose: (node) => goToNode(node),
    isChosen: (node) => node === view.pinned,
  };
}

// Until a heading is chosen, the communities are in the order of their numbers.
function communityTable(heading, noun, items) {
  return {
    heading, noun, items, sortedBy: { place: null, sign: 1 }, isWhole: true,
    columns: () => [column("Community", "", (k) => level.leaders[k] || String(k), titleOf, true), ...communityFigures()],
    button: (k) => communityButton(k),
    choose: (k) => (k === view.community && view.pinned === null ? showStart() : isolate(k)),
    isChosen: (k) => k === view.community,
  };
}

const TABLES = {
  communities: communityTable("Communities", "community", mainCommunities),
  bridges: nodeTable(...BRIDGE_WORDS, isBridge, ["name", "bridging", "shares", "mass", "set"], { place: 1, sign: -1 }),
  doubtful: nodeTable("Doubtful", `doubtful ${NOUN}`, isDoubtful, ["name", "degree", "mass", "set", "rival"], { place: 1, sign: -1 }),
  outliers: { ...nodeTable("Outliers", "outlier", isOutlier, ["name", "degree", "mass"], { place: 1, sign: -1 }), isWhole: true },
  crumbs: { ...communityTable("Small components", "community", () => [...level.crumbs]), count: () => level.crumbCount },
};
