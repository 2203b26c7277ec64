// Functions that the grids name in their column definitions.
(function () {
  const MISSING = "–";
  const collator = new Intl.Collator("en", { numeric: true });
  const bankPath = (bank) => `/bank/${encodeURIComponent(bank)}`;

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
