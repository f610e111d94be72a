// The note that follows the mouse over the picture.
const tip = byId("tip");

function hideTip() {
  tip.hidden = true;
}

function tipRows(hit) {
  if (view.isMap) return [element("b", {}, titleOf(hit)), element("div", {}, sizeText(hit))];
  const rows = [element("b", {}, graph.names[hit]), " ", quiet(statusOf(hit))];
  if (level.shares[hit].length > 1) rows.push(element("div", {}, `Shares: ${sharesText(hit)}`));
  return [...rows, element("div", {}, quiet("Masses")), ...massRows(hit)];
}

function showTip(hit, [u, v]) {
  tip.replaceChildren(...tipRows(hit));
  tip.hidden = false;
  // It goes to the other side of the pointer where the picture ends.
  const start = (at, size, room) => Math.max(at + 16 + size < room ? at + 16 : at - 16 - size, 0);
  tip.style.left = `${start(u, tip.offsetWidth, camera.width)}px`;
  tip.style.top = `${start(v, tip.offsetHeight, camera.height)}px`;
}
