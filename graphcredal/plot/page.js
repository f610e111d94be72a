"use strict";
// Names reach the page only through textContent and fillText, so they stay text.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const canvas = byId("view"), pen = canvas.getContext("2d"), tip = byId("tip");
const snapshot = document.createElement("canvas");
const INK = "#1a1a1a", PAGE_ROWS = 300, MOST_EDGES = 30000, MOST_NAMES = 150;

const everyNode = data.names.map((_, node) => node);
const medoids = new Set(data.medoids);
const members = data.colours.map(() => []);
data.communities.forEach((own, node) => own.forEach((k) => members[k].push(node)));
const x = (node) => data.points[2 * node], y = (node) => -data.points[2 * node + 1];
const setName = (set) => (set.length ? `{${set.join(", ")}}` : "∅");
const topMass = (node) => data.massValues[data.massOffsets[node]];
const isImprecise = (node) => data.communities[node].length > 1;

const state = { map: false, community: null, focus: null, nodes: [], edges: [], spacing: 1 };
let camera = { x: 0, y: 0, zoom: 1 }, snapshotCamera = camera, redrawTimer = 0;

function element(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

function dot(community) {
  const mark = element("span", "", { className: "dot" });
  mark.style.background = data.colours[community];
  return mark;
}

// ---- What is in view

function show({ map = false, community = null }) {
  Object.assign(state, { map, community, focus: null, edges: [] });
  const inside = (node) => community === null || data.communities[node].includes(community);
  state.nodes = map ? [] : community === null ? everyNode : members[community];
  for (let i = 0; !map && i < data.edges.length; i += 2) {
    if (inside(data.edges[i]) && inside(data.edges[i + 1])) state.edges.push(i);
  }
  canvas.dataset.view = map ? "map" : "nodes";
  canvas.dataset.shown = map ? data.discs.length : state.nodes.length;
  byId("key").textContent = map
    ? "Disc: a community (click to open) · Line: shared nodes · Drag to pan, scroll to zoom"
    : "Ringed pie: imprecise · Square: medoid · Cross: outlier · Drag to pan, scroll to zoom";
  [...byId("communities").children].forEach((row, k) => row.setAttribute("aria-pressed", k === community));
  tip.hidden = true;
  fit();
  listImprecise();
}

// An isolated community is drawn on a spiral of its own, since its imprecise nodes may live far away.
const homePoints = data.points.slice();
function arrange() {
  data.points = homePoints.slice();
  if (state.community === null || !data.discs.length) return;
  const rank = (node) => (medoids.has(node) ? 0 : isImprecise(node) ? 2 : 1);
  [...state.nodes].sort((a, b) => rank(a) - rank(b)).forEach((node, place) => {
    data.points[2 * node] = Math.sqrt(place + 0.5) * Math.cos(2.39996 * place);
    data.points[2 * node + 1] = Math.sqrt(place + 0.5) * Math.sin(2.39996 * place);
  });
}

function fit() {
  arrange();
  const spots = state.map ? data.discs.map(([u, v, r]) => [u, -v, r]) : state.nodes.map((n) => [x(n), y(n), 0]);
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => spots.reduce(
    ([low, high], spot) => [Math.min(low, spot[axis] - spot[2]), Math.max(high, spot[axis] + spot[2])],
    spots.length ? [Infinity, -Infinity] : [0, 0]));
  const width = Math.max(right - left, 1), height = Math.max(bottom - top, 1);
  state.spacing = Math.sqrt((width * height) / (spots.length || 1));
  const zoom = Math.max(Math.min((canvas.clientWidth - 90) / width, (canvas.clientHeight - 110) / height), 1e-3);
  camera = { x: (left + right) / 2, y: (top + bottom) / 2, zoom };
  draw();
}

