@import dev.rondo.web.kit.view.Field
@import dev.rondo.web.kit.view.FormBlock
@import dev.rondo.web.kit.view.Part
@param FormBlock form
@param Part.Group group
<div class="fields">
  @if(!group.hint().isEmpty())<p class="hint">${group.hint()}</p>@endif
  @for(var part : group.parts())
    @if(part instanceof Field field)
      @template.field(form, field)
    @elseif(part instanceof Part.Warning warning)
      <p class="notice warning" data-when="${warning.condition().name()}" data-is="${String.join(" ", warning.condition().values())}">${warning.text()}</p>
    @elseif(part instanceof Part.RowButton button)
      <div><button class="plain" name="${button.action()}" value="${button.path()}">${button.text()}</button></div>
    @elseif(part instanceof Part.Group inner && inner.folded())
      <details class="group" open="${form.open(inner)}">
        <summary>${inner.title()}</summary>
        @template.parts(form, inner)
      </details>
    @elseif(part instanceof Part.Group inner)
      <fieldset class="${inner.title().isEmpty() ? "row" : "group"}"
          data-when="${inner.condition() == null ? null : inner.condition().name()}"
          data-is="${inner.condition() == null ? null : String.join(" ", inner.condition().values())}">
        @if(!inner.title().isEmpty())<legend>${inner.title()}</legend>@endif
        @template.parts(form, inner)
      </fieldset>
    @endif
  @endfor
</div>
