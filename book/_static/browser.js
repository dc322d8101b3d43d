// JupyterLite cannot start from a file on disk, so its buttons appear only on a served site.
document.addEventListener("DOMContentLoaded", () => {
  if (!location.protocol.startsWith("http")) return;
  document.querySelectorAll(".lfrps-run").forEach((button) => (button.hidden = false));
});
