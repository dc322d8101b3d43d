-- An element with the attribute call="f(x)" becomes #f(x)[its content], with f from style.typ.

function Div(element)
  local call = element.attributes.call
  if not call then return element.content end
  local blocks = element.content
  blocks:insert(1, pandoc.RawBlock("typst", "#" .. call .. "["))
  blocks:insert(pandoc.RawBlock("typst", "]"))
  return blocks
end

function Span(element)
  local call = element.attributes.call
  if not call then return element.content end
  local inlines = element.content
  inlines:insert(1, pandoc.RawInline("typst", "#" .. call .. "["))
  inlines:insert(pandoc.RawInline("typst", "];"))
  return inlines
end

-- Pandoc gives equal widths to the columns of any table with a line break. Typst can do better.
function Table(element)
  element.colspecs = element.colspecs:map(function(column) return { column[1] } end)
  return element
end
