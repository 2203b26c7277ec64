// The widths of a grid's columns, and the functions that their definitions name.
(function () {
  const MISSING = "–";
  const collator = new Intl.Collator("en", { numeric: true });
  const bankPath = (bank) => `/bank/${encodeURIComponent(bank)}`;

  const PADDING = 22;
  const BORDERS = 2;
  const SCROLL_BAR = 18;
  const ruler = document.createElement("canvas").getContext("2d");

  // Room for the widest cell and the heading's longest word. Bold, as in a marked row, with digits of one width.
  function neededWidth({ headerName, context }) {
    const texts = [...context.widest, ...headerName.split(" ")];
    return Math.ceil(PADDING + Math.max(...texts.map((text) => ruler.measureText(text.replace(/\d/g, "0")).width)));
  }

  function fitColumns(grid, width, isDrawn) {
    const { columnDefs, className } = window.dash_component_api.getLayout(grid)?.props ?? {};
    if (!columnDefs || !width) return;
    ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
    const columns = columnDefs.map((column) => ({ ...column, minWidth: Math.max(column.minWidth, neededWidth(column)) }));
    const total = (wanted) => columns.filter(wanted).reduce((sum, column) => sum + column.minWidth, 0);
    const room = width - BORDERS - (className ? SCROLL_BAR : 0) - total((column) => column.pinned);
    const stretch = Math.max(1, room / total((column) => !column.pinned));
    for (const column of columns) {
      if (!column.flex) column.width = Math.floor(column.minWidth * (column.pinned ? 1 : stretch));
    }
    // Dash first draws a component with the properties that it came with, whatever has been set since.
    if (!isDrawn) columns.forEach((column, at) => Object.assign(columnDefs[at], column));
    else if (JSON.stringify(columns) !== JSON.stringify(columnDefs)) window.dash_clientside.set_props(grid, { columnDefs: columns });
  }

  // The widths are set before the grid is drawn. Left to the grid, each would lay out the page again.
  function Fitted({ children, grid }) {
    const box = React.useRef();
    React.useLayoutEffect(() => {
      const resizing = new ResizeObserver(([{ contentRect, target }]) => fitColumns(grid, contentRect.width, target.querySelector(".deferred > *")));
      resizing.observe(box.current);
      return () => resizing.disconnect();
    }, [children]);
    return React.createElement("div", { ref: box }, children);
  }

  window.sibrank_components = { ...window.sibrank_components, Fitted };

  window.dashAgGridComponentFunctions = {
    BankLink: ({ value }) =>
      value === MISSING ? value : React.createElement("a", { href: bankPath(value), tabIndex: -1 }, value),
  };

  window.dashAgGridFunctions = {
    missingLast(a, b, _nodeA, _nodeB, descending) {
      if (a == null || b == null) return ((a == null) - (b == null)) * (descending ? -1 : 1);
      return a - b;
    },
    naturalOrder(a, b, _nodeA, _nodeB, descending) {
      if (a === MISSING || b === MISSING) return ((a === MISSING) - (b === MISSING)) * (descending ? -1 : 1);
      return collator.compare(a, b);
    },
    followBankLink({ event, colDef, value }) {
      if (event.key === "Enter" && colDef.cellRenderer === "BankLink") window.sibrank.go(bankPath(value));
    },
  };
})();
