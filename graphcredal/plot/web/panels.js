// The tables, the search and the explanation; last of all, the start.
const PAGE_ROWS = 300;

function element(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

function dot(community) {
  const mark = element("span", "", { className: "dot" });
  mark.style.background = data.colours[community];
  return mark;
}

function tableRow(cells, tag = "td") {
  const row = element("tr");
  for (const cell of cells) row.appendChild(element(tag)).append(cell);
  return row;
}

function massRows(node) {
  const status = medoids.has(node) ? "medoid" : ["outlier", "precise"][data.communities[node].length] ?? "imprecise";
  const note = ` ${groups.size ? `${kindOf(node)}, ` : ""}${status}${doubtful.has(node) ? ", doubtful" : ""}`;
  const rows = [element("b", data.names[node]), element("span", note, { className: "quiet" })];
  for (let i = data.massOffsets[node]; i < data.massOffsets[node + 1]; i++) {
    const set = data.sets[data.massSets[i]], row = element("div", `${data.massValues[i].toFixed(3)} `);
    row.append(...set.slice(0, 6).map(dot), setName(set));
    rows.push(row);
  }
  if (data.shares[node].length > 1) rows.push(element("div", `Shares: ${sharesText(node)}`));
  return rows;
}

function explain(node) {
  const unexplained = ["On a graph this large, explain(G, result, node) gives this node's reasons.", []];
  const [sentence, numbers] = data.explanations[node] ?? unexplained, table = element("table");
  const neighbours = !groups.size ? "neighbours" : groups.has(node) ? "members" : "groups";
  if (numbers.length) table.append(tableRow(data.explanationColumns.map((name) => (name === "neighbours" ? neighbours : name)), "th"));
  for (const cells of numbers) {
    table.appendChild(tableRow(cells.map(String))).firstChild.prepend(dot(cells[0]));
  }
  const close = element("button", "×", { className: "close", ariaLabel: "Close", onclick: () => pin(null) });
  byId("why").replaceChildren(close, ...massRows(node), element("p", sentence), table);
}

const collator = new Intl.Collator(undefined, { numeric: true });
const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);

// Makes a table sortable by a key for each column, and gives the function that fills it.
function sortable(id, keys, sorting, items, rowOf) {
  const table = byId(id), headings = [...table.querySelectorAll("th")];
  function fill(limit = PAGE_ROWS) {
    const key = keys[sorting.column], all = items().sort((a, b) => sorting.sign * compare(key(a), key(b)));
    table.tBodies[0].replaceChildren(...all.slice(0, limit).map(rowOf));
    Object.assign(table.nextElementSibling, { hidden: all.length <= limit, onclick: () => fill(3 * limit) });
    const direction = sorting.sign > 0 ? "ascending" : "descending";
    headings.forEach((th, column) => th.setAttribute("aria-sort", column === sorting.column ? direction : "none"));
  }
  headings.forEach((th, column) => {
    th.onclick = () => {
      Object.assign(sorting, { column, sign: column === sorting.column ? -sorting.sign : 1 });
      fill();
    };
  });
  return fill;
}

const nodeButton = (node) => element("button", data.names[node], { onclick: () => focusOn(node) });
function matchButton(node) {
  const button = nodeButton(node);
  if (groups.size) button.append(element("span", ` ${kindOf(node)}`, { className: "quiet" }));
  return button;
}
const listImprecise = sortable(
  "imprecise",
  [(node) => data.names[node], (node) => setName(data.communities[node]), topMass, (node) => data.bridging[node], (node) => data.shares[node][0][1]],
  { column: 3, sign: -1 },
  () => (state.community === null ? everyNode : state.nodes).filter((node) => isImprecise(node) && !groups.has(node)),
  (node) => tableRow([
    nodeButton(node),
    setName(data.communities[node]) + (doubtful.has(node) ? " doubtful" : ""),
    topMass(node).toFixed(3),
    data.bridging[node],
    sharesText(node),
  ]),
);

const COUNTS = ["size", "shared", "doubtful"], SHARES = ["conductance", "confidence"];
if (groups.size) {
  COUNTS.splice(1, 0, "groups");
  document.querySelector("aside").classList.add("wide");
  const size = byId("communities").querySelectorAll("th")[1], heading = element("th");
  heading.append(element("button", "Groups"));
  size.after(heading);
  size.firstChild.textContent = "Members";
  byId("imprecise").querySelector("th button").textContent = "Member";
}
for (const name of ["stability", "p_value"]) {
  if (graph.levels.every((level) => level.table[name])) SHARES.push(name);
  else byId(name).remove();
}
const share = (name, value) => (name !== "p_value" ? value.toFixed(2) : value < 0.001 ? "<0.001" : value.toFixed(3));
const listCommunities = sortable(
  "communities",
  [(k) => k, ...[...COUNTS, ...SHARES].map((name) => (k) => data.table[name][k])],
  { column: 0, sign: 1 },
  () => members.map((_, k) => k),
  (k) => {
    const toggle = () => show(state.community === k ? { map: data.startAtMap } : { community: k });
    const button = element("button", "", { onclick: toggle, ariaPressed: state.community === k });
    button.append(dot(k), `Community ${k}`, element("div", data.leaders[k], { className: "quiet" }));
    if (data.joins[k] !== null) button.append(element("div", `may join ${data.joins[k]}`, { className: "quiet" }));
    const cell = (name) => data.table[name][k];
    return tableRow([button, ...COUNTS.map(cell), ...SHARES.map((name) => share(name, cell(name)))]);
  },
);

byId("search").oninput = ({ target }) => {
  const query = target.value.trim().toLowerCase();
  const found = query ? everyNode.filter((node) => data.names[node].toLowerCase().includes(query)) : [];
  found.sort((a, b) => data.names[a].length - data.names[b].length);
  const none = query && !found.length ? ["No node has that name."] : [];
  byId("matches").replaceChildren(...found.slice(0, 20).map(matchButton), ...none);
};
byId("search").onkeydown = ({ key }) => { if (key === "Enter") byId("matches").querySelector("button")?.click(); };

graph.levels.forEach((level, place) => {
  const text = `Level ${place}: ${level.colours.length} communities${place === graph.best ? " (default)" : ""}`;
  byId("level").append(element("option", text, { value: place }));
});
Object.assign(byId("level"), {
  hidden: graph.levels.length < 2,
  value: graph.best,
  onchange: ({ target }) => openLevel(Number(target.value)),
});
byId("all").onclick = () => show({});
byId("map").onclick = () => show({ map: true });
byId("save").onclick = saveImage;
window.onresize = fit;
openLevel(graph.best);
