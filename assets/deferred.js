// Charts and grids take a tenth of a second each to draw. Those in sight are drawn at once. The others follow one
// at a time while the browser is idle, so that printing and screen readers still find them all.
(function () {
  const PAUSE = 5;
  const waiting = new Map();
  const whenIdle = window.requestIdleCallback ?? ((action) => action());
  let isScheduled = false;

  const nearing = new IntersectionObserver((entries) => {
    entries.filter((entry) => entry.isIntersecting).forEach((entry) => draw(entry.target));
  });

  function forget(box) {
    waiting.delete(box);
    nearing.unobserve(box);
  }

  function draw(box) {
    waiting.get(box)?.();
    forget(box);
  }

  // The first chart waits on a large script, and nothing out of sight should come before it.
  const isUnfinished = (box) => !waiting.has(box) && !box.querySelector(".main-svg, .ag-header-cell");
  const isBusy = () => [...document.querySelectorAll(".deferred")].some(isUnfinished);

  function drawNextSoon() {
    if (isScheduled || !waiting.size) return;
    isScheduled = true;
    const drawNext = () => {
      isScheduled = false;
      if (waiting.size && !isBusy()) draw(waiting.keys().next().value);
      drawNextSoon();
    };
    setTimeout(() => whenIdle(drawNext, { timeout: 500 }), PAUSE);
  }

  function isInSight(box) {
    const { top, bottom } = box.getBoundingClientRect();
    return top < innerHeight && bottom > 0;
  }

  // Dash passes a new result into the same boxes. One in sight takes it in place; the others wait their turn again.
  function Deferred({ children, height }) {
    const [drawn, setDrawn] = React.useState(null);
    const box = React.useRef();
    React.useLayoutEffect(() => {
      const node = box.current;
      waiting.set(node, () => setDrawn(children));
      nearing.observe(node);
      drawNextSoon();
      return () => forget(node);
    }, [children]);
    const shows = drawn === children || (drawn && isInSight(box.current));
    const style = { minHeight: height };
    return React.createElement("div", { ref: box, className: "deferred", style }, shows ? children : null);
  }

  window.addEventListener("beforeprint", () => ReactDOM.flushSync(() => [...waiting.keys()].forEach(draw)));

  window.sibrank_components = { ...window.sibrank_components, Deferred };
})();
