// Runs before the first paint. Plots follow by listening for "bioz:theme" on window and rereading the variables of theme.css.
{
  const key = "bioz-theme";
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;

  const apply = () => {
    root.dataset.theme = localStorage.getItem(key) ?? (systemDark.matches ? "dark" : "light");
    dispatchEvent(new Event("bioz:theme"));
  };

  apply();
  systemDark.addEventListener("change", apply);
  addEventListener("storage", apply);
  addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("[data-theme-toggle]")) {
      localStorage.setItem(key, root.dataset.theme === "dark" ? "light" : "dark");
      apply();
    }
  });
}
