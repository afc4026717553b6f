// Sets the blocks in data.json. Their kinds are in app/report/blocks.py. No text is ever read as markup.
#let data = json("data.json")
#let cover = data.cover
#let (ink, muted, accent, rule) = (rgb("#1c2430"), rgb("#566172"), rgb("#1f4e94"), rgb("#c9d0d9"))

#set document(title: cover.title + ": SIL determination report", author: if cover.company == "" { () } else { cover.company })
#set text(font: data.fonts, size: 10.5pt, fill: ink, lang: "en", region: "gb", number-type: "lining")
#set par(leading: 0.58em, spacing: 0.9em)
#set heading(numbering: (..numbers) => if numbers.pos().len() < 3 { numbering("1.1", ..numbers) })
#show heading: set text(fill: accent)
#show heading.where(level: 1): it => block(above: 1.7em, below: 0.9em, sticky: true, text(size: 17pt, it))
#show heading.where(level: 2): it => block(above: 2.2em, below: 0.8em, sticky: true, width: 100%, stroke: (top: 0.8pt + accent), inset: (top: 7pt), text(size: 13.5pt, it))
#show heading.where(level: 3): it => block(above: 1.7em, below: 0.7em, sticky: true, text(size: 11.5pt, it.body))

#let clipped(words, most) = if words.clusters().len() > most { words.clusters().slice(0, most).join() + "…" } else { words }

#set page(
  paper: if data.paper == "letter" { "us-letter" } else { "a4" },
  margin: (x: 20mm, top: 25mm, bottom: 25mm),
  foreground: if data.draft { rotate(-50deg, text(size: 130pt, weight: "bold", fill: rgb(179, 38, 30, 18), "DRAFT")) },
  header: context if here().page() > 1 {
    set text(size: 8.5pt, fill: muted)
    grid(columns: (1fr, auto), gutter: 1em, clipped(cover.title, 70), (clipped(cover.number, 30), cover.edition).filter(it => it != "").join(" · "))
    v(-0.5em)
    line(length: 100%, stroke: 0.4pt + rule)
  },
  footer: context {
    set text(size: 8.5pt, fill: muted)
    line(length: 100%, stroke: 0.4pt + rule)
    v(-0.5em)
    grid(columns: (1fr, auto), align: bottom, text(size: 6.8pt, font: data.fonts.last(), data.seal), [Page #here().page() of #counter(page).final().first()])
  },
)

#let written(cell) = if type(cell) == str { cell } else {
  if cell.bold { strong(cell.text) } else { cell.text }
  if cell.small != "" { linebreak(); text(size: 8pt, fill: muted, cell.small) }
}
#let size(cell) = if type(cell) == str { cell.len() } else { cell.text.len() + cell.small.len() }
#let tint(cell) = if type(cell) != str and cell.fill != "" { rgb(cell.fill) }

#let set-table(it) = {
  set text(size: 9.3pt)
  set par(leading: 0.45em)
  if it.caption != "" { block(above: 1.3em, below: 0.5em, sticky: true, text(size: 10pt, weight: "bold", it.caption)) }
  let headings = it.columns.enumerate().map(((at, column)) => {
    let words = text(size: 8.6pt, weight: "bold", fill: accent, column.first())
    table.cell(fill: rgb("#eef2f8"), align: bottom + if at >= it.centre_from { center } else { left },
      if at >= it.upright_from { rotate(-90deg, reflow: true, words) } else { words })
  })
  // A wide column holds prose, which needs more of a gap before the next than a figure does.
  let (whole, side) = (it.columns.map(column => column.last()).sum(), if it.columns.len() > 12 { 1pt } else { 4pt })
  let insets = it.columns.enumerate().map(((at, column)) => (
    left: side, y: 3.6pt,
    right: if column.last() > 0.4 * whole and at < calc.min(it.columns.len() - 1, it.centre_from) { 16pt } else { side },
  ))
  // A short table stays in one piece.
  block(above: if it.caption == "" { 1em } else { 0.5em }, breakable: it.rows.len() > 12 or it.rows.flatten().map(size).sum(default: 0) > 1000, table(
    columns: it.columns.map(column => column.last() * 1fr),
    inset: insets,
    align: (x, _) => if x >= it.centre_from { center + horizon } else { left },
    stroke: (x, _) => (y: 0.4pt + rule, x: if x >= it.centre_from { 0.4pt + rule }),
    ..if it.columns.any(column => column.first() != "") { (table.header(..headings),) },
    ..it.rows.flatten().map(cell => if type(cell) == str { cell } else { table.cell(fill: tint(cell), written(cell)) }),
  ))
}

#let set-verdict(it) = block(width: 100%, stroke: 0.6pt + rule, radius: 3pt, inset: 8pt, sticky: true, breakable: it.lines.join(default: "").len() > 900, grid(
  columns: (auto, 1fr), gutter: 10pt,
  box(fill: tint(it.level), stroke: 0.5pt + rule, radius: 3pt, inset: 8pt, text(size: 14pt, weight: "bold", it.level.text)),
  {
    set par(spacing: 0.6em)
    text(fill: muted, it.title)
    if it.requirement != "" { [: ] + text(weight: "bold", size: 11.5pt, it.requirement) }
    for line in it.lines { parbreak(); line }
  },
))

#let set-picture(it) = block(above: 1.3em, breakable: false, width: 100%, align(center, {
  image(bytes(it.drawing), format: "svg", width: it.width * 1pt)
  v(-0.3em)
  text(size: 9pt, style: "italic", fill: muted, it.caption)
}))

#let set-blocks(blocks) = for it in blocks {
  if it.kind == "heading" {
    if it.new_page { pagebreak(weak: true) }
    heading(level: it.level, it.text)
  } else if it.kind == "paragraph" {
    if it.text != "" { block(sticky: it.leads_on, par(if it.lead != "" { strong(it.lead) + " " } + it.text)) }
  } else if it.kind == "table" { set-table(it) } else if it.kind == "verdict" { set-verdict(it) } else { set-picture(it) }
}

// The cover
#if data.logo != "" { align(right, image(data.logo, width: 55mm, height: 24mm, fit: "contain")) }
#v(1fr)
#text(size: 13pt, fill: muted, tracking: 1.2pt, upper[SIL determination report])
#v(-0.3em)
#line(length: 100%, stroke: 1.5pt + accent)
#v(0.5em)
#par(leading: 0.45em, text(size: if cover.title.len() > 90 { 15pt } else { 30pt }, weight: "bold", fill: accent, cover.title))
#v(2em)
#grid(columns: (38mm, 1fr), row-gutter: 0.95em, ..(
  ("Client", cover.client), ("Prepared by", cover.company), ("Document number", cover.number),
  ("Edition", cover.edition), ("Status", cover.status), ("Date", cover.date),
).filter(pair => pair.last() != "").map(((name, value)) => (text(size: 12pt, fill: muted, name), text(size: 12pt, value))).flatten())
#if cover.proof != "" {
  v(1.5em)
  block(width: 100%, inset: 10pt, stroke: (left: 3pt + rgb("#b3261e")), fill: rgb("#fdeceb"), text(size: 12pt, cover.proof))
}
#v(2fr)
#text(size: 9pt, fill: muted, data.colophon)
#pagebreak()

#heading(numbering: none, outlined: false, bookmarked: true)[Document control]
#set-blocks(data.control)
#heading(numbering: none, outlined: false, bookmarked: true)[Contents]
#show outline.entry.where(level: 1): set block(above: 0.95em)
#show outline.entry.where(level: 1): set text(weight: "bold")
#outline(title: none, depth: 2)

#set-blocks(data.body)
