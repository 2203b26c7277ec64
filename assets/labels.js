// Dash's controls take no ARIA attributes, so each gets its name here from the label above it.
(function () {
  const CONTROLS = "button, input, [role=slider]";
  // A menu's focus lands on an input that is hidden from screen readers; a date's wrapper is no button;
  // and real checkboxes need no list-box roles.
  const MISPLACED = [
    [".dash-dropdown-focus-target", "aria-hidden"],
    [".dash-datepicker-input-wrapper", "aria-expanded"],
    [".dash-checklist, .dash-checklist label", "role"],
    [".dash-checklist label", "aria-selected"],
  ];

  function nameControls() {
    for (const field of document.querySelectorAll(".field")) {
      const name = field.dataset.name ?? field.querySelector(".field-name")?.textContent;
      const chosen = field.querySelector(".dash-dropdown:not(.dash-datepicker *)")?.textContent;
      const label = chosen ? `${name}: ${chosen}` : name;
      for (const control of name ? field.querySelectorAll(CONTROLS) : []) {
        if (control.getAttribute("aria-label") !== label) control.setAttribute("aria-label", label);
        control.removeAttribute("aria-labelledby");
      }
    }
    for (const [selector, attribute] of MISPLACED) {
      document.querySelectorAll(selector).forEach((node) => node.removeAttribute(attribute));
    }
    const question = document.querySelector("h1")?.textContent;
    if (question) document.title = `${question} · sibrank`;
  }

  let waiting = false;
  new MutationObserver(() => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      nameControls();
    });
  }).observe(document.body, { childList: true, characterData: true, attributeFilter: ["aria-expanded", "aria-selected"], subtree: true });
})();
