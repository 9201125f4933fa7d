// The page of a single run.

function runView({ names, sketches, curve }) {
  const marginals = new Map(data.marginals.map((marginal) => [marginal.name, marginal]));
  const draws = unrolled(sampleOf(sketches?.draws), names, marginals);
  const reference = unrolled(sampleOf(sketches?.reference), names, marginals);
  const metric = { name: data.metric, floor: data.floor === undefined ? null : { value: data.floor } };
  const card = ({ name, value, remark }) =>
    element("div.card", note(name), element("strong", plusMinus(value)), note(remark));
  const matched = reference && draws.map((column) => column.slice(0, reference[0].length));
  return [
    section(
      "Warnings",
      warningList(data.warnings) ||
        element("p", "The run raised none. That is no proof: no diagnostic can see a mode that was never visited."),
    ),
    section(
      "Estimates",
      element("div.cards", data.estimates.map(card)),
      savedTable("Coordinates", data.coordinates),
      data.modes && savedTable("Modes", data.modes),
    ),
    section(
      "Draws",
      draws
        ? [
            cornerFigure(draws, names, marginals),
            marginalsFigure(draws, reference, names, marginals),
            peaksFigure(marginals),
            reference &&
              names.length > 1 &&
              drawsFigure([{ draws: matched }], reference, names, "Equally many points of each."),
          ]
        : note("The folder holds no draws to show."),
    ),
    section(
      "How the run went",
      sketches && framesFigure(sketches.frames, reference, names),
      curve.length > 1 &&
        errorFigure([{ label: "this run", style: 0, curve }], metric, "Scoring is outside the budget."),
      tracesFigure(data.traces, styleOf(1)),
      table(data.statistics),
    ),
    section(
      "To repeat this run",
      data.command && element("pre", data.command),
      note("Or give this spec, which has every default filled in, to em2c run."),
      element("pre", data.spec),
    ),
    section("Provenance", table(data.provenance)),
  ];
}

show(runView(data));
