// Which part of the view is on the canvas. A camera has a centre, a zoom in pixels to the unit, and a size.
const LEAST_ZOOM = 0.5;
// In pixels: between two nodes, and across the disc of a community of one.
const COMFORTABLE_SPACING = 70, WIDEST_SPACING = 400, WIDEST_SMALL_DISC = 100;
let camera = { x: 0, y: 0, zoom: 1, width: 1, height: 1 };
// The box that the camera's centre stays in.
let extent = boxAround([]);

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const toScreen = ([x, y], by = camera) => [(x - by.x) * by.zoom + by.width / 2, (y - by.y) * by.zoom + by.height / 2];
const fromScreen = ([u, v]) => [camera.x + (u - camera.width / 2) / camera.zoom, camera.y + (v - camera.height / 2) / camera.zoom];
const isOnScreen = ([u, v], by = camera, slack = 0) => u > -slack && v > -slack && u < by.width + slack && v < by.height + slack;

// A line may pass through the picture with both its ends outside.
function crossesScreen([u, v], [x, y], { width, height }) {
  if (Math.max(u, x) < 0 || Math.max(v, y) < 0 || Math.min(u, x) > width || Math.min(v, y) > height) return false;
  const offMiddle = Math.abs((x - u) * (height - 2 * v) - (y - v) * (width - 2 * u));
  return offMiddle <= Math.abs(x - u) * height + Math.abs(y - v) * width;
}

function zoomToFit(box) {
  const room = (side) => side - Math.min(70, side / 6);
  return Math.min(room(camera.width) / box.width, room(camera.height) / box.height);
}

function limitedZoom(zoom) {
  const whole = zoomToFit(extent), closest = view.isMap ? WIDEST_SMALL_DISC / 2 : WIDEST_SPACING / view.spacing;
  return clamp(zoom, LEAST_ZOOM * whole, Math.max(closest, 2 * whole));
}

function aimAt(x, y, zoom) {
  const within = (value, middle, span) => clamp(value, middle - span / 2, middle + span / 2);
  camera = { ...camera, x: within(x, extent.x, extent.width), y: within(y, extent.y, extent.height), zoom: limitedZoom(zoom) };
}

function fitCamera() {
  extent = boxAround(shownSpots());
  aimAt(extent.x, extent.y, zoomToFit(extent));
}

// Zooms, and brings what is at one pixel to another.
function moveCamera(from, to, factor = 1) {
  const [x, y] = fromScreen(from), zoom = limitedZoom(camera.zoom * factor);
  aimAt(x - (to[0] - camera.width / 2) / zoom, y - (to[1] - camera.height / 2) / zoom, zoom);
}

// Brings some nodes into sight, unless they are there and about large enough.
function frameNodes(nodes) {
  if (view.visitors.length) extent = boxAround(shownSpots());
  const points = nodes.map(pointOf), box = boxAround(points);
  const zoom = Math.min(zoomToFit(box), Math.max(COMFORTABLE_SPACING / view.spacing, camera.zoom));
  const areInSight = points.every((point) => isOnScreen(toScreen(point), camera, -10));
  if (!areInSight || zoom > 2 * camera.zoom) aimAt(box.x, box.y, zoom);
}

// The same part of the view stays in sight, larger or smaller.
function resizeCamera(width, height) {
  const magnification = camera.zoom / zoomToFit(extent);
  camera = { ...camera, width: Math.max(width, 1), height: Math.max(height, 1) };
  camera.zoom = magnification * zoomToFit(extent);
}
