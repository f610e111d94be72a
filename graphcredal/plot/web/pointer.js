// The mouse and the fingers on the picture: pointing, choosing, dragging, pinching and the wheel.
const SLACK = { mouse: 4, touch: 14 };
const pressed = new Map();
let gesture = { start: [0, 0], slack: SLACK.mouse, hasMoved: false };

function pixelOf(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

// The node at a pixel, or on the map the community; otherwise null.
function hitAt(pixel, slack) {
  let hit = null, nearest = slack;
  const consider = (item, point, radius) => {
    const gap = distance(toScreen(point), pixel) - radius;
    if (gap < nearest) [hit, nearest] = [item, gap];
  };
  if (view.isMap) for (const k of mainCommunities()) consider(k, discOf(k), discRadius(k));
  else for (const node of shownNodes()) consider(node, pointOf(node), radiusOf(node));
  return hit;
}

// The middle of the first two fingers, and how far apart they are.
function grip() {
  const [first, second = first] = pressed.values();
  return { middle: [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2], spread: distance(first, second) || 1 };
}

function hover(pixel) {
  const hit = hitAt(pixel, SLACK.mouse);
  canvas.classList.toggle("pointing", hit !== null);
  if (hit === null) hideTip();
  else showTip(hit, pixel);
}

canvas.onpointerdown = (event) => {
  if (event.button !== 0) return;
  if (event.isPrimary) pressed.clear();
  pressed.set(event.pointerId, pixelOf(event));
  gesture = { start: pixelOf(event), slack: SLACK[event.pointerType] ?? SLACK.mouse, hasMoved: pressed.size > 1 };
  canvas.setPointerCapture(event.pointerId);
};

canvas.onpointermove = (event) => {
  const pixel = pixelOf(event);
  if (!pressed.has(event.pointerId)) return hover(pixel);
  gesture.hasMoved ||= distance(pixel, gesture.start) > gesture.slack;
  if (!gesture.hasMoved) return;
  const before = grip();
  pressed.set(event.pointerId, pixel);
  const after = grip();
  moveCamera(before.middle, after.middle, after.spread / before.spread);
  drawMoved();
};

canvas.onpointerup = canvas.onpointercancel = (event) => { pressed.delete(event.pointerId); };
canvas.onpointerleave = hideTip;
canvas.oncontextmenu = () => pressed.clear();

canvas.onclick = () => {
  if (gesture.hasMoved) return;
  const hit = hitAt(gesture.start, gesture.slack);
  if (!view.isMap) pickNode(hit);
  else if (hit !== null) isolate(hit);
};

canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  // A wheel may count in lines, and a pinch on a touchpad is a slow wheel with Ctrl.
  const pixels = event.deltaY * (event.deltaMode ? 25 : 1) * (event.ctrlKey ? 5 : 1);
  moveCamera(pixelOf(event), pixelOf(event), Math.exp(-0.002 * clamp(pixels, -300, 300)));
  drawMoved();
}, { passive: false });

// A first click may change what lies under the pointer, so the second of a double click does nothing.
document.addEventListener("click", (event) => {
  if (event.detail > 1 && !event.target.closest(".repeats")) event.stopPropagation();
}, { capture: true });
