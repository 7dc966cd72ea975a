@import dev.rondo.web.kit.view.Field
@import dev.rondo.web.kit.view.Field.Kind
@import dev.rondo.web.kit.view.FormBlock
@param FormBlock form
@param Field field
!{var kind = field.kind();}
!{var name = field.name();}
!{var error = form.errors().get(name);}
!{var invalid = error == null ? null : "true";}
!{var required = field.required() ? "true" : null;}
!{var note = error == null && field.hint().isEmpty() ? null : name + "-note";}
!{var focused = form.focused(field);}
<div class="field${field.narrow() ? " half" : ""}"
    data-when="${field.condition() == null ? null : field.condition().name()}"
    data-is="${field.condition() == null ? null : String.join(" ", field.condition().values())}">
  @if(kind == Kind.CHECKBOX)
    <label class="choice">
      <input type="checkbox" name="${name}" value="true" checked="${form.chosen(field, "true")}" aria-describedby="${note}">
      <span>${field.label()}</span>
    </label>
  @elseif(kind == Kind.RADIOS || kind == Kind.CHECKBOXES)
    <fieldset class="${kind.type}" aria-describedby="${note}">
      <legend>${field.label()}</legend>
      @for(var option : field.options())
        <label class="choice">
          <input type="${kind.type}" name="${name}" value="${option.value()}" checked="${form.chosen(field, option.value())}" autofocus="${focused}">
          <span>${option.label()}@if(!option.hint().isEmpty())<small>${option.hint()}</small>@endif</span>
        </label>
      @endfor
    </fieldset>
  @else
    <label for="field-${name}" class="${field.required() || kind == Kind.SELECT ? null : "optional"}">${field.label()}</label>
    @if(kind == Kind.SELECT)
      <select id="field-${name}" name="${name}" autocomplete="${field.autocomplete()}" aria-invalid="${invalid}" aria-describedby="${note}" autofocus="${focused}">
        @for(var option : field.options())
          <option value="${option.value()}" selected="${form.chosen(field, option.value())}">${option.label()}</option>
        @endfor
      </select>
    @elseif(kind == Kind.LINES)
      <textarea id="field-${name}" name="${name}" rows="3" aria-invalid="${invalid}" aria-describedby="${note}" autofocus="${focused}">${form.value(field)}</textarea>
    @else
      <input id="field-${name}" type="${kind.type}" name="${name}" value="${form.value(field)}" inputmode="${kind.keyboard}"
          autocomplete="${field.autocomplete()}"
          aria-required="${required}" aria-invalid="${invalid}" aria-describedby="${note}" autofocus="${focused}">
    @endif
  @endif
  @if(note != null)
    <p id="${note}" class="${error == null ? "hint" : "error"}">${error == null ? field.hint() : error}</p>
  @endif
</div>
