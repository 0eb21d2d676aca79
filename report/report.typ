// The layout of report.pdf. Its content is that of report.html, as a tree of elements.

#let soft = rgb("#59636e")
#let accent = rgb("#005f96")
#let wash = rgb("#f4f6f8")
#let colours = (
  match: accent,
  explained: rgb("#5b4a9e"),
  erratum: rgb("#9a5b00"),
  mismatch: rgb("#b3261e"),
  caution: rgb("#9a5b00"),
)

#let elements(node, ..tags) = node.children.filter(child => (
  type(child) != str and (tags.pos().len() == 0 or child.tag in tags.pos())
))
#let words(node) = if type(node) == str { node } else { node.children.map(words).sum(default: "") }

// Shrink a table that is wider than the text.
#let fitted(body) = layout(room => {
  let width = measure(body).width
  if width <= room.width { body } else {
    scale(room.width / width * 100%, reflow: true, box(width: width, body))
  }
})

#let convert(node) = {
  if type(node) == str { return node }
  let (tag, class) = (node.tag, node.class)
  let inside(node) = {
    let pieces = node.children.map(child => if type(child) == str {
      child.split(" ").map(word => if word == "" [] else [#word]).join([ ]) // spaces that collapse, as in HTML
    } else { convert(child) })
    pieces.sum(default: [])
  }

  if tag == "img" {
    let width = if "width" in node { float(node.width) * 0.95em } else { 100% }
    return image(bytes(node.src), width: width)
  }
  if tag == "table" {
    let cells(part) = elements(part).map(row => elements(row).map(cell => table.cell(
      colspan: int(cell.at("colspan", default: 1)),
      align: if "colspan" in cell { center } else if "text" in cell.class { left } else { right },
      if "wrap" in cell.class { block(width: 20em, inside(cell)) } else { inside(cell) },
    )))
    let (head, body) = elements(node).map(cells)
    set text(size: 9.5pt)
    set par(justify: false, leading: 0.45em)
    return align(center, fitted(table(
      columns: head.last().len(),
      stroke: none,
      inset: (x: 0.7em, y: 0.4em),
      fill: (_, y) => if y >= head.len() and calc.odd(y - head.len()) { wash },
      table.hline(stroke: 0.8pt),
      table.header(..head.flatten()),
      table.hline(stroke: 0.4pt),
      ..body.flatten(),
      table.hline(stroke: 0.8pt),
    )))
  }
  if tag == "ul" { return list(..elements(node).map(inside)) }
  if tag == "dl" {
    set text(size: 9.5pt)
    set par(justify: false)
    return grid(columns: (auto, 1fr), gutter: 0.8em, ..elements(node).map(convert))
  }
  if "tiles" in class {
    let tile(it) = {
      let (count, ..rest) = it.children
      set text(fill: colours.at(it.class.at(0, default: ""), default: black), size: 8.5pt)
      set par(justify: false)
      text(size: 18pt, convert(count)) + linebreak() + inside((children: rest))
    }
    let tiles = elements(node).map(tile)
    return grid(columns: (1fr,) * tiles.len(), gutter: 5pt, inset: 7pt, fill: wash, ..tiles)
  }
  if "pair" in class {
    return grid(columns: (1fr, 1fr), gutter: 1em, ..elements(node).map(convert))
  }
  if "half" in class {
    let (drawing, caption) = elements(elements(node).first()).map(convert)
    return grid(columns: (7.5cm, 1fr), gutter: 1em, align: horizon, drawing, caption)
  }
  if "equation" in class {
    let (formula, ..label) = elements(node).map(convert)
    return grid(columns: (1fr, 4.5em), align: (center, right + horizon), formula, ..label)
  }

  let body = inside(node)
  let colour = class.find(name => name in colours)
  if colour != none { body = text(fill: colours.at(colour), body) }

  if tag == "h1" {
    set document(title: words(node))
    block(text(size: 17pt, weight: "bold", par(justify: false, body)))
  } else if tag in ("h2", "h3", "h4") {
    heading(level: int(tag.last()) - 1, body)
  } else if "opening" in class {
    block(sticky: true, body)
  } else if tag == "details" {
    block(breakable: words(node).len() > 900, above: 1.6em, body)
  } else if tag == "figure" {
    let (drawing, caption) = elements(node).map(convert)
    let drawing = align(center, layout(room => box(width: calc.min(room.width, 15cm), drawing)))
    block(breakable: false, width: 100%, above: 1.2em, below: 1.4em, drawing + caption)
  } else if "table" in class {
    block(breakable: words(node).len() > 2500, width: 100%, above: 1.5em, below: 1.5em, body)
  } else if tag == "figcaption" or "caption" in class {
    block(sticky: tag != "figcaption", spacing: 0.7em, width: 100%, align(left, text(10pt, body)))
  } else if "note" in class or "byline" in class {
    block(above: 0.7em, text(size: 9pt, fill: soft, body))
  } else if "finding" in class {
    let edge = 2pt + if "alarm" in class { colours.mismatch } else { accent }
    block(width: 100%, inset: 7pt, fill: wash, stroke: (left: edge), body)
  } else if "published" in class and "inline" not in class {
    linebreak() + text(size: 0.92em, body)
  } else if tag == "p" {
    parbreak() + body + parbreak()
  } else if tag in ("b", "strong", "dt") {
    strong(body)
  } else if tag in ("i", "cite") {
    emph(body)
  } else if tag == "code" {
    text(font: "DejaVu Sans Mono", size: 0.8em, hyphenate: false, body)
  } else if tag == "small" {
    text(fill: soft, body)
  } else if tag == "sub" {
    sub(typographic: false, size: 0.75em, body)
  } else if tag == "sup" {
    super(typographic: false, size: 0.75em, body)
  } else { body }
}

#set document(date: none)
#set page(paper: "a4", margin: (x: 22mm, y: 18mm), numbering: "1")
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 11pt, lang: "en")
#set par(justify: true)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 12pt)

#convert(json(bytes(sys.inputs.page)))
