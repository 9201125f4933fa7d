// The page of a study.

function contestsView(contests) {
  const contest = choice(
    "comparison",
    contests.map(({ title }) => title),
  );
  return (
    contests.length > 0 && [
      contests.length > 1 && element("div.chooser", contest),
      following(contest, (index) => contestView(contests[index])),
    ]
  );
}

/** Links to the parts of the page, by name, where there are several. */
function contents(parts) {
  const present = Object.entries(parts).filter(([, part]) => part);
  const link = ([name, part]) => Object.assign(element("a", name), { href: `#${(part.id = name.toLowerCase())}` });
  return [present.length > 1 && element("nav.bar", present.map(link)), present.map(([, part]) => part)];
}

show(
  warningList([
    ...data.omissions,
    ...(data.failures.rows.length ? [`${data.failures.title}. The causes are listed below.`] : []),
  ]),
  contents({
    Verdicts: section("Verdicts on the published figures", verdictsView(data.verdicts, data.notes)),
    Figures: section("Figures", galleryView(data.plates)),
    Comparisons: element("div", contestsView(data.contests)),
  }),
  section(data.failures.title, table(data.failures)),
  section("To repeat this study", element("pre", data.command)),
  section("Provenance", table(data.provenance)),
);
