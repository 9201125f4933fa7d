// A figure is a grid of panels in one ECharts instance, so it saves as one SVG. Its layout is
//   { panels, columns, height or aspect, least, most, fixed, shared, legend }
// where a panel is { x, y, marks, title, side, remark } or null, `least` and `most` bound a panel's width, a `fixed`
// grid scrolls where another would wrap, and `shared` axes are labelled at the edge of the grid alone.
//
// ECharts reads users' text as a template only in a formatter string or under `rich`, and neither is used.

const FONT = "Helvetica, Arial, sans-serif";
const TICK_SIZE = 11;
const NAME_SIZE = 12;
const ruler = document.createElement("canvas").getContext("2d");
let figures = [];

function textWidth(text, size) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

/** Fits text on one line. It loses its middle, since labels of a grid differ at their ends. */
function shorten(text, pixels, size) {
  const letters = [...text.replace(/\s+/g, " ")];
  let shown = letters.join("");
  for (let kept = Math.min(letters.length, 200) - 1; kept > 1 && textWidth(shown, size) > pixels; kept--) {
    shown = `${letters.slice(0, kept >> 1).join("")}…${letters.slice((kept >> 1) - kept).join("")}`;
  }
  return shown;
}

/** Returns a figure that draws `layout()`, and does so again when a control or the page's width changes. */
function figure(title, caption, controls, layout) {
  const canvas = element("div");
  const frame = element("div.canvas", canvas);
  const saveSvg = () => {
    const svg = canvas.querySelector("svg").cloneNode(true);
    svg.removeAttribute("style");
    svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
    // ECharts' own export does not escape text.
    save(title, "svg", "image/svg+xml", new XMLSerializer().serializeToString(svg));
  };
  const node = element(
    "figure",
    element("div.bar", element("h3", title), controls, button("SVG", saveSvg)),
    frame,
    element("figcaption", caption),
  );
  const entry = { node, frame, canvas, layout, width: 0, chart: null };
  figures.push(entry);
  node.addEventListener("change", () => draw(entry));
  return node;
}

function draw(entry) {
  entry.width = entry.frame.clientWidth;
  const { option, width, height } = compose(entry.layout(), entry.width);
  entry.chart?.dispose();
  Object.assign(entry.canvas.style, { width: `${width}px`, height: `${height}px` });
  entry.chart = echarts.init(entry.canvas, null, { renderer: "svg", width, height });
  entry.chart.setOption(option);
}

/** Draws each figure that is new or has changed its width, one to a task so that the page stays alive. */
function drawFigures() {
  figures.filter(({ node }) => !node.isConnected).forEach(({ chart }) => chart?.dispose());
  figures = figures.filter(({ node }) => node.isConnected);
  for (const entry of figures) {
    setTimeout(() => {
      if (entry.frame.clientWidth > 0 && entry.frame.clientWidth !== entry.width) draw(entry);
    });
  }
}

addEventListener("resize", drawFigures);

/** Places the panels. Returns the size of the whole, and a box for each. */
function arrange(
  { panels, columns: wanted = 1, height, aspect = 1, least = 200, most = Infinity, fixed, shared },
  room,
) {
  const present = panels.filter(Boolean);
  const labels = present.flatMap(({ y }) => ticks(y, 400, 40)).map(({ label }) => textWidth(label, TICK_SIZE));
  const labelWidth = Math.min(room / 3, extent([12, ...labels])[1]);
  const left = Math.ceil(labelWidth) + (present.some(({ y }) => y.name) ? 30 : 12);
  const right = present.some(({ side }) => side) ? 26 : 14;
  const above = present.some(({ title }) => title) ? 22 : 6;
  const below = 42;
  const gap = shared ? 10 : left + 14;
  const fitting = Math.floor((room - left - right + gap) / (least + gap));
  const columns = fixed ? wanted : Math.max(1, Math.min(wanted, fitting));
  const free = Math.floor((room - left - right + gap) / columns - gap);
  const width = Math.min(most, fixed ? Math.max(least, free) : free);
  const tall = height ?? Math.round(width * aspect);
  const pitch = above + tall + (shared ? 4 : below);
  const boxes = panels.map((_, index) => ({
    left: left + (index % columns) * (width + gap),
    top: above + Math.floor(index / columns) * pitch,
    width,
    height: tall,
    labelWidth,
    labelsX: !shared || !panels[index + columns],
    labelsY: !shared || index % columns === 0,
  }));
  return { boxes, width: left + columns * (width + gap) - gap + right, height: boxes.at(-1).top + tall + below };
}

function text(content, x, y, { size = TICK_SIZE, align = "center", rotation = 0, ...style } = {}) {
  return {
    type: "text",
    x,
    y,
    rotation,
    silent: true,
    z: 10,
    style: { text: content, fontSize: size, fontFamily: FONT, fill: INK, align, verticalAlign: "middle", ...style },
  };
}

