// The search field and its list of matches.
const FIRST_MATCHES = 20;
const searchField = byId("search"), matchList = byId("matches");

function closeMatches() {
  byId("found").hidden = true;
}

function matchButton({ node, k }) {
  const isNode = node !== undefined;
  const button = isNode ? nodeButton(node, " ", quiet(statusOf(node))) : communityButton(k, " ", quiet(`community of ${sizeText(k)}`));
  return onClick(button, () => {
    // A field with the focus would take the page's keys, and on a phone keep a keyboard over the picture.
    // Closing the details brings the focus back here.
    canvas.focus({ preventScroll: true });
    closeMatches();
    if (isNode) goToNode(node);
    else isolate(k);
    byId(isNode ? "why" : "community").focus({ preventScroll: true });
  });
}

function openMatches() {
  const text = searchField.value.trim(), found = text ? matchesOf(text) : [];
  byId("found").hidden = !text;
  byId("tally").textContent = found.length ? counted(found.length, "match") : "No node or community has that name.";
  fillList(matchList, found, matchButton, FIRST_MATCHES).scrollTop = 0;
}

searchField.oninput = searchField.onclick = openMatches;

searchField.onkeydown = (event) => {
  if (event.isComposing || !["Enter", "ArrowDown"].includes(event.key)) return;
  event.preventDefault();
  openMatches();
  if (event.key === "Enter") matchList.firstChild?.click();
  else matchList.firstChild?.focus();
};

byId("finder").onkeydown = (event) => {
  if (byId("found").hidden) return;
  const isTyping = event.key === "Backspace" || /^\S$/u.test(event.key);
  const leavesUpwards = event.key === "ArrowUp" && event.target === matchList.firstChild;
  if (event.key === "Escape" || isTyping || leavesUpwards) searchField.focus();
  if (isTyping) event.stopPropagation();
  if (event.key === "Escape") {
    event.preventDefault();
    closeMatches();
  }
};

// Safari gives no focus to a button that is clicked, so the list would close before the click.
matchList.onmousedown = (event) => event.preventDefault();
byId("finder").addEventListener("focusout", ({ relatedTarget }) => {
  if (!byId("finder").contains(relatedTarget)) closeMatches();
});