function focusOn(node) {
  if (!state.nodes.includes(node)) {
    show({ community: data.startAtMap ? data.communities[node][0] ?? null : null });
  }
  state.focus = node;
  camera = { x: x(node), y: y(node), zoom: Math.max(camera.zoom, 45 / state.spacing) };
  draw();
  describe(node, canvas.clientWidth / 2, canvas.clientHeight / 2);
}

// ---- Drawing

const screenX = (u) => (u - camera.x) * camera.zoom + canvas.clientWidth / 2;
const screenY = (v) => (v - camera.y) * camera.zoom + canvas.clientHeight / 2;
const nodeRadius = () => Math.min(Math.max(0.2 * state.spacing * camera.zoom, 1.2), 11);

function clear() {
  const ratio = window.devicePixelRatio || 1;
  canvas.width = Math.max(canvas.clientWidth * ratio, 1);
  canvas.height = Math.max(canvas.clientHeight * ratio, 1);
  pen.scale(ratio, ratio);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
}

function draw() {
  clearTimeout(redrawTimer);
  clear();
  // Reading the canvas's size is slow, so the loops share one projection.
  const zoom = camera.zoom, dx = screenX(0), dy = screenY(0);
  const project = (u, v) => [u * zoom + dx, v * zoom + dy];
  (state.map ? drawMap : drawNodes)(project, canvas.clientWidth, canvas.clientHeight);
  Object.assign(snapshot, { width: canvas.width, height: canvas.height });
  snapshot.getContext("2d").drawImage(canvas, 0, 0);
  snapshotCamera = camera;
}

// While the view moves, the last picture is only shifted and scaled; it is redrawn at rest.
function glide(next) {
  camera = next;
  tip.hidden = true;
  if (state.edges.length < 2000 && !state.map) return draw();
  const scale = camera.zoom / snapshotCamera.zoom;
  const width = canvas.clientWidth * scale, height = canvas.clientHeight * scale;
  pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  pen.drawImage(snapshot, screenX(snapshotCamera.x) - width / 2, screenY(snapshotCamera.y) - height / 2, width, height);
  clearTimeout(redrawTimer);
  redrawTimer = setTimeout(draw, 200);
}

function line(from, to) {
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
}

function ring(u, v, radius, colour, width) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.beginPath();
  pen.arc(u, v, radius, 0, 2 * Math.PI);
  pen.stroke();
}

function write(text, u, v) {
  Object.assign(pen, { strokeStyle: "#fff", fillStyle: INK, lineWidth: 3, lineJoin: "round" });
  pen.strokeText(text, u, v);
  pen.fillText(text, u, v);
}

function drawMap(project) {
  const centre = (k) => project(data.discs[k][0], -data.discs[k][1]);
  const links = [...data.shared].sort((a, b) => b[2] - a[2]).slice(0, 3000);
  pen.strokeStyle = `rgba(26, 26, 26, ${Math.min(0.6, 6 / Math.sqrt(links.length + 1))})`;
  for (const [first, second, count] of links) {
    pen.lineWidth = 0.3 + (3.7 * count) / Math.max(links[0][2], 6);
    line(centre(first), centre(second));
  }
  data.discs.forEach(([, , size], k) => {
    const radius = 0.8 * size * camera.zoom;
    pen.fillStyle = data.colours[k];
    pen.beginPath();
    pen.arc(...centre(k), radius, 0, 2 * Math.PI);
    pen.fill();
    if (radius > 10) write(k, ...centre(k));
  });
}

