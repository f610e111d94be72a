// The canvas.
const INK = "#1a1a1a", LIT = "#d55e00", MOST_EDGES = 30000, MOST_NAMES = 30;
const snapshot = document.createElement("canvas");
let snapshotCamera = camera, redrawTimer = 0;

const screenX = (u) => (u - camera.x) * camera.zoom + canvas.clientWidth / 2;
const screenY = (v) => (v - camera.y) * camera.zoom + canvas.clientHeight / 2;
const usualRadius = () => Math.min(Math.max(0.19 * state.spacing * camera.zoom, 1.2), 11);
const radiusOf = (node, usual) => usual * Math.min(data.sizes[node], 3) * (isImprecise(node) && !data.heavy ? 1.2 : 1);

function clear() {
  const ratio = window.devicePixelRatio || 1;
  canvas.width = Math.max(canvas.clientWidth * ratio, 1);
  canvas.height = Math.max(canvas.clientHeight * ratio, 1);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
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
    const named = data.leaders[k] && pen.measureText(data.leaders[k]).width < 2 * radius;
    if (radius > 10) write(named ? data.leaders[k] : k, ...centre(k));
  });
}

function drawNodes(project, width, height) {
  const at = (node) => project(x(node), y(node));
  const inView = (node) => { const [u, v] = at(node); return u > -20 && v > -20 && u < width + 20 && v < height + 20; };
  const ends = (i) => [data.edges[i], data.edges[i + 1]];
  const edges = state.edges.filter((i) => ends(i).some(inView));
  const opacity = Math.min(0.55, Math.max(9 / Math.sqrt(edges.length + 1), 0.06));
  const step = Math.ceil(edges.length / MOST_EDGES);
  for (let i = 0; i < edges.length; i += step) {
    // With heavy overlap, an edge has the colour of the smallest community that holds both ends.
    const [own, other] = ends(edges[i]).map((node) => data.communities[node]);
    const home = data.heavy ? own.findLast((k) => other.includes(k)) : undefined;
    Object.assign(pen, { strokeStyle: data.colours[home] ?? "#787878", globalAlpha: home !== undefined && own[0] === other[0] ? Math.min(3 * opacity, 0.9) : opacity });
    line(...ends(edges[i]).map(at));
  }
  pen.globalAlpha = 1;

  const nodes = state.nodes.filter(inView), usual = usualRadius();
  const touching = state.edges.filter((i) => data.edges[i] === state.focus || data.edges[i + 1] === state.focus);
  const lit = new Set(state.focus === null ? [] : [state.focus, ...touching.flatMap(ends)]);
  const paint = (node) => drawNode(node, ...at(node), radiusOf(node, usual));
  // The important nodes come first, and are painted last.
  nodes.slice().reverse().forEach(paint);
  canvas.dataset.lit = touching.length;
  if (lit.size) {
    pen.fillStyle = "#fffb";
    pen.fillRect(0, 0, width, height);
    Object.assign(pen, { strokeStyle: INK, lineWidth: touching.length > 100 ? 0.5 : 1.1 });
    for (const i of touching) line(...ends(i).map(at));
    lit.forEach(paint);
    ring(...at(state.focus), radiusOf(state.focus, usual) + 5, LIT, 3);
  }
  const named = lit.size ? [state.focus, ...nodes.filter((node) => lit.has(node))] : nodes;
  drawNames(named.slice(0, named.length > 120 ? MOST_NAMES : undefined), at, usual);
}

function drawNames(nodes, at, usual) {
  const taken = [];
  for (const node of nodes) {
    const name = data.names[node].slice(0, 28), half = pen.measureText(name).width / 2 + 2;
    const [u, top] = at(node), v = top + radiusOf(node, usual) + 9;
    if (taken.some(([a, b, other]) => Math.abs(a - u) < half + other && Math.abs(b - v) < 14)) continue;
    taken.push([u, v, half]);
    write(name, u, v);
  }
}

function drawNode(node, u, v, radius) {
  const own = data.communities[node], isDoubtful = doubtful.has(node);
  if (isDoubtful) pen.setLineDash([Math.max(radius / 3, 1.5)]);
  if (groups.has(node)) {
    drawGroup(node, u, v, radius);
  } else if (!own.length) {
    Object.assign(pen, { strokeStyle: "#777", lineWidth: Math.max(radius / 3, 1) });
    line([u - radius, v - radius], [u + radius, v + radius]);
    line([u - radius, v + radius], [u + radius, v - radius]);
  } else if (medoids.has(node) && own.length === 1) {
    Object.assign(pen, { fillStyle: data.colours[own[0]], strokeStyle: INK, lineWidth: Math.min(radius / 5, 2) });
    pen.fillRect(u - radius, v - radius, 2 * radius, 2 * radius);
    pen.strokeRect(u - radius, v - radius, 2 * radius, 2 * radius);
  } else {
    drawPie(node, u, v, radius);
    const width = data.heavy ? 0.6 : Math.min(Math.max(radius / 5, 0.6), 2.5);
    if (own.length > 1 || isDoubtful) ring(u, v, radius, INK, width);
  }
  if (isDoubtful) pen.setLineDash([]);
}

function drawPie(node, u, v, radius) {
  const pie = data.pies[node] ?? [1];
  let angle = Math.PI / 2;
  data.communities[node].forEach((k, piece) => {
    const start = angle;
    angle += 2 * Math.PI * pie[piece];
    pen.fillStyle = data.colours[k];
    pen.beginPath();
    pen.moveTo(u, v);
    pen.arc(u, v, radius, start, angle);
    pen.fill();
  });
}

function drawGroup(node, u, v, radius) {
  const diamond = new Path2D(`M${u} ${v - radius}L${u + radius} ${v}L${u} ${v + radius}L${u - radius} ${v}Z`);
  pen.fillStyle = data.colours[data.communities[node][0]] ?? "#d0d0d0";
  pen.fill(diamond);
  if (isImprecise(node)) {
    pen.save();
    pen.clip(diamond);
    drawPie(node, u, v, radius);
    pen.restore();
  }
  if (isImprecise(node) || medoids.has(node) || doubtful.has(node)) {
    Object.assign(pen, { strokeStyle: INK, lineWidth: Math.min(radius / 5, 2) });
    pen.stroke(diamond);
  }
}

function saveImage() {
  draw();
  canvas.toBlob((blob) => {
    const link = element("a", "", { href: URL.createObjectURL(blob), download: "communities.png" });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
}
