@import dev.rondo.web.kit.view.GuestFrame
@import dev.rondo.web.kit.view.Page
@param Page page
@param GuestFrame frame
<!doctype html>
<html lang="${frame.language()}">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta name="robots" content="noindex">
  <title>${page.title()}@if(!frame.merchant().isEmpty()) · ${frame.merchant()}@endif</title>
  <link rel="icon" href="${frame.logo() == null ? "data:," : frame.logo()}">
  <link rel="stylesheet" href="/pay/assets/layout.css">
  <link rel="stylesheet" href="/pay/assets/blocks.css">
  <link rel="stylesheet" href="/pay/assets/forms.css">
  <link rel="stylesheet" href="/pay/assets/guest.css">
  <link rel="stylesheet" href="/pay/accent/${frame.accent().substring(1)}">
</head>
<body class="guest">
  <header class="merchant">
    @if(!frame.banner().isEmpty())<p class="test-mode">${frame.banner()}</p>@endif
    <div>
      <p class="brand">@if(frame.logo() != null)<img src="${frame.logo()}" alt="">@endif<span>${frame.merchant()}</span></p>
      @for(var link : frame.header())<a href="${link.href()}">${link.text()}</a>@endfor
    </div>
  </header>
  <main>
    <div class="heading">
      <div>
        @if(frame.back() != null)<a class="parent" href="${frame.back().href()}">${frame.back().text()}</a>@endif
        <div class="title">
          <h1>${page.title()}</h1>
          @if(page.badge() != null)@template.text(page.badge())@endif
        </div>
        @if(!page.summary().isEmpty())<p>${page.summary()}</p>@endif
      </div>
      <div class="actions">@template.buttons(page.buttons())</div>
    </div>
    @for(var block : page.blocks())
      @template.block(block)
    @endfor
  </main>
  <footer>
    <div>@for(var link : frame.footer())<a href="${link.href()}">${link.text()}</a>@endfor</div>
    <p>${frame.imprint()}</p>
  </footer>
</body>
</html>
