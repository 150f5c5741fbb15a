import { Markup } from "../drawing/markup.js";
import { FONT_FAMILY, THEME } from "../drawing/theme.js";

export const STYLE = new Markup(`
* { box-sizing: border-box; }
body {
  max-width: 940px; margin: 0 auto; padding: 40px; overflow-wrap: anywhere;
  font: 15px/1.5 ${FONT_FAMILY}; font-variant-numeric: tabular-nums;
  color: ${THEME.text}; background: ${THEME.paper}; print-color-adjust: exact;
}
h1 { margin: 0; font-size: 30px; line-height: 1.2; }
h2 { margin: 0; font-size: 18px; }
p { margin: 4px 0 12px; font-size: 14px; color: ${THEME.muted}; }
section { margin-top: 34px; break-inside: avoid; }
svg[role] { display: block; max-width: 100%; height: auto; margin: 0 auto; }
dl { display: grid; grid-template-columns: repeat(4, 1fr); gap: 12px; margin: 16px 0 10px; }
dl div { padding: 12px 16px; background: ${THEME.backdrop}; border-radius: 8px; }
dt, th, small { font-size: 13px; font-weight: 400; color: ${THEME.muted}; }
dd { margin: 0; font-size: 24px; font-weight: 600; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 6px 0 6px 16px; text-align: right; border-bottom: 1px solid ${THEME.faint}; }
:is(th, td):first-child { padding-left: 0; text-align: left; }
:is(th, td):not(:first-child) { white-space: nowrap; }
.bar { width: 45%; }
.bar div { height: 10px; background: ${THEME.accent}; border-radius: 2px; }
footer { margin-top: 34px; padding-top: 8px; border-top: 1px solid ${THEME.faint}; }
@media screen and (max-width: 640px) {
  body { padding: 20px 16px; }
  h1 { font-size: 24px; }
  dl { grid-template-columns: repeat(2, 1fr); }
  .bar { display: none; }
  svg[role] { overflow: visible; font-size: 16px; }
}
@media print {
  body { padding: 0; }
  dd { font-size: 20px; }
}
@page { margin: 16mm; }
`);
