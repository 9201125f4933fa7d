// One contest: the samplers that ran on one target at one budget.

const MOST_MEANS = 40;

function meansFigure(contest, ranking) {
  const arms = contest.arms.slice(0, MOST_MEANS);
  const meansOf = (m) => [...arms.map((arm) => arm.means[m]), contest.metrics[m].floor].filter(Boolean);
  const metric = choice(
    "metric",
    contest.metrics.map(({ name }) => name),
    ranking,
  );
  const scale = scaleChoice(meansOf(ranking));
  const caption =
    "Means over seeds with 95% intervals; faint dots are single seeds." +
    (contest.metrics[ranking].floor ? " The dashed line is the noise floor: what exact draws score." : "") +
    (arms.length < contest.arms.length ? ` The best ${arms.length} are drawn.` : "");
  return figure("Final scores", caption, [metric, scale], () => {
    const m = metric.index;
    const seeds = (arm) => (m === ranking ? arm.scores : []);
    const reach = [...meansOf(m), ...arms.flatMap(seeds).map((value) => ({ value }))];
    const x = scoreAxis(metricName(contest.metrics[m]), reach, scale.index === 1);
    const y = rowAxis(arms.map(({ label }) => label));
    const marks = arms.flatMap((arm, k) => {
      const [mean, style] = [arm.means[m], styleOf(arm.style)];
      if (!mean) return [];
      const single = dots(
        "",
        seeds(arm).map((score) => [score, -k - 0.22]),
        { colour: style.colour, size: 4, opacity: 0.4 },
      );
      return [...barredDot("", mean, -k, style, `${arm.label}: ${describe(mean)}`), { ...single, silent: true }];
    });
    const panel = { x, y, marks: [...marks, ...floorMarks(contest.metrics[m].floor, y, true)] };
    return { panels: [panel], height: Math.max(Math.min(250, 70 * arms.length), 20 * arms.length), most: 760 };
  });
}

/** The final score of each sampler in the contests that differ from this one by their budget alone. */
function budgetFigure(contest, metric) {
  const peers = data.contests
    .filter((other) => other.budget && other.group.every((part, k) => part === contest.group[k]))
    .sort((a, b) => a.budget - b.budget);
  const lines = contest.arms.slice(0, 12).map(({ label, style }) => ({
    label,
    style: styleOf(style),
    points: peers
      .map((peer) => {
        const m = peer.metrics.findIndex(({ name }) => name === metric.name);
        return [peer.budget, peer.arms.find((arm) => arm.label === label)?.means[m]];
      })
      .filter(([, mean]) => mean),
  }));
  const caption = "Final scores of separate runs, each sized for its budget, with 95% bands.";
  const drawn = lines.filter(({ points }) => points.length);
  return (
    peers.length > 1 &&
    curveFigure(`${metric.name} against budget`, caption, drawn, metric, (values) => logAxis("budget", values))
  );
}

function scoreFigures(contest) {
  const ranking = contest.metrics.findIndex(({ name }) => name === contest.ranking);
  if (ranking < 0) return null;
  const metric = contest.metrics[ranking];
  const caption = "Means over seeds with 95% bands. Seeds that were scored at different costs are interpolated.";
  return element(
    "div.pair",
    meansFigure(contest, ranking),
    errorFigure(contest.arms, metric, caption),
    budgetFigure(contest, metric),
  );
}

function armView({ style, detail }, reference, names) {
  return [
    framesFigure(detail.frames, reference, names),
    tracesFigure(detail.traces, styleOf(style)),
    note(`These figures are of seed ${detail.seed}.`),
    table(detail.statistics),
    element("details", element("summary", "The spec of that run"), element("pre", detail.spec)),
  ];
}

function contestView(contest) {
  const { arms, names } = contest;
  const reference = sampleOf(contest.reference);
  const detailed = arms.filter((arm) => arm.detail);
  const views = detailed.map(({ label, detail }) => ({ title: label, draws: sampleOf(detail.draws) }));
  const caption = `Each sampler's first successful seed.${coordinatesNote(names, contest.dimension)}`;
  const sampler = choice(
    "sampler",
    detailed.map(({ label }) => label),
  );
  return [
    section(
      contest.title,
      savedTable(
        "Ranking",
        contest.table,
        (row, column) => column === 1 && arms[row] && swatch(styleOf(arms[row].style)),
      ),
      contest.omissions.length > 0 && note(contest.omissions.join(" ")),
      contest.tuning && savedTable("Tuning", contest.tuning),
      scoreFigures(contest),
      detailed.length > 0 && drawsFigure(views, reference, names, caption),
    ),
    section(
      "Warnings and diagnostics",
      warningList(arms.flatMap((arm) => arm.warnings.map((warning) => [element("b", arm.label), ". ", warning]))),
      contest.diagnostics && savedTable("Diagnostic metrics", contest.diagnostics),
    ),
    detailed.length > 0 &&
      section(
        detailed.length > 1 ? "One sampler at a time" : detailed[0].label,
        element("div.bar", sampler),
        following(sampler, (index) => armView(detailed[index], reference, names)),
      ),
  ];
}
