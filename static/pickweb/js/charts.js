// Draws each .chart from the Plotly figure inside it. Plotly is large, so it loads on demand.
{
  const plotlyUrl = document.currentScript.dataset.plotly;
  const config = { displayModeBar: false, responsive: true, showSendToCloud: false };
  let loading;

  const loadPlotly = () =>
    (loading ??= new Promise((resolve) => {
      const script = Object.assign(document.createElement("script"), { src: plotlyUrl });
      script.addEventListener("load", resolve);
      document.head.append(script);
    }));

  const themed = (layout) => {
    const style = getComputedStyle(document.body);
    const rule = style.getPropertyValue("--rule");
    const axis = { gridcolor: rule, zerolinecolor: rule, separatethousands: true, exponentformat: "none" };
    return {
      ...layout,
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      font: { color: style.color, family: style.fontFamily, size: 13 },
      xaxis: { ...layout.xaxis, ...axis },
      yaxis: { ...layout.yaxis, ...axis, ticklabelstandoff: 6 },
    };
  };

  const draw = async (chart) => {
    chart.figure ??= JSON.parse(chart.querySelector("script").textContent);
    await loadPlotly();
    if (chart.isConnected) Plotly.react(chart, chart.figure.data, themed(chart.figure.layout), config);
  };

  const drawNew = () => document.querySelectorAll(".chart").forEach((chart) => chart.figure || draw(chart));

  drawNew();
  document.addEventListener("htmx:load", drawNew);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (target.figure) window.Plotly?.purge(target);
  });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    document.querySelectorAll(".chart").forEach(draw);
  });
}
