// The joint and marginal distributions of one run. A marginal is { name, histogram, turn }, from the whole weighted
// sample. Where a run has none for a coordinate, its equally weighted draws are binned here.

const CORNER_SIZE = 5;
const CORNER_POINTS = 1500;
const MARGINALS_PER_PAGE = 12;

/** Moves each periodic coordinate of a sample onto the turn that its marginal is drawn on. */
function unrolled(sample, names, marginals) {
  return sample?.map((column, j) => {
    const turn = marginals.get(names[j])?.turn;
    return turn ? column.map((x) => x - turn.period * Math.round((x - turn.middle) / turn.period)) : column;
  });
}

const isBinned = (marginal) => marginal?.histogram.edges.length > 0;

function histogramAxis(name, { edges }, room = 0.04) {
  return linearAxis(name, [edges[0], edges.at(-1)], room);
}

/** A panel of a weighted histogram, over that of a column of the reference if there is one. */
function weightedPanel({ edges, masses }, x, referenceColumn) {
  const steps = masses.flatMap((mass, b) => [0, 1].map((side) => [edges[b + side], mass / (edges[b + 1] - edges[b])]));
  const outline = [[edges[0], 0], ...steps, [edges.at(-1), 0]];
  const marks = [
    referenceColumn && histogramMark("reference", referenceColumn, x, { colour: GREY, width: 1 }, 0.6),
    { ...line("draws", outline, { colour: RED, width: 1.3 }), areaStyle: { opacity: 0.12 }, silent: true },
  ].filter(Boolean);
  return { x, y: linearAxis("density", [0, ...marks.flatMap((mark) => mark.data.map((point) => point[1]))]), marks };
}

function cornerFigure(draws, names, marginals) {
  if (names.length < 2) return null;
  const varying = upTo(names.length).filter((j) => draws[j].some((value) => value !== draws[j][0]));
  const first = varying.length > 1 ? varying : upTo(names.length);
  const choices = first.length > CORNER_SIZE ? upTo(CORNER_SIZE).map((k) => choice(`${k + 1}:`, names, first[k])) : [];
  const few = draws.map((column) => column.slice(0, CORNER_POINTS));
  const caption = `Each pair of coordinates, with their marginals on the diagonal.${coordinatesNote(names, data.dimension)}`;
  return figure("Corner plot", caption, choices, () => {
    const chosen = choices.length ? choices.map(({ index }) => index) : first;
    const axes = chosen.map((j) => {
      const marginal = marginals.get(names[j]);
      return isBinned(marginal) ? histogramAxis(names[j], marginal.histogram, 0.08) : sampleAxis(names[j], j, [draws]);
    });
    const panels = chosen.flatMap((j, row) =>
      chosen.map((i, column) => {
        if (column > row) return null;
        if (column < row) return scatterPanel({ draws: few, size: 2 }, i, j, axes[column], axes[row]);
        const marginal = marginals.get(names[j]);
        const panel = isBinned(marginal)
          ? weightedPanel(marginal.histogram, axes[row])
          : histogramPanel({ draws }, j, axes[row]);
        return { ...panel, y: { ...panel.y, bare: true } };
      }),
    );
    return {
      panels,
      columns: chosen.length,
      fixed: true,
      shared: true,
      least: 100,
      most: chosen.length > 3 ? 170 : 260,
      legend: false,
    };
  });
}

/** A figure of small panels, a page of them at a time. Each item is { name, panel }, where panel() makes it. */
function pagedFigure(title, caption, items) {
  if (!items.length) return null;
  const pages = upTo(Math.ceil(items.length / MARGINALS_PER_PAGE)).map((page) =>
    items.slice(page * MARGINALS_PER_PAGE, (page + 1) * MARGINALS_PER_PAGE),
  );
  const page = choice(
    "coordinates",
    pages.map((own) => `${own[0].name} to ${own.at(-1).name}`),
  );
  return figure(title, caption, page, () => {
    const panels = pages[page.index].map(({ panel }) => panel());
    return { panels, columns: evenColumns(panels.length, 4), aspect: 0.55, least: 180, most: 520 };
  });
}

function marginalsFigure(draws, reference, names, marginals) {
  const coordinates = names.map((name, j) => ({
    name,
    panel: () => {
      const marginal = marginals.get(name);
      const axis = sampleAxis(name, j, [draws], reference);
      if (!isBinned(marginal)) return histogramPanel({ draws, reference }, j, axis);
      return weightedPanel(marginal.histogram, reference ? axis : histogramAxis(name, marginal.histogram), reference?.[j]);
    },
  }));
  const derived = [...marginals.values()]
    .filter((marginal) => !names.includes(marginal.name) && isBinned(marginal))
    .map(({ name, histogram }) => ({ name, panel: () => weightedPanel(histogram, histogramAxis(name, histogram)) }));
  const caption = marginals.size
    ? "Histograms of the whole sample, by its weights, with finer bins where the mass is dense."
    : `Histograms of ${draws[0].length.toLocaleString("en")} equally weighted draws.`;
  const turned = [...marginals.values()].some(({ turn }) => turn);
  const remark = turned ? " The axis of a periodic coordinate may run past its bounds, to keep a mode whole." : "";
  return pagedFigure("Marginals", caption + remark, [...coordinates, ...derived]);
}

function peaksFigure(marginals) {
  const items = [...marginals.values()].flatMap(({ name, histogram }) =>
    histogram.peaks.map((peak) => ({
      name,
      panel: () => ({
        ...weightedPanel(peak, histogramAxis(name, peak, 0)),
        title: `${Math.round(100 * peak.masses.reduce((sum, mass) => sum + mass))}% of the mass`,
      }),
    })),
  );
  return pagedFigure("Narrow peaks", "Close-ups of the marginals, where a peak is too narrow to be seen above.", items);
}
