// Small parts of the panel. Names reach the page only as text nodes and by fillText, so they stay text.
const MOST_DOTS = 5;
const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const quiet = (text) => element("span", { className: "quiet" }, text);

function dots(communities) {
  return communities.slice(0, MOST_DOTS).map((k) => {
    const dot = element("span", { className: "dot" });
    dot.style.background = level.colours[k];
    return dot;
  });
}

// One line that ends in an ellipsis where it is too long, and is whole under the pointer.
function cut(tag, ...children) {
  const made = element(tag, { className: "cut" }, ...children);
  made.title = made.textContent;
  return made;
}

const nodeButton = (node, ...more) => cut("button", ...dots(level.communities[node]), graph.names[node], ...more);
const communityButton = (k, ...more) => cut("button", ...dots([k]), titleOf(k), ...more);
const onClick = (target, onclick) => Object.assign(target, { onclick });

// Makes the buttons in a container one stop for Tab, with the arrows moving among them.
// Call it again when the buttons change.
function oneTabStop(container) {
  const buttons = [...container.querySelectorAll("button:not([hidden])")];
  const stopAt = (chosen) => buttons.forEach((button) => { button.tabIndex = button === chosen ? 0 : -1; });
  stopAt(buttons.find((button) => button === document.activeElement) ?? buttons[0]);
  for (const button of buttons) button.onfocus = () => stopAt(button);
  container.onkeydown = (event) => {
    const place = buttons.indexOf(event.target);
    const across = getComputedStyle(container).gridTemplateColumns.split(" ").length;
    const next = {
      ArrowLeft: place - 1, ArrowRight: place + 1, ArrowUp: place - across, ArrowDown: place + across,
      Home: 0, End: buttons.length - 1,
    }[event.key];
    if (next === undefined || event.altKey) return;
    event.preventDefault();
    buttons[next]?.focus();
  };
  return container;
}

// Fills a container with the first of some items. Its last button, if any are left, shows more.
function fillList(container, items, buttonOf, limit) {
  container.replaceChildren(...items.slice(0, limit).map(buttonOf));
  if (items.length > limit) {
    container.append(onClick(cut("button", quiet(`Show more (${numeral(items.length - limit)} left)`)), () => {
      // The focus must not leave with the button, which would close the search's matches.
      container.tabIndex = -1;
      container.focus({ preventScroll: true });
      fillList(container, items, buttonOf, 3 * limit).children[limit].focus();
    }));
  }
  return oneTabStop(container);
}
