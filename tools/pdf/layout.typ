// How the PDF looks. pandoc's output follows this file, and calls its functions.
#let book-title = "Queues with power-law tails"
#let blue = rgb("#005a8e")
#let muted = luma(85)
#let rule = 0.5pt + luma(190)

#set document(title: book-title, author: "The powerlaw_q contributors", date: none)
#set text(size: 10.5pt, lang: "en", region: "gb", font: ("Libertinus Serif", "DejaVu Sans Mono"))
#set par(justify: true, spacing: 0.95em)
#set page(paper: "a4", margin: (x: 2.6cm, top: 2.6cm, bottom: 2.4cm))
#show link: set text(fill: blue)

// Headings. Only chapters have numbers, since the text cites the papers' sections by theirs.
#show heading: set par(justify: false)
#show heading: set text(hyphenate: false)
#let part-name = state("part", none)
#show heading.where(level: 1): it => {
  pagebreak(weak: true)
  block(above: 0pt, below: 1.6em, inset: (top: 1.5cm), {
    if it.numbering != none {
      text(size: 11pt, fill: muted, weight: "regular", smallcaps(part-name.get()))
      linebreak()
      text(size: 22pt, fill: blue, counter(heading).display(it.numbering) + h(0.6em))
    }
    text(size: 22pt, it.body)
  })
}
#show heading.where(level: 2): set text(size: 14pt)
#show heading.where(level: 2): set block(above: 1.7em, below: 0.9em)
#show heading.where(level: 3): set text(size: 11.5pt)
#show heading.where(level: 3): set block(above: 1.4em, below: 0.8em)
#let part(name) = part-name.update(name)
#let unnumbered(body) = {
  show heading: set heading(numbering: none)
  body
}
#let back-matter(name) = {
  part(name)
  counter(heading).update(100)
}
#let chapter-number(n, ..) = if n > 100 { numbering("A", n - 100) } else { str(n) }
#show heading.where(level: 1): set heading(numbering: chapter-number)

// Code. A line of 100 characters fits.
#show raw.where(block: true): it => block(
  width: 100%,
  inset: (x: 5pt, y: 6pt),
  radius: 2pt,
  fill: luma(246),
  breakable: it.lines.len() > 14,
  { set par(justify: false); set text(size: 7.1pt); it },
)
#show raw.where(block: false): set text(size: 1.05em)

// Tables
#show figure: set block(breakable: true)
#show figure: it => layout(size => align(left, block(
  breakable: measure(it.body, width: size.width).height > 7.5cm,
  it.body,
)))
#set table(stroke: (_, y) => (bottom: rule, top: if y == 0 { 0.8pt }))
#set table.hline(stroke: 0.6pt)
#show table: set text(size: 8.8pt)
#show table: set par(justify: false)
#show table: set align(left)
#show table.cell.where(y: 0): strong
#set table.cell(breakable: false)
#show terms.item: it => block(spacing: 0.7em, grid(
  columns: (5.5em, 1fr),
  text(fill: muted, it.term),
  it.description,
))

#let picture(body) = block(breakable: false, width: 100%, above: 1.2em, below: 1.2em, {
  set par(spacing: 0.6em)
  align(center, body)
})
#let caption(body) = align(left, block(text(size: 9.3pt, body)))
#let minor-title(body) = block(sticky: true, above: 1.1em, below: 0.6em, text(size: 0.93em, strong(body)))
#let remark(body) = text(size: 0.88em, fill: muted, body)
#let footnote-line(body) = block(remark(body))
#let agrees(body) = text(fill: rgb("#00694d"), body)
#let differs(body) = text(fill: rgb("#a84300"), body)
#let aside(body) = block(
  width: 100%,
  breakable: false,
  inset: (left: 9pt, y: 3pt),
  stroke: (left: 1.5pt + luma(190)),
  body,
)
#let signature(body) = block(sticky: true, above: 1.3em, below: 0.6em, {
  set par(justify: false)
  text(font: "DejaVu Sans Mono", size: 8.3pt, weight: "bold", body)
})
#let described(body) = pad(left: 1.2em, text(size: 9.5pt, body))

// A formula too wide for the page is shrunk, and never runs into its number.
#let equation(number, body) = layout(size => {
  let tag = if number != "" { h(1em) + [(#number)] }
  let room = size.width - measure(tag).width
  let factor = calc.min(1, room / (measure(body).width + 1pt))
  grid(columns: (1fr, auto), align: horizon, align(center, text(size: factor * 1em, body)), tag)
})

// What the screen folds away: a pointer in the chapter, and an entry at the back.
#let on-page(anchor, words) = link(label(anchor), context [#words page~#counter(page).at(label(anchor)).first()])
#let pointer(body) = block(above: 0.8em, text(size: 9pt, fill: muted, body))
#let entry(origin, title) = block(sticky: true, above: 1.5em, below: 0.7em, grid(
  columns: (1fr, auto),
  gutter: 1em,
  strong(title),
  text(size: 9pt, on-page(origin)[from]),
))
#let unfolded(body) = text(size: 9.5pt, body)

#page(align(horizon, {
  text(size: 32pt, weight: "bold", book-title)
  v(0.2em)
  text(size: 15pt)[A book of executable papers]
  v(3em)
  [The powerlaw_q contributors \ Version #sys.inputs.version, under the MIT licence]
  v(8em)
  remark[
    Each chapter is also a notebook and a web page. There the figures have sliders; here each is
    shown at one setting, which is given beneath it. What the screen folds away is at the back: the
    hints, the solutions, and the evidence for each verdict. The code that only draws a figure or
    runs a check is in the notebooks.
  ]
}))

#show outline.entry.where(level: 1): set block(above: 1em)
#show outline.entry.where(level: 1): strong
#show outline: set text(size: 9.2pt)
#show outline: it => { show link: set text(fill: black); it }
#unnumbered(heading(outlined: false, bookmarked: true)[Contents])
#columns(2, gutter: 2em, { set par(justify: false); outline(title: none, depth: 2, indent: 1.2em) })

#set page(numbering: "1", header: context {
  let chapters = query(heading.where(level: 1))
  let open = chapters.filter(it => it.location().page() <= here().page()).last()
  if open.location().page() < here().page() {
    align(right, text(size: 9pt, fill: muted, open.body))
  }
})

