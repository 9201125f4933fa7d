// The data, and the page's elements. Text enters the page as text nodes alone, never as markup.

/** XML has no way to write these, so they would spoil a saved SVG. */
const UNWRITABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu;

const data = JSON.parse(document.getElementById("data").textContent, (key, value) =>
  typeof value === "string" ? value.replace(UNWRITABLE, " ") : value,
);

/** Makes an element from "tag.class". Children may be nested in lists, and any that is false or absent is skipped. */
function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  return fill(node, children);
}

function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return node;
}

const note = (text) => element("p.note", text);
const plusMinus = (text) => text.replaceAll("+/-", "±");
const distinct = (items) => [...new Set(items)];
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** Returns a section, or nothing if it would be empty. */
function section(title, ...children) {
  return children.flat(Infinity).some(Boolean) && element("section", element("h2", title), children);
}

function button(text, action) {
  return Object.assign(element("button", text), { type: "button", onclick: action });
}

/** A labelled list to choose from. Its `index` is that of the choice, and it is hidden where there is none to make. */
function choice(name, options, first = 0) {
  const select = element(
    "select",
    options.map((option) => element("option", option)),
  );
  select.name = name;
  select.selectedIndex = first;
  const label = element("label", name, " ", select);
  label.hidden = options.length < 2;
  return Object.defineProperty(label, "index", { get: () => select.selectedIndex });
}

/** Returns an element that shows `view(index)` of a choice, and follows it. */
function following(chooser, view) {
  const holder = element("div", view(chooser.index));
  chooser.addEventListener("change", () => {
    fill(holder, view(chooser.index));
    drawFigures();
  });
  return holder;
}

function save(name, extension, type, text) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([text], { type: `${type};charset=utf-8` }));
  link.download = `${name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 80)}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** Shows a TextTable. `decorate(row, column)` may give an element to put before a cell's text. */
function table({ header, numeric, rows, notes }, decorate = () => null) {
  if (!rows.length) return null;
  const cell = (tag, text, column, before) =>
    numeric[column] ? element(`${tag}.number`, before, plusMinus(text)) : element(tag, before, text);
  const head = element(
    "thead",
    element(
      "tr",
      header.map((text, column) => cell("th", text, column)),
    ),
  );
  const body = rows.map((row, r) =>
    element(
      "tr",
      row.map((text, c) => cell("td", text, c, decorate(r, c))),
    ),
  );
  const lines = notes.map((text) => note(plusMinus(text)));
  return [
    element(rows.length > 50 ? "div.scroll.long" : "div.scroll", element("table", head, element("tbody", body))),
    lines.length <= 16
      ? lines
      : [element("details", element("summary", `${lines.length - 1} notes`), lines.slice(0, -1)), lines.at(-1)],
  ];
}

/** The heading of a SavedTable, with the buttons that save it. */
function tableBar(title, saved) {
  const name = saved.table.title || title;
  return element(
    "div.bar",
    element("h3", title),
    button("CSV", () => save(name, "csv", "text/csv", saved.csv)),
    button("Markdown", () => save(name, "md", "text/markdown", saved.markdown)),
    button("LaTeX", () => save(name, "tex", "application/x-tex", saved.latex)),
  );
}

/** Shows a SavedTable. */
function savedTable(title, saved, decorate) {
  const selector = saved.table.header.length > 4 ? "figure.saved.wide" : "figure.saved";
  return element(selector, tableBar(title, saved), table(saved.table, decorate));
}

function swatch({ colour }) {
  const node = element("span.swatch");
  node.style.background = colour;
  return node;
}

function warningList(items) {
  return (
    items.length > 0 &&
    element(
      "ul.warnings",
      items.map((item) => element("li", item)),
    )
  );
}

/** Fills the page, and draws its figures. */
function show(...children) {
  document.title = `${data.title} · em2c`;
  fill(document.querySelector("main"), element("h1", data.title), element("p.subtitle", data.summary), children);
  drawFigures();
}
