// The figures that a study brings with it. Each kind turns a Plate into the layout of a figure.

const lastCoordinate = ({ names }) => names.length - 1;

function referenceLayout({ parts }) {
  const panels = parts
    .filter((part) => part.reference)
    .map(
      (part) =>
        sampleGrid(
          [{ title: part.label, reference: sampleOf(part.reference), grey: INK }],
          part.names,
          0,
          lastCoordinate(part),
        ).panels[0],
    );
  return { panels, columns: panels.length, least: 180, most: 320, legend: false };
}

function drawsLayout({ parts }) {
  const reference = sampleOf(parts[0].reference);
  const views = parts.flatMap(({ label, frames }) =>
    frames.map((frame) => ({
      title: frame.iteration ? label : "start",
      draws: sampleOf(frame.draws),
      reference,
      size: parts.length > 1 ? 2.2 : 3.5,
    })),
  );
  return { ...sampleGrid(views, parts[0].names, 0, lastCoordinate(parts[0])), columns: views.length, most: 340 };
}

/** Makes rows of cells into one list, in which the last cell of each row bears the row's label. */
function rowsOf(rows) {
  const columns = Math.max(...rows.map(({ cells }) => cells.length));
  const cells = rows.flatMap(({ label, cells: own }) =>
    upTo(columns).map((k) => own[k] && { ...own[k], side: k === own.length - 1 && label }),
  );
  return { cells, columns };
}

function framesLayout({ parts }, titleOf) {
  const reference = sampleOf(parts[0].reference);
  const view = (frame) => ({ title: titleOf(frame), draws: sampleOf(frame.draws), reference, size: 2.2 });
  const { cells, columns } = rowsOf(parts.map(({ label, frames }) => ({ label, cells: frames.map(view) })));
  return {
    ...sampleGrid(cells, parts[0].names, 0, lastCoordinate(parts[0])),
    columns,
    fixed: true,
    least: 100,
    most: 200,
  };
}

/** Exact densities in the top row, at the iterations of the first series, and histograms of each series below. */
function densitiesLayout({ parts, densities: { nodes, target, iterates } }) {
  const x = { name: parts[0].names[0], min: nodes[0], max: nodes.at(-1) };
  const y = linearAxis("density", [0, ...target, ...iterates.flat()], 0.25);
  const curve = (key, density, style) => ({
    ...line(
      key,
      nodes.map((node, k) => [node, density[k]]),
      style,
    ),
    silent: true,
  });
  const panel = (frame, mark) => ({
    title: frameTitle(frame),
    x,
    y,
    marks: [
      curve("target", target, { colour: INK, width: 1.3 }),
      curve("start", iterates[0], { colour: "#0072b2", width: 1.3 }),
      mark,
    ],
  });
  const exact = (frame) => panel(frame, curve("exact", iterates[frame.iteration], { colour: RED, dashed: true }));
  const sampled = (frame) =>
    panel(frame, histogramMark("sampled", sampleOf(frame.draws)[0], x, { colour: "#009e73", width: 1.2 }, 0.25));
  const moved = ({ frames }) => frames.filter(({ iteration }) => iteration > 0 && iteration < iterates.length);
  const { cells, columns } = rowsOf([
    { label: "exact", cells: moved(parts[0]).map(exact) },
    ...parts.map((part) => ({ label: part.label, cells: moved(part).map(sampled) })),
  ]);
  return { panels: cells, columns, fixed: true, shared: true, least: 120, most: 240, height: 120 };
}

function curvesLayout({ parts }, log, along) {
  const labels = distinct(parts.map(({ label }) => label));
  const lineOf = ({ label, curve }) => ({
    label,
    style: styleOf(labels.indexOf(label)),
    points: curve.map((point) => [point[along], point.score]),
  });
  const [{ floor, metric }] = parts;
  const x = countAxis(
    along,
    parts.map(({ curve }) => curve.at(-1)[along]),
  );
  const { y } = curvePanel(parts.map(lineOf), floor, x, metric, log);
  const panels = distinct(parts.map(({ panel }) => panel)).map((title) => ({
    ...curvePanel(parts.filter(({ panel }) => panel === title).map(lineOf), floor, x, metric, log),
    y,
    title,
  }));
  return { panels, columns: panels.length, shared: true, height: 210, least: 260, most: 540 };
}

const costTitle = ({ evaluations }) => (evaluations ? evaluations.toLocaleString("en") : "start");

const LAYOUTS = {
  REFERENCE: referenceLayout,
  DRAWS: drawsLayout,
  START_AND_DRAWS: drawsLayout,
  FRAMES: (plate) => (plate.densities ? densitiesLayout(plate) : framesLayout(plate, frameTitle)),
  FRAMES_BY_COST: (plate) => framesLayout(plate, costTitle),
  CURVES: curvesLayout,
};

function plateFigure(plate) {
  const means = plate.parts.flatMap(({ curve, floor }) => [...curve.map(({ score }) => score), floor]).filter(Boolean);
  const ALONG = ["iteration", "evaluations"];
  const [along, scale] = [choice("x", ALONG), scaleChoice(means)];
  const title = plate.title + (plate.reading ? ` (${plate.reading})` : "");
  const layout = () => LAYOUTS[plate.kind](plate, scale.index === 1, ALONG[along.index]);
  return figure(title, plate.caption, means.length > 0 && [along, scale], layout);
}

function galleryView(plates) {
  const readings = distinct(plates.map(({ reading }) => reading));
  const reading = choice("reading", readings);
  const view = (index) => plates.filter((plate) => plate.reading === readings[index]).map(plateFigure);
  return plates.length > 0 && [readings.length > 1 && element("div.chooser", reading), following(reading, view)];
}
