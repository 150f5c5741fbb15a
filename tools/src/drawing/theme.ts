/** The colours of everything but the data. */
export const THEME = {
  text: "#1f2633",
  muted: "#5b6577",
  rule: "#aab2c0",
  faint: "#e3e7ee",
  /** A cool grey that is in no colour map, so a gap never passes for a value. */
  noData: "#ccd3de",
  paper: "#ffffff",
  backdrop: "#f4f6f9",
  accent: "#b5305c",
  secondary: "#f0a04b",
};

export const FONT_FAMILY = "Inter, 'Helvetica Neue', 'Segoe UI', Arial, 'DejaVu Sans', sans-serif";
export const FONT_PX = 13;
/** A generous mean for the fonts above, since SVG cannot be asked to measure text. */
export const CHARACTER_PX = 0.62 * FONT_PX;
