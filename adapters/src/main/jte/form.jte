@import dev.rondo.web.kit.view.FormBlock
@param FormBlock form
<form class="form" method="post" enctype="${form.encoding()}" novalidate data-automatic="${form.button().automatic() ? "true" : null}">
  <%-- Enter presses a form's first button, which must not be one that adds or removes a row. --%>
  <button class="unseen" tabindex="-1" aria-hidden="true"></button>
  @for(var token : form.tokens().entrySet())
    <input type="hidden" name="${token.getKey()}" value="${token.getValue()}">
  @endfor
  @template.parts(form, form.body())
  <div class="actions">
    <button class="button ${form.button().destructive() ? "destructive" : "primary"}">${form.button().text()}</button>
    @if(form.cancel() != null)<a class="button" href="${form.cancel()}">Back</a>@endif
  </div>
</form>
