// Figures of samples. A sample is a list of columns, one for each coordinate.

/** Reads a Sketch: big-endian floats, coordinate by coordinate, measured from an origin. */
function sampleOf(sketch) {
  if (!sketch) return null;
  const floats = new DataView(Uint8Array.from(atob(sketch.offsets), (letter) => letter.charCodeAt(0)).buffer);
  const size = floats.byteLength / 4 / sketch.origin.length;
  return sketch.origin.map((origin, j) =>
    upTo(size).map((i) => Number(origin) + floats.getFloat32(4 * (j * size + i))),
  );
}

/** The range of a column without its few farthest points. */
function bulk(column) {
  const sorted = Float64Array.from(column).sort();
  const skipped = Math.floor(sorted.length / 400);
  return [sorted[skipped], sorted[sorted.length - 1 - skipped]];
}

/** An axis for coordinate j of some samples. A sample that has run far away does not shrink the anchor to a dot. */
function sampleAxis(name, j, samples, anchor) {
  const ends = samples.flatMap((sample) => bulk(sample[j]));
  if (!anchor) return linearAxis(name, ends, 0.08);
  const [low, high] = bulk(anchor[j]);
  const reach = 1.5 * (high - low) || Infinity;
  return linearAxis(name, [low, high, ...ends.filter((end) => end > low - reach && end < high + reach)], 0.08);
}

/** All the points are one path, which keeps a grid of panels light. */
function cloud(key, xs, ys, x, y, style) {
  const points = xs.map((value, i) => [value, ys[i]]).filter(([a, b]) => inside(x, a) && inside(y, b));
  return { ...dots(key, points, style), large: true, largeThreshold: 1, silent: true };
}

/** The outline of a histogram whose area is the share of the column that lies on the axis. */
function histogram(column, axis) {
  const bins = Math.max(15, Math.min(60, Math.round(2 * Math.sqrt(column.length))));
  const step = (axis.max - axis.min) / bins;
  const heights = new Array(bins).fill(0);
  for (const value of column.filter((one) => inside(axis, one))) {
    heights[Math.min(bins - 1, Math.floor((value - axis.min) / step))] += 1 / (column.length * step);
  }
  return heights.flatMap((height, k) => [
    [axis.min + k * step, height],
    [axis.min + (k + 1) * step, height],
  ]);
}

function outsideRemark(shown, all) {
  const share = 1 - shown / all;
  return share > 0.02 ? `${Math.round(100 * share)}% outside` : "";
}

/** A panel of coordinates i and j of the draws, over the reference. Either sample may be absent. */
function scatterPanel({ draws, reference, grey = GREY, size = 3 }, i, j, x, y) {
  const under = reference && cloud("reference", reference[i], reference[j], x, y, { colour: grey, size, opacity: 0.8 });
  const over = draws && cloud("draws", draws[i], draws[j], x, y, { colour: RED, size, opacity: 0.75 });
  return {
    x,
    y,
    marks: [under, over].filter(Boolean),
    remark: over && outsideRemark(over.data.length, draws[i].length),
  };
}

function histogramMark(key, column, axis, style, opacity) {
  return { ...line(key, histogram(column, axis), style), areaStyle: { opacity }, silent: true };
}

function histogramPanel({ draws, reference }, j, x) {
  const marks = [
    reference && histogramMark("reference", reference[j], x, { colour: GREY, width: 1 }, 0.6),
    draws && histogramMark("draws", draws[j], x, { colour: RED, width: 1.3 }, 0.12),
  ].filter(Boolean);
  const y = linearAxis("density", [0, ...marks.flatMap((mark) => mark.data.map((point) => point[1]))]);
  return {
    x,
    y,
    marks,
    remark: draws && outsideRemark(draws[j].filter((value) => inside(x, value)).length, draws[j].length),
  };
}

/** Lays out views { draws, reference, title, side, ... } on common axes: coordinates i and j, or a histogram if i = j. */
function sampleGrid(views, names, i, j, anchor = views.find((view) => view?.reference)?.reference) {
  const samples = views.map((view) => view?.draws).filter(Boolean);
  const x = sampleAxis(names[i], i, samples, anchor);
  const y = sampleAxis(names[j], j, samples, anchor);
  const panels = views.map(
    (view) =>
      view && {
        ...(i === j ? histogramPanel(view, i, x) : scatterPanel(view, i, j, x, y)),
        title: view.title,
        side: view.side,
      },
  );
  return i === j ? { panels, aspect: 0.7, least: 170, most: 520 } : { panels, shared: true, least: 125, most: 440 };
}

/** So many columns that the rows of a grid are about equally full. */
const evenColumns = (count, most) => Math.ceil(count / Math.ceil(count / most));

function coordinatesNote(names, dimension) {
  return names.length < dimension ? ` The report holds the first ${names.length} of ${dimension} coordinates.` : "";
}

/** Some samples side by side over the reference, for a pair of coordinates that the reader chooses. */
function drawsFigure(views, reference, names, caption) {
  const across = choice("x", names);
  const up = choice("y", names, Math.min(1, names.length - 1));
  return figure(reference ? "Draws over the reference" : "Draws", caption, [across, up], () => ({
    ...sampleGrid(
      views.map((view) => ({ ...view, reference })),
      names,
      across.index,
      up.index,
    ),
    columns: evenColumns(views.length, 5),
  }));
}

const frameTitle = ({ iteration }) => (iteration === 0 ? "start" : `t = ${iteration.toLocaleString("en")}`);

/** The first two coordinates of a run's draws as it went. */
function framesFigure(frames, reference, names) {
  if (frames.length < 2) return null;
  const few = reference?.slice(0, 2).map((column) => column.slice(0, 500));
  const views = frames.map((frame) => ({
    title: frameTitle(frame),
    draws: sampleOf(frame.draws),
    reference: few,
    size: 2.5,
  }));
  const caption =
    "The draws at the sampler's t-th report of progress. EM2C reports its proposal after each iteration, resampled if its output is.";
  return figure("Draws by iteration", caption, [], () => ({
    ...sampleGrid(views, names, 0, Math.min(1, names.length - 1), few ?? views.at(-1).draws),
    columns: evenColumns(views.length, 6),
    most: 260,
  }));
}
