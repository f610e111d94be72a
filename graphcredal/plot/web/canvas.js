// Keeping the canvas up to date.
const MOST_LIVE_MARKS = 2000, REST_MILLISECONDS = 200;
const canvas = byId("view"), snapshot = element("canvas");
let snapshotCamera = camera, restTimer = 0;

// Clears a canvas, and gives its pen, with `ratio` pixels to the unit.
function blank(sheet, width, height, ratio = window.devicePixelRatio) {
  Object.assign(sheet, { width: Math.ceil(width * ratio), height: Math.ceil(height * ratio) });
  const pen = sheet.getContext("2d");
  pen.scale(ratio, ratio);
  return pen;
}

const measure = () => resizeCamera(canvas.clientWidth, canvas.clientHeight);
const isSlow = () => view.nodes.length + view.edges.length + (view.isMap ? level.shared.length : 0) > MOST_LIVE_MARKS;

function draw() {
  clearTimeout(restTimer);
  hideTip();
  paint(blank(canvas, camera.width, camera.height), camera);
  if (!isSlow()) return;
  blank(snapshot, canvas.width, canvas.height, 1).drawImage(canvas, 0, 0);
  snapshotCamera = camera;
}

// While a large view moves, the last picture is only shifted and scaled. It is drawn again at rest.
function drawMoved() {
  if (!isSlow()) return draw();
  hideTip();
  const scale = camera.zoom / snapshotCamera.zoom, [u, v] = toScreen([snapshotCamera.x, snapshotCamera.y]);
  const width = snapshotCamera.width * scale, height = snapshotCamera.height * scale;
  blank(canvas, camera.width, camera.height).drawImage(snapshot, u - width / 2, v - height / 2, width, height);
  clearTimeout(restTimer);
  restTimer = setTimeout(draw, REST_MILLISECONDS);
}

function followSize() {
  if (canvas.clientWidth === camera.width && canvas.clientHeight === camera.height) return;
  measure();
  drawMoved();
}
