// What the panel says of the pinned node and of the isolated community.
const FIRST_NAMES = 600;
const UNEXPLAINED = "This page explains only the most important nodes. explain(G, result, node) gives this one's reasons.";
const SHARE_MEANING = "The part of its edge weight that counts for the community. Each edge counts once: " + (groups.size
  ? "for the main community of its group."
  : "for a community that holds both its ends, or else for the neighbour's main one.") + " So a large weight can have a small share.";
const paragraph = (...children) => element("p", {}, ...children);

function topHeading(...title) {
  const close = onClick(element("button", { className: "close", ariaLabel: "Close", title: "Close (Esc)" }, "×"), stepBack);
  return element("div", { className: "heading top" }, element("h2", {}, ...title), close);
}

function definitions(pairs) {
  const parts = pairs.flatMap(([term, ...meaning]) => [element("dt", {}, term), element("dd", {}, ...meaning)]);
  return element("dl", { className: "quiet" }, ...parts);
}

// Some nodes to read, to follow and to copy, in columns as wide as most of their names.
function nameList(noun, nodes) {
  const title = element("h3", {}, counted(nodes.length, noun));
  if (!nodes.length) return title;
  const copy = copyButton("Copy names", () => nodes.map((node) => [graph.names[node]]));
  const list = element("div", { className: "names" });
  const lengths = nodes.map((node) => graph.names[node].length).sort((a, b) => a - b);
  list.style.setProperty("--width", `${lengths[Math.floor(0.9 * lengths.length)] + 5}ch`);
  fillList(list, nodes, (node) => onClick(nodeButton(node), () => goToNode(node)), FIRST_NAMES);
  return element("div", {}, element("div", { className: "heading" }, title, copy), list);
}

function massRows(node) {
  return massesOf(node).map(({ set, mass }) => element("div", {}, `${mass.toFixed(3)} `, ...dots(set), setName(set)));
}

function reasonsTable(node, rows) {
  const neighbours = plural(neighbourNoun(node));
  const columns = [
    [neighbours, `How many of its ${neighbours} are there.`, String],
    ["weight", "The weight of all its edges to them. An edge to a node that is in several communities counts in each.", String],
    ["lift", "The part of its ties that go there, over the part that nodes outside send there. Above 1 speaks for it.", (lift) => lift.toFixed(1)],
    ["membership", "How sure it is to be there: the mass of all sets that hold the community.", twoDigits],
    ["share", SHARE_MEANING, (share) => `${Math.round(100 * share)}%`],
  ];
  const words = { isWords: true };
  const head = element("tr", {}, cell("th", words, "community"), ...columns.map(([name]) => element("th", {}, name)));
  const body = rows.map(([k, ...values]) => element(
    "tr", {},
    cell("td", words, onClick(communityButton(k), () => isolate(k))),
    ...values.map((value, place) => element("td", {}, columns[place][2](value))),
  ));
  const table = element("table", {}, element("thead", {}, head), oneTabStop(element("tbody", {}, ...body)));
  return [element("div", { className: "scroll" }, table), definitions(columns.map(([name, meaning]) => [name, meaning]))];
}

function nodeDetails(node) {
  const [sentence, rows] = level.explanations[node] ?? [UNEXPLAINED, []];
  const parts = [topHeading(graph.names[node], " ", quiet(statusOf(node, false))), paragraph(sentence)];
  if (level.shares[node].length > 1) parts.push(paragraph(element("b", {}, "Shares: "), sharesText(node, Infinity)));
  if (rows.length) parts.push(...reasonsTable(node, rows));
  const meaning = quiet("How sure it is that the node is in exactly this set of communities. All its masses sum to 1; the largest are listed.");
  parts.push(element("div", {}, element("h3", {}, "Masses"), paragraph(meaning), ...massRows(node)));
  parts.push(nameList(neighbourNoun(node), view.neighbours));
  if (view.neighbours.length < graph.degrees[node]) {
    parts.push(paragraph(quiet(`It has ${numeral(graph.degrees[node])} in all, but this page holds only a part of the edges.`)));
  }
  return parts;
}

function communityDetails(k) {
  const members = level.members[k], joins = level.joins[k];
  const title = level.givenNames[k] === null ? titleOf(k) : `${k}: ${level.givenNames[k]}`;
  const parts = [topHeading(...dots([k]), title)];
  if (joins !== null) parts.push(paragraph(`With some edges left out, it often merges with ${inSentence(joins)}.`));
  parts.push(nameList("member", members.filter(isMember)));
  if (groups.size) parts.push(nameList("group", members.filter((node) => groups.has(node))));
  parts.push(definitions(communityFigures().map((own) => [`${own.heading} ${own.text(k)}`, own.meaning])));
  return parts;
}
