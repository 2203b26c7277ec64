// Plotly takes most of a second to start. While a job runs, the browser has that time to spare.
(function () {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  let isAsked = false;

  dash.waiting = {
    loadPlotly() {
      if (isAsked || window.Plotly || !window._dashPlotlyJSURL) return;
      isAsked = true;
      document.body.append(Object.assign(document.createElement("script"), { src: window._dashPlotlyJSURL }));
    },
  };
})();
