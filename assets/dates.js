// Enter takes a typed date, as in any other box. Dash would also open the calendar, over the page.
document.addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !event.target.matches?.(".dash-datepicker input") || !event.target.value) return;
    event.stopPropagation();
    event.preventDefault();
    for (const key of ["Tab", "Escape"]) event.target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  },
  { capture: true },
);
