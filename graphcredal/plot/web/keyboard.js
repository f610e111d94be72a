// The keys that work all over the page, and the arrows that pan.
const PAN_PIXELS = 60;
const PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const COMMANDS = {
  "+": () => zoomIn(),
  "=": () => zoomIn(),
  "-": () => zoomOut(),
  "0": () => fitView(),
  "/": () => { byId("search").focus(); byId("search").select(); },
};

function commandFor({ key, target }) {
  if (key === "Escape") return view.pinned === null && view.community === null ? null : stepBack;
  if (target.matches("input, select")) return null;
  if (key in PANS && (target === canvas || (target === document.body && !ONE_COLUMN.matches))) {
    return () => {
      moveCamera([0, 0], PANS[key].map((sign) => sign * PAN_PIXELS));
      drawMoved();
    };
  }
  return COMMANDS[key];
}

document.onkeydown = (event) => {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  const command = commandFor(event);
  if (!command) return;
  event.preventDefault();
  command();
};
