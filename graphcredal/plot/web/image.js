// Saving the view as an image with a title and a legend: ten inches wide at 300 dots to the inch.
const IMAGE = { width: 1000, ratio: 3, margin: 20, head: 70, row: 20, columns: 4 };

// The communities that are in sight, and of those with one colour the largest.
function legendEntries(by) {
  const inSight = view.isMap
    ? mainCommunities().filter((k) => isOnScreen(toScreen(discOf(k), by), by, level.discs[k][2] * by.zoom))
    : shownNodes().filter((node) => isOnScreen(toScreen(pointOf(node), by), by)).flatMap((node) => level.communities[node]);
  const largestFirst = [...new Set(inSight)].sort((a, b) => level.table.size[b] - level.table.size[a]);
  const firstOfItsColour = new Map(largestFirst.toReversed().map((k) => [level.colours[k], k]));
  const listed = [...firstOfItsColour.values()].sort((a, b) => a - b);
  const entries = listed.map((k) => [discLook(k), titleOf(k)]);
  const rest = largestFirst.length - listed.length;
  return rest ? [...entries, [null, `and ${counted(rest, "smaller community")}`]] : entries;
}

function drawLegend(pen, entries, top) {
  const width = (IMAGE.width - 2 * IMAGE.margin) / (entries.length > 1 ? IMAGE.columns : 1);
  entries.forEach(([look, text], place) => {
    const u = IMAGE.margin + (place % IMAGE.columns) * width, v = top + Math.floor(place / IMAGE.columns) * IMAGE.row;
    if (look) drawMark(pen, look, [u + 6, v], 6);
    write(pen, shortened(pen, text, width - 24), [u + 18, v]);
  });
}

function drawHeading(pen) {
  const summary = (graph.levels.length > 1 ? `Level ${level.place}: ` : "") + level.summary;
  [[graphName(), "bold 18px system-ui, sans-serif"], [summary, FONT], [captionText(), FONT]].forEach(([text, font], row) => {
    pen.font = font;
    write(pen, shortened(pen, text, IMAGE.width - 2 * IMAGE.margin), [IMAGE.margin, 20 + row * IMAGE.row]);
  });
}

function imageOfView() {
  const scale = IMAGE.width / Math.max(camera.width, camera.height);
  const by = { ...camera, zoom: camera.zoom * scale, width: IMAGE.width, height: Math.round(camera.height * scale) };
  const communities = legendEntries(by), marks = keyEntries();
  const heightOf = (entries) => Math.ceil(entries.length / IMAGE.columns) * IMAGE.row + 6;
  const legendTop = IMAGE.head + by.height + IMAGE.row, height = legendTop + heightOf(communities) + heightOf(marks);
  const sheet = element("canvas"), pen = blank(sheet, IMAGE.width, height, IMAGE.ratio);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, IMAGE.width, height);

  pen.save();
  pen.translate(0, IMAGE.head);
  pen.rect(0, 0, by.width, by.height);
  pen.clip();
  paint(pen, by);
  pen.restore();

  pen.textBaseline = "middle";
  drawHeading(pen);
  drawLegend(pen, communities, legendTop);
  drawLegend(pen, marks, legendTop + heightOf(communities));
  return sheet;
}

function saveImage() {
  imageOfView().toBlob((blob) => {
    const link = element("a", { href: URL.createObjectURL(blob), download: `${graphName()}.png` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
}
