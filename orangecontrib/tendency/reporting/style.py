"""How the page looks: on a screen, on a phone, and on paper."""

STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 62em;
       margin: 1.2em auto; padding: 0 1.2em; overflow-wrap: break-word;
       print-color-adjust: exact; -webkit-print-color-adjust: exact; }
h1 { font-size: 1em; font-weight: 600; color: #595959; margin: 0; }
h2 { margin: 1.8em 0 .5em; border-bottom: 1px solid #ddd; break-after: avoid; }
.verdict { font-size: 1.45em; font-weight: 700; line-height: 1.25; margin: .15em 0 .5em; }
.warning { background: #fff4d6; border-left: 4px solid #e0a800; padding: .4em .8em; }
.note, figcaption, h3 small, th small { color: #555; font-size: .88rem; font-weight: 400; }
.mark { display: inline-block; width: .8em; height: .8em; margin-right: .35em; border-radius: 50%; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; font-size: .92em; }
td, th { border-bottom: 1px solid #e3e3e3; padding: .25em .6em; text-align: left; }
th { vertical-align: bottom; }
th small { display: block; }
tr, figure, .cluster { break-inside: avoid; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
td.figure { white-space: nowrap; }
.differs { font-weight: 700; }
.summary { width: 100%; font-size: .95em; }
.summary td { padding: .4em .6em; }
.summary td:first-child { font-weight: 700; }
.summary th.figure { max-width: 9em; }
.cluster { border-left: 6px solid; padding: .05em 1em; margin: 1em 0; }
.cluster h3, .cluster p { margin: .25em 0; }
.pictures { break-inside: avoid; display: flex; flex-wrap: wrap; gap: 0 2em; }
figure { flex: 1 1 18em; max-width: 30em; margin: .8em 0; }
img { width: 100%; }
figcaption .name { margin-right: .9em; display: inline-block; }
pre { background: #f3f3f3; padding: .7em; white-space: pre-wrap; overflow-wrap: anywhere; }
@media screen and (max-width: 40em) {
  body { padding: 0 .8em; margin-top: .8em; }
  .verdict { font-size: 1.2em; }
  .summary thead { display: none; }
  .summary tr { display: flex; flex-wrap: wrap; gap: .1em .4em; padding: .4em 0;
                border-bottom: 1px solid #e3e3e3; }
  .summary td, .summary td.figure { border: 0; padding: 0 .2em; white-space: normal;
                                    text-align: left; }
  .summary .brief { flex-basis: 100%; }
  .summary td[data-title]::before { content: attr(data-title) " "; color: #444; font-weight: 400; }
  .comparison td:first-child, .comparison th:first-child { position: sticky; left: 0;
                                                           background: #fff; }
}
@page { margin: 15mm; }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; padding: 0; }
  .note, figcaption, h3 small, th small { font-size: 9pt; }
  .wide { overflow: visible; }
  td, th { padding: .2em .35em; }
  .many { font-size: 7pt; }
  .many td, .many th { padding: .15em .2em; }
  .many th { overflow-wrap: anywhere; }
}
"""
