// The key to the marks that the view has, under the picture and in a saved image.
function keyEntries() {
  const plain = { shape: "circle", slices: [[PALE, 1]] };
  if (view.isMap) return [[plain, `community, by its size; lines show shared ${NOUN}s`]];
  const has = (test) => level.ranking.some(test);
  const hasMedoid = (shape) => has((node) => level.medoids.has(node) && shapeOf(node) === shape);
  return [
    [groups.size, plain, "member"],
    [groups.size, { ...plain, shape: "diamond" }, "group"],
    [has(isBridge), { ...plain, slices: [[GREY, 0.6], ["#fff", 0.4]], isOutlined: true }, `${graph.bridge}, cut by its shares`],
    [has(hasRim), { ...plain, isDashed: true }, "doubtful"],
    [has(isUnplaced), UNPLACED_LOOK, "unplaced (a tie)"],
    [hasMedoid("square"), { ...plain, shape: "square", isOutlined: true }, "medoid"],
    [hasMedoid("diamond"), { ...plain, shape: "diamond", isOutlined: true }, "medoid group"],
    [has((node) => shapeOf(node) === "cross"), { shape: "cross" }, "outlier"],
  ].filter(([occurs]) => occurs).map(([, look, text]) => [look, text]);
}

function showKey() {
  byId("key").replaceChildren(...keyEntries().map(([look, text]) => {
    const sample = element("canvas");
    drawMark(blank(sample, 16, 16), look, [8, 8], 6);
    return element("span", {}, sample, text);
  }));
}
