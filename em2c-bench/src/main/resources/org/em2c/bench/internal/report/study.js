// The page of a study.

const comparison = choice(
  "comparison",
  data.contests.map(({ title }) => title),
);

function openComparison(title) {
  comparison.querySelector("select").selectedIndex = data.contests.findIndex((contest) => contest.title === title);
  comparison.dispatchEvent(new Event("change"));
  document.getElementById("comparisons").scrollIntoView();
}

function contestsView(contests) {
  return (
    contests.length > 0 && [
      contests.length > 1 && element("div.chooser", comparison),
      following(comparison, (index) => contestView(contests[index])),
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
    Summary: data.overview && element("section", summaryView(data.overview, openComparison)),
    Verdicts: section("Verdicts on the published figures", verdictsView(data.verdicts, data.notes)),
    Figures: section("Figures", galleryView(data.plates)),
    Comparisons: element("div", contestsView(data.contests)),
  }),
  section(data.failures.title, table(data.failures)),
  section("To repeat this study", element("pre", data.command)),
  section("Provenance", table(data.provenance)),
);
