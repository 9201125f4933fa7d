// The joint and marginal distributions of one run.

const CORNER_SIZE = 5;
const CORNER_POINTS = 1500;
const MARGINALS_PER_PAGE = 12;

function cornerFigure(draws, names) {
  if (names.length < 2) return null;
  const choices = names.length > CORNER_SIZE ? upTo(CORNER_SIZE).map((k) => choice(`${k + 1}:`, names, k)) : [];
  const few = draws.map((column) => column.slice(0, CORNER_POINTS));
  const caption = `Each pair of coordinates, with their histograms on the diagonal.${coordinatesNote(names, data.dimension)}`;
  return figure("Corner plot", caption, choices, () => {
    const chosen = choices.length ? choices.map(({ index }) => index) : upTo(names.length);
    const axes = chosen.map((j) => sampleAxis(names[j], j, [draws]));
    const panels = chosen.flatMap((j, row) =>
      chosen.map((i, column) => {
        if (column > row) return null;
        if (column < row) return scatterPanel({ draws: few, size: 2 }, i, j, axes[column], axes[row]);
        const panel = histogramPanel({ draws }, j, axes[row]);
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

function marginalsFigure(draws, reference, names) {
  const pages = upTo(Math.ceil(names.length / MARGINALS_PER_PAGE)).map((page) =>
    upTo(names.length).slice(page * MARGINALS_PER_PAGE, (page + 1) * MARGINALS_PER_PAGE),
  );
  const page = choice(
    "coordinates",
    pages.map((own) => `${names[own[0]]} to ${names[own.at(-1)]}`),
  );
  return figure(
    "Marginals",
    `Histograms of ${draws[0].length.toLocaleString("en")} equally weighted draws.`,
    page,
    () => {
      const panels = pages[page.index].map((j) =>
        histogramPanel({ draws, reference }, j, sampleAxis(names[j], j, [draws], reference)),
      );
      return { panels, columns: evenColumns(panels.length, 4), aspect: 0.55, least: 180, most: 520 };
    },
  );
}
