// Our results against published figures.

const OUTCOMES = new Map([
  ["reproduced", { colour: "#0072b2", symbol: "circle" }],
  ["inconclusive", { colour: "#8a94a1", symbol: "rect" }],
  ["better", { colour: "#009e73", symbol: DIAMOND }],
  ["worse", { colour: "#d55e00", symbol: TRIANGLE }],
]);

function verdictPanel(cells, axis, title) {
  const GAP = [NaN, NaN];
  const marks = [...OUTCOMES].flatMap(([outcome, style]) => {
    const own = cells.filter((cell) => cell.outcome === outcome);
    const tip = ({ label, ours, published }) => `${label}: ours ${formatNumber(ours, 3)}, published ${published}`;
    const bars = own.flatMap(({ published: x, ours: y, publishedSd: dx = 0, oursSd: dy = 0 }) => [
      [x - dx, y],
      [x + dx, y],
      GAP,
      [x, y - dy],
      [x, y + dy],
      GAP,
    ]);
    if (!own.length) return [];
    return [
      dots(
        outcome,
        own.map((cell) => [cell.published, cell.ours, tip(cell)]),
        { ...style, size: 8, opacity: 0.85 },
      ),
      { ...line(outcome, bars, { colour: style.colour }), lineStyle: { width: 1, opacity: 0.35 }, silent: true },
    ];
  });
  const equal = line(
    "equal",
    [
      [axis.min, axis.min],
      [axis.max, axis.max],
    ],
    { colour: INK, dashed: true, width: 1 },
  );
  return { title, x: { ...axis, name: "published" }, y: { ...axis, name: "ours" }, marks: [equal, ...marks] };
}

function verdictFigure(cells) {
  const means = cells.flatMap(({ ours, published }) => [{ value: ours }, { value: published }]);
  const readings = distinct(cells.map(({ reading }) => reading));
  const scale = scaleChoice(means);
  const caption = "A point for each published figure, with bars of one standard deviation where there is one.";
  return figure("Ours against published", caption, scale, () => {
    const axis = scoreAxis("", means, scale.index === 1);
    const panels = readings.map((reading) =>
      verdictPanel(
        cells.filter((cell) => cell.reading === reading),
        axis,
        reading,
      ),
    );
    return { panels, columns: Math.min(3, panels.length), shared: true, least: 260, most: 480 };
  });
}

function verdictTable(saved) {
  const { header, rows, title } = saved.table;
  return savedTable(title, saved, (row, column) => {
    const style = column > 3 && header[column] === "verdict" && OUTCOMES.get(rows[row][column]);
    const mark = style && swatch(style);
    if (mark) mark.classList.add("verdict");
    return mark;
  });
}

function verdictsView({ tally, tables, cells }, notes) {
  return (
    tables.length > 0 && [
      tally.map((line) => element("p", line)),
      note(
        "A figure is reproduced where the difference lies within the 95% Welch interval, widened by 10% of the figure. " +
          "It is inconclusive if our mean is still over 25% from it, unless both are within 1.5 times the floor.",
      ),
      notes.map(note),
      cells.length > 0 && verdictFigure(cells),
      tables.map(verdictTable),
    ]
  );
}
