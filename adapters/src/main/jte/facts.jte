@import dev.rondo.web.kit.view.Facts
@param java.util.List<Facts.Fact> facts
@param String css
<dl class="${css}">
  @for(var fact : facts)
    <div><dt>${fact.label()}</dt><dd>@template.text(fact.text())</dd></div>
  @endfor
</dl>
