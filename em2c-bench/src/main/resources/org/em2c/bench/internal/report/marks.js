// Styles, and the marks that panels are made of. A mark is an ECharts series whose data are [x, y] or [x, y, tooltip]
// in the data's units. Its `key` is the label under which the legend lists it.

/** Okabe and Ito's colours without the yellow, then three of Paul Tol's: all safe for colour-blind readers. */
const COLOURS = [
  "#d55e00",
  "#0072b2",
  "#009e73",
  "#e69f00",
  "#cc79a7",
  "#56b4e9",
  "#000000",
  "#332288",
  "#999933",
  "#882255",
];
// A legend stretches the built-in shapes, but not paths.
const TRIANGLE = "path://M0 2H2L1 0Z";
const DIAMOND = "path://M1 0L2 1L1 2L0 1Z";
const SYMBOLS = [
  "circle",
  "rect",
  TRIANGLE,
  DIAMOND,
  "path://M0 0H2L1 2Z",
  "path://M1 0H2V1H3V2H2V3H1V2H0V1H1Z",
  "emptyCircle",
];
const GREY = "#b4b9c0";
const RED = "#cc3311";
const INK = "#1c2430";

/** The two lists differ in length, so 70 samplers have a look of their own. */
const styleOf = (number) => ({ colour: COLOURS[number % COLOURS.length], symbol: SYMBOLS[number % SYMBOLS.length] });

function line(key, points, { colour, symbol = "none", dashed = false, width = 1.8 }) {
  return {
    key,
    type: "line",
    data: points,
    color: colour,
    symbol,
    symbolSize: symbol === "circle" || symbol === "rect" ? 6 : 7.5,
    lineStyle: { width, type: dashed ? [5, 3] : "solid" },
    z: 4,
  };
}

function dots(key, points, { colour, symbol = "circle", size = 9, opacity = 1 }) {
  return { key, type: "scatter", data: points, color: colour, symbol, symbolSize: size, itemStyle: { opacity }, z: 5 };
}

/** Fills a closed outline. ECharts fills down to the axis, and the way back cancels all that lies outside. */
function area(key, outline, colour, opacity) {
  return { ...line(key, outline, { colour, width: 0 }), areaStyle: { opacity }, silent: true, z: 2 };
}

function describe(mean) {
  return formatNumber(mean.value) + (mean.halfWidth === undefined ? "" : ` ± ${formatNumber(mean.halfWidth, 2)}`);
}

/** A line through [x, Mean] pairs, with the band of their intervals. */
function bandedLine(key, points, style) {
  const edge = (side) => points.map(([x, mean]) => [x, interval(mean)[side]]);
  const tip = (x, mean) => `${key}: ${describe(mean)} at ${x.toLocaleString("en")}`;
  return [
    line(
      key,
      points.map(([x, mean]) => [x, mean.value, tip(x, mean)]),
      style,
    ),
    area(key, [...edge(1), ...edge(0).reverse()], style.colour, 0.11),
  ];
}

/** The noise floor, a Mean, across the whole of an axis: the horizontal one unless `upright`. */
function floorMarks(floor, { min, max }, upright = false) {
  if (!floor) return [];
  const [low, high] = interval(floor);
  const turn = (points) => points.map((point) => (upright ? point.reverse() : point));
  return [
    line(
      "noise floor",
      turn([
        [min, floor.value],
        [max, floor.value],
      ]),
      { colour: "#5b6675", dashed: true, width: 1.2 },
    ),
    area(
      "noise floor",
      turn([
        [min, high],
        [max, high],
        [max, low],
        [min, low],
        [min, high],
      ]),
      GREY,
      0.3,
    ),
  ];
}

/** A Mean on one row of a panel, with a bar for its interval. */
function barredDot(key, mean, row, style, tip) {
  return [
    dots(key, [[mean.value, row, tip]], style),
    {
      ...line(
        key,
        interval(mean).map((end) => [end, row]),
        { colour: style.colour, width: 2 },
      ),
      silent: true,
    },
  ];
}

/** An axis with a row for each label, from the top. The row of label k is −k. */
function rowAxis(labels) {
  return { name: "", min: 0.4 - labels.length, max: 0.6, ticks: labels.map((label, k) => ({ value: -k, label })) };
}
