// A link to a result or an erratum opens the fold that holds its evidence.
function openLinkedFold() {
  const name = decodeURIComponent(location.hash.slice(1));
  const link = name.match(/-(fig|table|erratum)-(\d+)$/);
  const anchor = link && document.getElementById(name);
  if (!anchor) return;
  const cell = anchor.closest(".cell") ?? anchor.nextElementSibling?.closest(".cell");
  const title = new RegExp(`^${link[1] === "fig" ? "Figure" : "Table"} ${link[2]}\\b`);
  const folds = [...(cell?.querySelectorAll("details.pq-fold") ?? [])].filter(fold =>
    link[1] === "erratum" ? fold.querySelector(".pq-misprint") : title.test(fold.textContent),
  );
  for (const fold of folds) fold.open = true;
  if (link[1] === "erratum") folds[0]?.querySelector(".pq-misprint").scrollIntoView({ block: "center" });
}

// Whatever scrolls sideways must be within reach of a keyboard.
function reachScrollers() {
  for (const box of document.querySelectorAll("article :is(.pq-scroll, .math, pre, p, li, dd)"))
    if (box.scrollWidth > box.clientWidth + 1 && box.clientWidth) box.tabIndex = 0;
}

addEventListener("hashchange", openLinkedFold);
addEventListener("resize", reachScrollers);
addEventListener("toggle", reachScrollers, true);
addEventListener("load", async () => {
  openLinkedFold();
  await window.MathJax?.startup?.promise;
  reachScrollers();
  // Typesetting has moved everything since the browser scrolled.
  if (location.hash) document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
  openLinkedFold();
});

// From file://, Chromium would show a notebook's JSON. The build wraps it in a call to this.
function saveNotebook(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

addEventListener("click", event => {
  const link = event.target.closest?.("a[href*='_sources/'][href$='.ipynb']");
  if (!link) return;
  link.download = "";
  if (location.protocol !== "file:") return;
  event.preventDefault();
  document.head.append(Object.assign(document.createElement("script"), { src: `${link.href}.js` }));
});
