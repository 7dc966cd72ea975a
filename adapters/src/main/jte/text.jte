@import dev.rondo.web.kit.view.Text
@param Text text
!{var css = text.tone() != null ? "badge " + text.tone().css() : text.code() ? "value code" : "value";}
@if(text.href() != null)
  <a class="${css}" href="${text.href()}">${text.value()}</a>
@else
  <span class="${css}">${text.value()}</span>
@endif
@if(!text.detail().isEmpty())<small>${text.detail()}</small>@endif