/** Draws a panel's grid lines and its words. ECharts 5.3 takes no ticks of ours, and its own fail on a short log axis. */
function furniture({ x, y, title, side, remark }, { left, top, width, height, labelWidth, labelsX, labelsY }) {
  const share = (axis, value) =>
    (position(axis, value) - position(axis, axis.min)) / (position(axis, axis.max) - position(axis, axis.min));
  const rule = (x1, y1, x2, y2) => ({
    type: "line",
    shape: { x1, y1, x2, y2 },
    style: { stroke: "#e9ecf0" },
    silent: true,
    z: 1,
  });
  const bottom = top + height;
  const parts = [];
  const widest = extent(ticks(x, width, 40).map(({ label }) => textWidth(label, TICK_SIZE)))[1];
  for (const { value, label } of ticks(x, width, Math.max(Math.min(64, width / 4), widest + 14))) {
    const at = left + width * share(x, value);
    const half = textWidth(label, TICK_SIZE) / 2;
    parts.push(rule(at, top, at, bottom));
    if (labelsX && at - half > left - 8 && at + half < left + width + 4) parts.push(text(label, at, bottom + 11));
  }
  for (const { value, label } of ticks(y, height, Math.min(40, height / 4))) {
    const at = bottom - height * share(y, value);
    parts.push(rule(left, at, left + width, at));
    if (labelsY) parts.push(text(shorten(label, labelWidth, TICK_SIZE), left - 6, at, { align: "right" }));
  }
  const name = (words, room, atX, atY, style) =>
    parts.push(
      text(shorten(words, room, NAME_SIZE * (style?.fontWeight ? 1.17 : 1)), atX, atY, { size: NAME_SIZE, ...style }),
    );
  if (labelsX && x.name) name(x.name, width, left + width / 2, bottom + 28);
  if (labelsY && y.name) name(y.name, height, left - labelWidth - 19, top + height / 2, { rotation: Math.PI / 2 });
  if (title) name(title, width, left + width / 2, top - 10, { fontWeight: "bold" });
  if (side) name(side, height, left + width + 13, top + height / 2, { fontWeight: "bold", rotation: -Math.PI / 2 });
  if (remark) parts.push(text(remark, left + 4, top + 9, { size: 10, align: "left", fill: "#5b6675" }));
  return parts;
}

/** Returns the legend of some keys and its height. Series are named by number, so no label can clash with anything. */
function legendOf(keys, marks, width) {
  const plain = (key) => marks.find((mark) => mark.key === key).symbol === "none";
  const labels = keys.map((key) => shorten(key, Math.min(300, width - 50), NAME_SIZE));
  let rows = 0;
  let used = Infinity;
  for (const label of labels) {
    const needed = textWidth(label, NAME_SIZE) + 27 + 14;
    if (used + needed > width - 10) [rows, used] = [rows + 1, 0];
    used += needed;
  }
  const legend = {
    show: rows > 0,
    top: 2,
    left: "center",
    padding: [3, 5],
    itemWidth: 22,
    itemHeight: 9,
    itemGap: 12,
    symbolKeepAspect: true,
    data: keys.map((key, index) => ({ name: `s${index}`, itemStyle: { opacity: plain(key) ? 0 : 1 } })),
    formatter: (name) => labels[name.slice(1)],
    textStyle: { fontSize: NAME_SIZE, color: INK },
  };
  return { legend, height: rows ? rows * 24 : 0 };
}

function compose(layout, room) {
  const { boxes, width, height } = arrange(layout, room);
  const marks = layout.panels.flatMap((panel) => panel?.marks ?? []);
  const keys = layout.legend === false ? [] : distinct(marks.map(({ key }) => key).filter(Boolean));
  const { legend, height: lift } = legendOf(keys, marks, Math.min(width, room));
  if (width > room) Object.assign(legend, { left: 0, width: room - 10 });
  const option = {
    animation: false,
    backgroundColor: "#fff",
    textStyle: { fontFamily: FONT },
    legend,
    tooltip: { confine: true, formatter: ({ value }) => (value?.[2] ? element("div.tip", value[2]) : "") },
    grid: [],
    xAxis: [],
    yAxis: [],
    series: [],
    graphic: [],
  };
  layout.panels.forEach((panel, index) => {
    if (!panel) return;
    const box = { ...boxes[index], top: boxes[index].top + lift };
    const gridIndex = option.grid.length;
    const axis = (own) => ({
      gridIndex,
      type: "value",
      show: false,
      min: position(own, own.min),
      max: position(own, own.max),
    });
    option.grid.push({ ...box, show: true, borderColor: "#8a94a1", z: 3 });
    option.xAxis.push(axis(panel.x));
    option.yAxis.push(axis(panel.y));
    option.graphic.push(...furniture(panel, box));
    for (const { key, data: points, ...mark } of panel.marks) {
      const placed = points.map(([x, y, ...tip]) => [position(panel.x, x), position(panel.y, y), ...tip]);
      const name = `s${keys.indexOf(key)}`;
      option.series.push({ ...mark, name, data: placed, xAxisIndex: gridIndex, yAxisIndex: gridIndex, progressive: 0 });
    }
  });
  return { option, width, height: height + lift };
}
