// What a person can do to the view. Each action brings the picture and the panel up to date.
const ZOOM_STEP = 1.5;

function changeView(wanted) {
  setView(wanted);
  byId("all").ariaPressed = !view.isMap && view.community === null;
  byId("map").ariaPressed = view.isMap;
  showKey();
  measure();
  fitCamera();
  if (view.community === null) closePane(byId("community"));
  closePane(byId("why"));
  if (view.community !== null) openPane(byId("community"), communityDetails(view.community));
}

function changePin(node) {
  setPinned(node);
  if (node === null) closePane(byId("why"));
  else openPane(byId("why"), nodeDetails(node));
  byId("spoken").textContent = level.explanations[node]?.[0] ?? "";
}

function refresh() {
  byId("caption").textContent = captionText();
  markChosenRow();
  draw();
}

function show(wanted) {
  changeView(wanted);
  setScope(view.community);
  refresh();
}

const showStart = () => show({ isMap: graph.startsAtMap });
const isolate = (k) => show({ community: k });

// Pins a node that was chosen by its name, and so may be out of sight.
function goToNode(node) {
  if (view.isMap || !belongsInView(node)) {
    changeView({ community: graph.startsAtMap || isInCrumb(node) ? level.communities[node][0] ?? null : null });
    // A table that lists the node keeps its rows, since the click may have been on one.
    if (!isIn(node, scope)) setScope(null);
  }
  changePin(node);
  frameNodes([node, ...view.neighbours]);
  refresh();
}

// Pins a node that was chosen in the picture, or with null none.
function pickNode(node) {
  if (node !== null && !belongsInView(node)) return goToNode(node);
  changePin(node);
  if (view.visitors.length) frameNodes([...view.nodes, ...view.visitors]);
  refresh();
}

function stepBack() {
  if (view.pinned !== null) pickNode(null);
  else showStart();
}

// Communities keep their places from level to level, so the camera and the pin can stay.
function openLevel(place) {
  const before = { ...view, camera }, wasWhole = before.community === null;
  loadLevel(place);
  byId("level").value = place;
  byId("summary").textContent = level.summary;
  changeView({ isMap: wasWhole ? before.isMap : graph.startsAtMap });
  scope = null;
  if (!hasTab(openTable)) openTable = TABLES.communities;
  showTabs();
  showTable();
  if (wasWhole && !view.isMap) aimAt(before.camera.x, before.camera.y, before.camera.zoom);
  const pinned = before.pinned ?? null;
  if (pinned === null) refresh();
  else if (wasWhole) pickNode(pinned);
  else goToNode(pinned);
}

function zoomBy(factor) {
  const middle = [camera.width / 2, camera.height / 2];
  const pinned = view.pinned === null ? middle : toScreen(pointOf(view.pinned));
  const still = isOnScreen(pinned) ? pinned : middle;
  moveCamera(still, still, factor);
  drawMoved();
}

const zoomIn = () => zoomBy(ZOOM_STEP), zoomOut = () => zoomBy(1 / ZOOM_STEP);

function fitView() {
  fitCamera();
  draw();
}