function drawNodes(project, width, height) {
  const at = (node) => project(x(node), y(node));
  const inView = (node) => { const [u, v] = at(node); return u > -20 && v > -20 && u < width + 20 && v < height + 20; };
  const ends = (i) => [data.edges[i], data.edges[i + 1]];
  const edges = state.edges.filter((i) => ends(i).some(inView));
  pen.strokeStyle = `rgba(120, 120, 120, ${Math.min(0.55, Math.max(9 / Math.sqrt(edges.length + 1), 0.06))})`;
  const step = Math.ceil(edges.length / MOST_EDGES);
  for (let i = 0; i < edges.length; i += step) line(...ends(edges[i]).map(at));
  pen.strokeStyle = INK;
  for (const i of edges) if (ends(i).includes(state.focus)) line(...ends(i).map(at));

  const nodes = state.nodes.filter(inView), radius = nodeRadius();
  for (const node of [...nodes.filter((n) => !isImprecise(n)), ...nodes.filter(isImprecise)]) {
    drawNode(node, ...at(node), radius);
  }
  if (state.focus !== null) ring(...at(state.focus), 1.5 * radius + 5, "#d55e00", 3);
  for (const node of nodes.length <= MOST_NAMES ? nodes : []) {
    const [u, v] = at(node);
    write(data.names[node].slice(0, 28), u, v + radius * (isImprecise(node) ? 1.5 : 1) + 9);
  }
}

function drawNode(node, u, v, radius) {
  const own = data.communities[node];
  if (!own.length) {
    Object.assign(pen, { strokeStyle: "#777", lineWidth: Math.max(radius / 3, 1) });
    line([u - radius, v - radius], [u + radius, v + radius]);
    line([u - radius, v + radius], [u + radius, v - radius]);
  } else if (medoids.has(node)) {
    Object.assign(pen, { fillStyle: data.colours[own[0]], strokeStyle: INK, lineWidth: radius / 5 });
    pen.fillRect(u - radius, v - radius, 2 * radius, 2 * radius);
    pen.strokeRect(u - radius, v - radius, 2 * radius, 2 * radius);
  } else {
    const size = own.length > 1 ? 1.5 * radius : radius, turn = (2 * Math.PI) / own.length;
    own.forEach((k, piece) => {
      pen.fillStyle = data.colours[k];
      pen.beginPath();
      pen.moveTo(u, v);
      pen.arc(u, v, size, Math.PI / 2 + piece * turn, Math.PI / 2 + (piece + 1) * turn);
      pen.fill();
    });
    if (own.length > 1) ring(u, v, size, INK, Math.max(radius / 4, 0.6));
  }
}

// ---- Pointer

function pointed(event) {
  const u = camera.x + (event.offsetX - canvas.clientWidth / 2) / camera.zoom;
  const v = camera.y + (event.offsetY - canvas.clientHeight / 2) / camera.zoom;
  if (state.map) return { u, v, hit: data.discs.findIndex(([a, b, r]) => Math.hypot(a - u, -b - v) <= r) };
  let hit = -1, nearest = (1.5 * nodeRadius() + 3) / camera.zoom;
  for (const node of state.nodes) {
    const distance = Math.hypot(x(node) - u, y(node) - v);
    if (distance < nearest) [hit, nearest] = [node, distance];
  }
  return { u, v, hit };
}

function showTip(rows, u, v) {
  tip.replaceChildren(...rows);
  tip.hidden = false;
  tip.style.left = `${Math.max(Math.min(u + 20, canvas.clientWidth - tip.offsetWidth - 4), 0)}px`;
  tip.style.top = `${Math.max(Math.min(v + 20, canvas.clientHeight - tip.offsetHeight - 4), 0)}px`;
}

function describe(node, u, v) {
  const status = medoids.has(node) ? "medoid" : ["outlier", "precise"][data.communities[node].length] ?? "imprecise";
  const rows = [element("b", data.names[node]), element("span", ` ${status}`, { className: "quiet" })];
  for (let i = data.massOffsets[node]; i < data.massOffsets[node + 1]; i++) {
    const set = data.sets[data.massSets[i]], row = element("div", `${data.massValues[i].toFixed(3)} `);
    row.append(...set.slice(0, 6).map(dot), setName(set));
    rows.push(row);
  }
  showTip(rows, u, v);
}

