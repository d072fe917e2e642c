// Keeps the visitor's secret in the browser; Streamlit can read cookies but not set them.
export default function ({ data }) {
  const longestAllowed = 400 * 24 * 3600;
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie = `${data.name}=${data.value}; Max-Age=${longestAllowed}; Path=/; SameSite=Lax${secure}`;
}
