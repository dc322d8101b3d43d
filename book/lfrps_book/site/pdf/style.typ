// The look of book.pdf and report.pdf. paper_copy.py and report.md call these functions.

#let accent = rgb("#005a8c")
#let shade = rgb("#fbe9c4")
#let muted = luma(80)
#let title = "Linear failure rate-power series lifetimes"
#let author = "The lfrps developers"

#let anchor(name, _) = [#metadata(none)#label(name)]
#let reference(name, body) = link(label(name), body)
#let reference-with-page(name, body) = context {
  link(label(name), body)
  text(size: 0.9em, fill: muted)[, p.~#counter(page).at(label(name)).first()]
}

#let small(body) = text(size: 0.92em, fill: luma(50), body)
#let caption(body) = block(sticky: true, above: 1.4em, below: 0.7em, text(size: 9pt, body))
#let key(body) = block(sticky: true, below: 0.8em, text(size: 8pt, fill: muted, body))
#let fold-title(body) = block(sticky: true, below: 0.7em, text(size: 0.95em, strong(body)))
#let ruled(colour, body) = block(
  width: 100%, stroke: (left: 1pt + colour), inset: (left: 9pt, y: 2pt), above: 1.2em, body,
)
#let unfolded = ruled.with(luma(190))
#let solution(body) = ruled(accent.lighten(50%), text(size: 0.94em, body))
#let boxed(body) = block(width: 100%, stroke: 0.6pt + accent, inset: 8pt, radius: 2pt, body)
#let output(body) = {
  show raw.where(block: true): set block(fill: none)
  block(above: 0.3em, body)
}
#let paper-equation(number, body) = {
  set math.equation(numbering: _ => [(#number)])
  body
}
#let picture(file, width, scale: 86%, body) = block(
  breakable: false, width: 100%, above: 1.4em, below: 1.4em,
  {
    align(center, image(file, width: calc.min(width * scale, 15.8cm)))
    block(above: 0.5em, text(size: 9pt, body))
  },
)
#let together(body) = block(breakable: false, width: 100%, body)
#let numbers(body) = {
  show table: set text(size: 8.5pt)
  body
}
#let marked(body) = {
  show table: set text(size: 8.4pt)
  show table: set par(leading: 0.4em)
  set table(inset: (x: 5.5pt, y: 2.8pt))
  body
}

// What the two documents share. `head` is the running head.
#let document-style(head, body) = {
  set document(author: author, date: none)
  set page(
    paper: "a4",
    margin: (x: 2.5cm, top: 2.6cm, bottom: 2.4cm),
    numbering: "1",
    header: text(size: 8.5pt, fill: muted, head),
    foreground: place(
      top + center, dy: 0.7cm,
      block(width: 16cm, text(size: 8.5pt, fill: rgb("#b34700"), sys.inputs.warning)),
    ),
  )
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.62em, spacing: 0.95em)
  show heading: set text(fill: accent)
  show heading: set par(justify: false)
  show heading: set block(above: 1.6em, below: 0.8em)
  show regex("[✓△◇✗]"): set text(font: "DejaVu Sans")
  show math.equation.where(block: false): box
  show link: set text(fill: accent)
  show raw.where(block: true): set block(width: 100%, fill: luma(246), inset: 6pt, radius: 2pt)
  show raw.where(block: true): set text(size: 7.8pt)
  show raw.where(block: true): set par(justify: false, leading: 0.5em)
  show raw.where(block: true): it => {
    set block(breakable: it.lines.len() > 14)
    it
  }
  show quote.where(block: true): it => ruled(accent, it.body)
  show figure: set block(breakable: true)
  set table(inset: (x: 5pt, y: 3.5pt), stroke: (_, y) => (bottom: 0.3pt + luma(200)))
  set table.hline(stroke: 0.7pt)
  set table.cell(breakable: false)
  show table: set text(size: 9pt, hyphenate: false)
  show table: set par(justify: false)
  show table.cell.where(y: 0): set text(weight: "bold")
  body
}

// A part of the book appears in the contents only.
#let part(name) = {
  pagebreak(weak: true)
  [#metadata(name)<part>]
}

#let contents() = context {
  let entries = query(selector(<part>).or(heading.where(level: 1)))
  for entry in entries {
    if entry.func() == metadata {
      block(above: 1.2em, below: 0.6em, strong(entry.value))
    } else {
      let number = counter(page).at(entry.location()).first()
      block(spacing: 0.55em, link(entry.location(), text(fill: black)[
        #h(1em)#entry.body #box(width: 1fr, repeat(gap: 3pt)[.]) #number
      ]))
    }
  }
}

#let book(body) = {
  let chapter = context {
    let chapters = query(heading.where(level: 1))
    let begun = chapters.filter(it => it.location().page() <= here().page())
    if begun.len() > 0 and begun.last().location().page() < here().page() {
      title + h(1fr) + begun.last().body
    }
  }
  set document(title: title)
  show: document-style.with(chapter)
  show heading.where(level: 1): it => pagebreak(weak: true) + text(size: 19pt, it) + v(0.3em)
  page(numbering: none, {
    set par(justify: false)
    v(28%)
    text(size: 28pt, fill: accent, weight: "bold", title)
    v(0.5em)
    text(size: 14pt)[An executable companion to Mahmoudi and Jafari's preprint, arXiv:1402.5282]
    v(2em)
    text(size: 12pt)[#author \ Version #sys.inputs.version]
    v(1fr)
    text(size: 9.5pt, fill: muted)[
      This is the book's web site, set for print. Proofs, solutions and tables that the site keeps
      folded are printed in full. The code that only draws the figures and tables is left out.
    ]
  })
  block(below: 1.2em, text(size: 19pt, fill: accent, weight: "bold")[Contents])
  contents()
  body
}

#let report(body) = {
  let name = "The linear failure rate-power series distributions: a partial replication"
  set document(title: name)
  show: document-style.with(context if here().page() > 1 { name })
  set heading(numbering: "I.A.")
  set text(size: 11pt)
  show figure: set block(breakable: false)
  block(below: 1em, par(justify: false, text(size: 19pt, fill: accent, weight: "bold", name)))
  [#author #h(1fr) #text(fill: muted)[A replication report, from lfrps #sys.inputs.version]]
  line(length: 100%, stroke: 0.6pt + accent)
  body
}
