// Figures of how runs went.

const metricName = ({ name, goal }) => (goal === "HIGHER" ? `${name} (higher is better)` : name);

/** A panel of lines { label, style, points: [x, Mean] } with their bands, over the floor. */
function curvePanel(lines, floor, x, name, log) {
  const means = [...lines.flatMap(({ points }) => points.map(([, mean]) => mean)), floor].filter(Boolean);
  return {
    x,
    y: scoreAxis(name, means, log),
    marks: [...lines.flatMap(({ label, points, style }) => bandedLine(label, points, style)), ...floorMarks(floor, x)],
  };
}

/** A metric { name, floor } along some lines. `axisOf` makes the horizontal axis from its values. */
function curveFigure(title, caption, lines, metric, axisOf) {
  const points = lines.flatMap((one) => one.points);
  const scale = scaleChoice([...points.map(([, mean]) => mean), metric.floor].filter(Boolean));
  return figure(title, caption, scale, () => ({
    panels: [curvePanel(lines, metric.floor, axisOf(points.map(([x]) => x)), metricName(metric), scale.index === 1)],
    height: 250,
    most: 760,
  }));
}

/** A metric against the evaluations spent, for arms { label, style, curve }. */
function errorFigure(arms, metric, caption) {
  const lines = arms
    .filter(({ curve }) => curve.length)
    .map(({ label, style, curve }) => ({
      label,
      style: styleOf(style),
      points: curve.map((point) => [point.evaluations, point.score]),
    }));
  const title = `${metric.name} against evaluations`;
  return lines.length > 0 && curveFigure(title, caption, lines, metric, (values) => countAxis("evaluations", values));
}

/** A small panel for each of a sampler's own diagnostics. */
function tracesFigure(traces, style) {
  const panels = traces.map(({ name, iterations, values }) => {
    const [least, most] = extent(values);
    const points = values.map((value, k) => [
      iterations[k],
      value,
      `${name}: ${formatNumber(value)} at iteration ${iterations[k]}`,
    ]);
    return {
      title: name,
      x: countAxis("iteration", iterations),
      y: least > 0 && most > 1000 * least ? logAxis("", values) : linearAxis("", values),
      marks: [
        {
          ...line("", points, { colour: style.colour, symbol: "circle", width: 1.5 }),
          symbolSize: values.length > 40 ? 1 : 4,
        },
      ],
    };
  });
  const layout = { panels, columns: evenColumns(panels.length, 4), height: 120, least: 180, most: 360 };
  return panels.length > 0 && figure("Diagnostics by iteration", "The sampler's own numbers.", [], () => layout);
}
