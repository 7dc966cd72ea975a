@import dev.rondo.web.kit.view.Frame
@param Frame frame
<a class="skip button" href="#main">Skip to the page</a>
<aside class="side">
  <a class="brand" href="/dashboard">
    <img src="/dashboard/assets/logo.svg" alt="" width="28" height="28"><span>${frame.merchant()}</span>
  </a>
  <nav aria-label="Sections">
    @for(var group : frame.menu())
      <div>
        @for(var link : group)
          <a href="${link.href()}" aria-current="${link.marked() ? "page" : null}">
            <svg aria-hidden="true"><use href="/dashboard/assets/icons.svg#${link.text().replace(" ", "-")}"></use></svg>${link.text()}
          </a>
        @endfor
      </div>
    @endfor
  </nav>
  <form method="post" action="/dashboard/sign-out">
    <input type="hidden" name="_csrf" value="${frame.csrfToken()}">
    <button class="plain">Sign out</button>
  </form>
</aside>
@if(frame.testTime() != null)
  <p class="test-mode"><strong>Test mode</strong><a href="/dashboard/clock">${frame.testTime()}</a></p>
@endif
