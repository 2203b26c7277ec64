// Charts and grids are not redrawn for the paper, so the page keeps its width on screen and is scaled to fit.
(function () {
  const PAPER_WIDTH = 970; // Pixels between the margins of a Letter sheet on its side; A4 has more.

  window.addEventListener("beforeprint", () => {
    const width = document.getElementById("panel")?.offsetWidth;
    if (!width) return;
    document.body.style.setProperty("--drawn-width", `${width}px`);
    document.body.style.setProperty("--paper-zoom", Math.min(1, PAPER_WIDTH / width));
  });
})();
