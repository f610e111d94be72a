// The toolbar, and the first picture.
document.title = byId("title").textContent = graphName();
graph.levels.forEach((_, place) => {
  byId("level").append(element("option", { value: place }, levelName(place) + (place === graph.best ? " (default)" : "")));
});
byId("level").hidden = graph.levels.length < 2;
byId("level").onchange = ({ target }) => openLevel(Number(target.value));
// On the way back to the page, a browser may put the menu as it was left.
window.onpageshow = () => { byId("level").value = level.place; };

byId("map").hidden = !graph.levels[graph.best].discs.length;
onClick(byId("all"), () => show({}));
onClick(byId("map"), () => show({ isMap: true }));
onClick(byId("closer"), zoomIn);
onClick(byId("further"), zoomOut);
onClick(byId("fit"), fitView);
onClick(byId("save"), saveImage);
oneTabStop(byId("tools"));

openLevel(graph.best);
new ResizeObserver(followSize).observe(canvas);
