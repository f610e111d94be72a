// Hovering, clicking, dragging and zooming.
function pointed(event) {
  const u = camera.x + (event.offsetX - canvas.clientWidth / 2) / camera.zoom;
  const v = camera.y + (event.offsetY - canvas.clientHeight / 2) / camera.zoom;
  if (state.map) return { u, v, hit: data.discs.findIndex(([a, b, r]) => Math.hypot(a - u, -b - v) <= r) };
  let hit = -1, nearest = Infinity;
  const usual = usualRadius();
  for (const node of state.nodes) {
    const distance = Math.hypot(x(node) - u, y(node) - v) * camera.zoom;
    if (distance < nearest && distance < radiusOf(node, usual) + 3) [hit, nearest] = [node, distance];
  }
  return { u, v, hit };
}

function showTip(rows, u, v) {
  tip.replaceChildren(...rows);
  tip.hidden = false;
  tip.style.left = `${Math.max(Math.min(u + 20, canvas.clientWidth - tip.offsetWidth - 4), 0)}px`;
  tip.style.top = `${Math.max(Math.min(v + 20, canvas.clientHeight - tip.offsetHeight - 4), 0)}px`;
}

const sizeText = (k) => `${data.table.size[k]} ${noun}s` + (groups.size ? `, ${data.table.groups[k]} groups` : "");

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
  else if (state.map) showTip([`${titleOf(hit)} (${sizeText(hit)})`], event.offsetX, event.offsetY);
  else showTip(massRows(hit), event.offsetX, event.offsetY);
};
canvas.onpointerup = (event) => {
  const clicked = drag && !drag.moved, { hit } = pointed(event);
  drag = null;
  if (!clicked) return;
  if (state.map && hit >= 0) return show({ community: hit });
  tip.hidden = true;
  pin(hit < 0 ? null : hit);
};
canvas.onpointercancel = () => { drag = null; };
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { u, v } = pointed(event), factor = Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002));
  glide({ x: u + (camera.x - u) / factor, y: v + (camera.y - v) / factor, zoom: camera.zoom * factor });
}, { passive: false });
