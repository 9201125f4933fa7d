// Uses a report as a reader would, then replaces the page with what it found.
(() => {
  const problems = [];
  const files = [];
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const settle = () => new Promise((resolve) => setTimeout(resolve, 200));
  addEventListener("error", (event) => problems.push(event.message));
  addEventListener("securitypolicyviolation", (event) => problems.push(`asked for ${event.blockedURI}`));
  console.error = (...words) => problems.push(words.join(" "));
  window.Blob = function (parts) {
    files.push({ text: parts.join("") });
  };
  URL.createObjectURL = () => "#";
  HTMLAnchorElement.prototype.click = function () {
    files.at(-1).name = this.download;
  };

  function press(figure, label) {
    all("button", figure)
      .find((button) => button.textContent === label)
      .click();
    return files.at(-1);
  }

  function choose(select, index) {
    select.selectedIndex = index;
    select.dispatchEvent(new Event("change", { bubbles: true }));
  }

  function savedSvg(figure) {
    const { name, text } = press(figure, "SVG");
    const svg = new DOMParser().parseFromString(text, "image/svg+xml");
    if (all("parsererror, script, img", svg).length || text.includes("NaN"))
      problems.push(`${name} is not a clean SVG`);
    const outlines = all("path", svg).map((path) => path.getAttribute("d"));
    return { name, words: all("text", svg).map((node) => node.textContent), ink: outlines.join("").length };
  }

  function tooltip(figure) {
    const chart = echarts.getInstanceByDom(figure.querySelector(".canvas > div"));
    chart.dispatchAction({ type: "showTip", seriesIndex: 0, dataIndex: 0 });
    return figure.querySelector(".tip")?.textContent;
  }

  async function drive() {
    await settle();
    const found = { text: document.querySelector("main").textContent, figures: {}, tables: {} };
    for (const figure of all("figure")) {
      const title = figure.querySelector("h3").textContent;
      if (!figure.querySelector(".canvas")) {
        found.tables[title] = ["CSV", "Markdown", "LaTeX"].map((label) => press(figure, label));
        continue;
      }
      const facts = (found.figures[title] = { ...savedSvg(figure), tooltip: tooltip(figure) });
      const select = all("select", figure).findLast((one) => one.length > 1);
      if (select) {
        choose(select, select.selectedIndex === select.length - 1 ? 0 : select.length - 1);
        facts.changed = savedSvg(figure);
      }
    }
    for (const select of all("select")
      .filter((one) => !one.closest("figure"))
      .reverse()) {
      choose(select, select.length - 1);
      await settle();
    }
    found.lastText = document.querySelector("main").textContent;
    if (all(".canvas").some((canvas) => !canvas.querySelector("svg path"))) problems.push("a figure is blank");
    if (all("img").length) problems.push("a label became markup");
    return found;
  }

  addEventListener("load", async () => {
    const found = await drive().catch((error) => void problems.push(error.stack));
    document.body.textContent = `findings:${encodeURIComponent(JSON.stringify({ ...found, problems }))}`;
  });
})();
