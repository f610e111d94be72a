// Opening and closing the panes of details, so that the keyboard's focus is never lost.
const ONE_COLUMN = matchMedia("(max-width: 700px)");
// For each pane, what had the focus when it opened.
const openers = new Map();

function openPane(pane, parts) {
  const focused = document.activeElement;
  if (!pane.contains(focused)) openers.set(pane, focused);
  pane.replaceChildren(...parts);
  pane.hidden = false;
  pane.scrollTop = 0;
  if (!canTakeFocus(focused)) pane.focus({ preventScroll: true });
  // In a low window the panel scrolls, and the details are at its end.
  pane.closest("aside").scrollTop = pane.closest("aside").scrollHeight;
  // In one column the tables lie under the details, far from the picture.
  if (ONE_COLUMN.matches && focused !== canvas) window.scrollTo(0, byId("picture").offsetTop);
}

function closePane(pane) {
  const hadFocus = pane.contains(document.activeElement), opener = openers.get(pane);
  pane.hidden = true;
  if (hadFocus) (canTakeFocus(opener) ? opener : canvas).focus();
}

const canTakeFocus = (target) => target !== document.body && target.getClientRects().length > 0;
