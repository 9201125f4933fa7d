// The answer of a whole study: mean ranks, a grid of targets by samplers, and the share of targets solved.

/** A miss within this many times the floor is shaded as a near one. */
const NEAR_MISS = 4;

function chip({ contest, rank, ks, floor, view, solved, failed }, open) {
  const scored = ks !== undefined;
  const kind = solved ? "solved" : failed ? "failed" : scored && ks <= NEAR_MISS * floor ? "near" : "far";
  const words = failed ? "×" : scored ? ks.toFixed(2).replace(/^0/, "").replace("1.00", "1") : `#${rank ?? "?"}`;
  const score = scored && `ks ${formatNumber(ks, 2)}, floor ${formatNumber(floor, 2)}, worst view ${view}`;
  return Object.assign(element(`button.chip.${kind}`, words), {
    type: "button",
    title: [contest, failed && "a run failed", score].filter(Boolean).join(": "),
    onclick: () => open(contest),
  });
}

function gridView({ grid, rows, profiles }, cells, open) {
  const budgets = distinct(cells.map(({ budget }) => budget).filter(Boolean)).sort((a, b) => a - b);
  const head = profiles.map(({ label, style }) => element("th", swatch(styleOf(style)), label));
  const body = rows.map((row) =>
    element(
      "tr",
      element("td", row.target),
      row.cells.map((own) =>
        element(
          "td",
          own.map((cell) => chip(cell, open)),
        ),
      ),
    ),
  );
  const key = (kind, words) => element(`span.chip.${kind}`, words);
  const scored = cells.some(({ ks }) => ks !== undefined);
  const listed = budgets.map((budget) => formatTick(budget, { max: budget })).join(", ");
  return element(
    "figure.grid",
    tableBar(grid.table.title, grid),
    element(
      "div.scroll",
      element("table", element("thead", element("tr", element("th", "target"), head)), element("tbody", body)),
    ),
    element(
      "figcaption",
      scored ? "Mean ks" : "Rank",
      budgets.length > 0 && ` at ${budgets.length > 1 ? "each budget" : "the budget"} (${listed})`,
      ". ",
      scored && [key("solved", "solved: within twice the floor"), key("near", "within four times"), key("far", "beyond")],
      cells.some(({ failed }) => failed) && key("failed", "× a run failed"),
    ),
  );
}

/** The share of targets that each sampler has solved, against a cost: "evaluations" or "seconds". */
function profilePanel(profiles, cells, cost) {
  const x = logAxis(
    cost,
    cells.map((cell) => cell[cost]),
  );
  const shares = [0, 0.25, 0.5, 0.75, 1].map((value) => ({ value, label: `${100 * value}%` }));
  const marks = profiles.flatMap(({ label, style, targets, [cost]: costs }, k) => {
    // Equal shares are set a hair apart, so that no line hides another.
    const height = (solved) => solved / targets + 0.011 * ((profiles.length - 1) / 2 - k);
    const steps = costs.flatMap((at, before) => [
      [at, height(before)],
      [at, height(before + 1)],
    ]);
    const end = [x.max, height(costs.length), `${label}: ${costs.length} of ${targets}`];
    return line(label, [[x.min, height(0)], ...steps, end], { colour: styleOf(style).colour, width: 2 });
  });
  return { x, y: { name: "targets solved", min: -0.06, max: 1.06, ticks: shares }, marks };
}

/** `open(title)` shows one comparison. */
function summaryView(summary, open) {
  const cells = summary.rows.flatMap((row) => row.cells.flat());
  const judged = summary.profiles.filter(({ targets }) => targets > 0);
  const caption = "The least cost of a run that solves each target, without tuning. Seconds are only a guide.";
  const layout = () => ({
    panels: ["evaluations", "seconds"].map((cost) => profilePanel(judged, cells, cost)),
    height: 185,
    most: 520,
  });
  return element(
    "div.overview",
    element(
      "div",
      savedTable(
        summary.ranks.table.title,
        summary.ranks,
        (row, column) => column === 0 && swatch(styleOf(summary.styles[row])),
      ),
      gridView(summary, cells, open),
    ),
    judged.length > 0 && figure("Share of targets solved", caption, [], layout),
  );
}
