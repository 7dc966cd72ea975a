@import dev.rondo.web.kit.view.Frame
@import dev.rondo.web.kit.view.Page
@param Page page
@param Frame frame
<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${page.title()} · Rondo</title>
  <link rel="icon" href="/dashboard/assets/logo.svg">
  <link rel="stylesheet" href="/dashboard/assets/layout.css">
  <link rel="stylesheet" href="/dashboard/assets/blocks.css">
  <link rel="stylesheet" href="/dashboard/assets/forms.css">
  <script src="/dashboard/assets/dashboard.js" defer></script>
</head>
<body class="${frame == null ? "alone" : "framed"}">
@if(frame != null)
  @template.frame(frame)
@endif
<main id="main" class="${page.narrow() ? "narrow" : "wide"}">
  @if(frame == null)
    <p class="brand"><img src="/dashboard/assets/logo.svg" alt="" width="28" height="28"> Rondo</p>
  @elseif(!frame.flash().isEmpty())
    <p class="flash" role="status">${frame.flash()}</p>
  @endif
  <header class="heading">
    <div>
      @if(page.parent() != null)
        <a class="parent" href="${page.parent().href()}">${page.parent().text()}</a>
      @endif
      <div class="title">
        <h1>${page.title()}</h1>
        @if(page.badge() != null)@template.text(page.badge())@endif
      </div>
      @if(!page.summary().isEmpty())<p>${page.summary()}</p>@endif
    </div>
    <div class="actions">
      @template.buttons(page.buttons())
      @if(!page.menu().isEmpty())
        <details class="menu">
          <summary class="button">More</summary>
          <div>@for(var link : page.menu())<a href="${link.href()}">${link.text()}</a>@endfor</div>
        </details>
      @endif
    </div>
  </header>
  @for(var block : page.blocks())
    @template.block(block)
  @endfor
</main>
</body>
</html>