let drag = null;
canvas.onpointerdown = (event) => {
  drag = { u: event.clientX, v: event.clientY, from: camera, moved: false };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = (event) => {
  if (drag) {
    const du = event.clientX - drag.u, dv = event.clientY - drag.v, { from } = drag;
    drag.moved ||= Math.hypot(du, dv) > 3;
    if (drag.moved) glide({ ...from, x: from.x - du / from.zoom, y: from.y - dv / from.zoom });
    return;
  }
  const { hit } = pointed(event);
  if (hit < 0) tip.hidden = true;
  else if (state.map) showTip([`Community ${hit}: ${members[hit].length} nodes`], event.offsetX, event.offsetY);
  else describe(hit, event.offsetX, event.offsetY);
};
canvas.onpointerup = (event) => {
  const clicked = drag && !drag.moved, { hit } = pointed(event);
  drag = null;
  if (!clicked) return;
  if (state.map && hit >= 0) return show({ community: hit });
  state.focus = hit < 0 ? null : hit;
  draw();
  if (hit >= 0) describe(hit, event.offsetX, event.offsetY);
};
canvas.onpointercancel = () => { drag = null; };
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { u, v } = pointed(event), factor = Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002));
  glide({ x: u + (camera.x - u) / factor, y: v + (camera.y - v) / factor, zoom: camera.zoom * factor });
}, { passive: false });

// ---- Lists

const nodeButton = (node) => element("button", data.names[node], { onclick: () => focusOn(node) });
const collator = new Intl.Collator(undefined, { numeric: true });
const orders = [
  (a, b) => collator.compare(data.names[a], data.names[b]),
  (a, b) => collator.compare(setName(data.communities[a]), setName(data.communities[b])),
  (a, b) => topMass(a) - topMass(b),
];
const sorting = { column: 2, sign: -1 };
const headings = [...document.querySelectorAll("#imprecise th")];

function listImprecise(limit = PAGE_ROWS) {
  const nodes = (state.community === null ? everyNode : state.nodes).filter(isImprecise);
  nodes.sort((a, b) => sorting.sign * orders[sorting.column](a, b));
  const rows = document.createDocumentFragment();
  for (const node of nodes.slice(0, limit)) {
    const row = rows.appendChild(element("tr"));
    row.append(element("td"), element("td", setName(data.communities[node])), element("td", topMass(node).toFixed(3)));
    row.firstChild.append(nodeButton(node));
  }
  document.querySelector("#imprecise tbody").replaceChildren(rows);
  Object.assign(byId("more"), { hidden: nodes.length <= limit, onclick: () => listImprecise(3 * limit) });
  const direction = sorting.sign > 0 ? "ascending" : "descending";
  headings.forEach((th, column) => th.setAttribute("aria-sort", column === sorting.column ? direction : "none"));
}

headings.forEach((th, column) => {
  th.onclick = () => {
    Object.assign(sorting, { column, sign: column === sorting.column ? -sorting.sign : 1 });
    listImprecise();
  };
});

byId("search").oninput = ({ target }) => {
  const query = target.value.trim().toLowerCase();
  const found = query ? everyNode.filter((node) => data.names[node].toLowerCase().includes(query)) : [];
  found.sort((a, b) => data.names[a].length - data.names[b].length);
  const none = query && !found.length ? ["No node has that name."] : [];
  byId("matches").replaceChildren(...found.slice(0, 20).map(nodeButton), ...none);
};
byId("search").onkeydown = ({ key }) => { if (key === "Enter") byId("matches").querySelector("button")?.click(); };

members.forEach((nodes, k) => {
  const toggle = () => show(state.community === k ? { map: data.startAtMap } : { community: k });
  const row = byId("communities").appendChild(element("button", "", { onclick: toggle }));
  row.append(dot(k), `Community ${k} `, element("span", `${nodes.length} nodes`, { className: "quiet" }));
});
byId("summary").textContent = `${data.summary} (${data.method})`;
byId("all").onclick = () => show({});
Object.assign(byId("map"), { hidden: !data.discs.length, onclick: () => show({ map: true }) });
window.onresize = fit;
show({ map: data.startAtMap });
