// The tabs, and the one table that is open under them.
const FIRST_ROWS = 200;
const collator = new Intl.Collator(undefined, { numeric: true });
const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
const tableBody = byId("table").tBodies[0], tableHead = byId("table").tHead;
let openTable = TABLES.communities, listedItems = [];
// The community that the tables of nodes are narrowed to, or null.
let scope = null;

const scopeOf = (table) => (table.isWhole ? null : scope);
const hasTab = (table) => table !== TABLES.crumbs || level.crumbs.size > 0;

function setScope(k) {
  if (k === scope) return;
  scope = k;
  showTabs();
  if (openTable.isWhole) return;
  const hadFocus = byId("rows").contains(document.activeElement);
  showTable();
  if (hadFocus) byId("tabs").querySelector("[aria-selected=true]").focus({ preventScroll: true });
}

function showTabs() {
  for (const [name, table] of Object.entries(TABLES)) {
    const tab = byId(`tab-${name}`);
    tab.replaceChildren(table.heading, " ", quiet(numeral(table.count?.() ?? table.items(scopeOf(table)).length)));
    Object.assign(tab, { ariaSelected: table === openTable, hidden: !hasTab(table) });
  }
  oneTabStop(byId("tabs"));
}

function cell(tag, { isWords }, content) {
  return element(tag, { className: isWords ? "words" : "" }, content);
}

function showTable() {
  const headings = openTable.columns().map((own, place) => {
    const button = element("button", { className: "repeats", title: own.meaning }, own.heading);
    return onClick(cell("th", own, button), () => {
      const { sortedBy } = openTable;
      openTable.sortedBy = { place, sign: place === sortedBy.place ? -sortedBy.sign : 1 };
      sortRows();
    });
  });
  tableHead.replaceChildren(element("tr", {}, ...headings));
  oneTabStop(tableHead);
  byId("rows").scrollLeft = 0;
  sortRows();
}

function sortRows() {
  const columns = openTable.columns(), k = scopeOf(openTable), { sign } = openTable.sortedBy;
  // Another level may have fewer columns.
  const place = openTable.sortedBy.place && Math.min(openTable.sortedBy.place, columns.length - 1);
  const { value = (item) => item, heading, meaning } = columns[place] ?? {};
  listedItems = openTable.items(k).sort((a, b) => sign * compare(value(a), value(b)));
  [...tableHead.rows[0].cells].forEach((th, own) => { th.ariaSort = own === place ? (sign > 0 ? "ascending" : "descending") : null; });
  const where = k === null ? "" : ` in ${inSentence(k)}`;
  byId("empty").textContent = listedItems.length ? "" : `There are no ${plural(openTable.noun)}${where}.`;
  const hint = meaning ? `${heading}: ${meaning}.` : "A heading sorts them, and says what it means.";
  byId("sorting").textContent = listedItems.length ? `${counted(listedItems.length, openTable.noun)}${where}. ${hint}` : "";
  byId("table").hidden = copyTable.hidden = !listedItems.length;
  fillRows(FIRST_ROWS);
  byId("rows").scrollTop = 0;
}

function fillRows(limit) {
  const [first, ...others] = openTable.columns();
  tableBody.replaceChildren(...listedItems.slice(0, limit).map((item) => {
    const cells = [cell("td", first, openTable.button(item)), ...others.map((own) => cell("td", own, own.text(item)))];
    return onClick(element("tr", {}, ...cells), () => {
      cells[0].firstChild.focus({ preventScroll: true });
      openTable.choose(item);
    });
  }));
  oneTabStop(tableBody);
  markChosenRow();
  const left = listedItems.length - limit;
  Object.assign(byId("more"), { hidden: left <= 0, textContent: `Show more (${numeral(left)} left)` });
  onClick(byId("more"), () => {
    fillRows(3 * limit);
    tableBody.rows[limit].querySelector("button").focus();
  });
}

function markChosenRow() {
  [...tableBody.rows].forEach((row, place) => {
    const isChosen = openTable.isChosen(listedItems[place]);
    row.classList.toggle("chosen", isChosen);
    row.querySelector("button").ariaPressed = isChosen;
  });
}

const copyTable = copyButton("Copy table", () => {
  const columns = openTable.columns();
  return [columns.map((own) => own.heading), ...listedItems.map((item) => columns.map((own) => own.text(item)))];
});
byId("sorting").after(copyTable);

for (const [name, table] of Object.entries(TABLES)) {
  byId("tabs").append(onClick(element("button", { id: `tab-${name}`, role: "tab" }), () => {
    openTable = table;
    showTabs();
    showTable();
  }));
}
