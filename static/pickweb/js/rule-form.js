// In the admin, shows only the fields that the chosen kind of rule uses.
document.addEventListener("DOMContentLoaded", () => {
  const kind = document.getElementById("id_kind");
  const usedBy = { attributes: ["attributes", "colours"], colours: ["colours"], skus: ["group"] };
  const show = () => {
    for (const [field, kinds] of Object.entries(usedBy)) {
      document.querySelector(`.field-${field}`).hidden = !kinds.includes(kind.value);
    }
  };
  kind?.addEventListener("change", show);
  if (kind) show();
});
