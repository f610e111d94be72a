"use strict";
// The data, and what of it is in view.
// Names reach the page only through textContent and fillText, so they stay text.
const byId = (id) => document.getElementById(id);
const graph = JSON.parse(byId("data").textContent);
const canvas = byId("view"), pen = canvas.getContext("2d"), tip = byId("tip");
const everyNode = graph.names.map((_, node) => node);
const groups = new Set(graph.groups), noun = groups.size ? "member" : "node";
let data, medoids, doubtful, members, homePoints;

const x = (node) => data.points[2 * node], y = (node) => -data.points[2 * node + 1];
const setName = (set) => (set.length ? `{${set.join(", ")}}` : "∅");
const topMass = (node) => data.massValues[data.massOffsets[node]];
const sharesText = (node) => data.shares[node].slice(0, 3).map(([k, percent]) => `${percent}% in ${k}`).join(", ");
const isImprecise = (node) => data.communities[node].length > 1;
const kindOf = (node) => (groups.has(node) ? "group" : noun);
const titleOf = (k) => `Community ${k}` + (data.leaders[k] && `: ${data.leaders[k]}`);

const state = { map: false, community: null, focus: null, nodes: [], edges: [], spacing: 1 };
let camera = { x: 0, y: 0, zoom: 1 };

function openLevel(level) {
  data = { ...graph, ...graph.levels[level] };
  [medoids, doubtful, homePoints] = [new Set(data.medoids), new Set(data.doubtful), data.points];
  members = data.colours.map(() => []);
  for (const node of data.ranking) for (const k of data.communities[node]) members[k].push(node);
  byId("summary").textContent = `${data.summary} (${data.method})`;
  byId("map").hidden = !data.discs.length;
  const { focus } = state;
  show({ map: data.startAtMap });
  if (focus !== null && !state.map) pin(focus);
}

function show({ map = false, community = null }) {
  Object.assign(state, { map, community, focus: null, edges: [] });
  const inside = (node) => community === null || data.communities[node].includes(community);
  state.nodes = map ? [] : community === null ? data.ranking : members[community];
  for (let i = 0; !map && i < data.edges.length; i += 2) {
    if (inside(data.edges[i]) && inside(data.edges[i + 1])) state.edges.push(i);
  }
  canvas.dataset.view = map ? "map" : "nodes";
  canvas.dataset.shown = map ? data.discs.length : state.nodes.length;
  byId("key").textContent = map
    ? `Disc: a community (click to open) · Line: shared ${noun}s · Drag to pan, scroll to zoom`
    : (groups.size ? "Circle: member · Diamond: group · " : "") + "Ringed pie: in several communities, cut by its shares · Dashed: doubtful · Square: medoid · Cross: outlier · Click a node to see why";
  tip.hidden = true;
  byId("why").hidden = true;
  fit();
  listCommunities();
  listImprecise();
}

// An isolated community is drawn on a spiral of its own, since its imprecise nodes may live far away.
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
  camera = { x: x(node), y: y(node), zoom: Math.max(camera.zoom, 45 / state.spacing) };
  pin(node);
}

function pin(node) {
  state.focus = node;
  byId("why").hidden = node === null;
  if (node !== null) explain(node);
  draw();
}
