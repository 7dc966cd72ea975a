@import dev.rondo.web.kit.view.Block
@import dev.rondo.web.kit.view.Chart
@import dev.rondo.web.kit.view.Facts
@import dev.rondo.web.kit.view.FormBlock
@import dev.rondo.web.kit.view.Table
@param Block block
@if(block instanceof Table table)
  @template.table(table)
@elseif(block instanceof Facts facts)
  @template.facts(facts.facts(), "facts")
@elseif(block instanceof Block.Stats stats)
  @template.facts(stats.figures(), "stats")
@elseif(block instanceof Chart chart)
  @template.chart(chart)
@elseif(block instanceof FormBlock form)
  @template.form(form)
@elseif(block instanceof Block.Section section)
  <section>
    <header>
      <h2>${section.title()}</h2>
      @for(var link : section.actions())<a href="${link.href()}">${link.text()}</a>@endfor
    </header>
    @template.block(section.body())
  </section>
@elseif(block instanceof Block.Columns columns)
  <div class="columns">
    <div>@for(var each : columns.wide())@template.block(each)@endfor</div>
    <div>@for(var each : columns.narrow())@template.block(each)@endfor</div>
  </div>
@elseif(block instanceof Block.Notice notice)
  <p class="notice ${notice.tone().css()}" role="status">${notice.text()}</p>
@elseif(block instanceof Block.Empty empty)
  <div class="${empty.title().isEmpty() ? "quiet" : "empty"}">
    @if(!empty.title().isEmpty())<h2>${empty.title()}</h2>@endif
    @if(!empty.advice().isEmpty())<p>${empty.advice()}</p>@endif
    <div class="actions">@template.buttons(empty.actions())</div>
  </div>
@elseif(block instanceof Block.Tabs tabs)
  <nav class="tabs" aria-label="${tabs.label()}">
    @for(var link : tabs.links())
      <a href="${link.href()}" aria-current="${link.marked() ? "true" : null}">${link.text()}</a>
    @endfor
  </nav>
@elseif(block instanceof Block.Search search)
  <form class="search" role="search">
    @for(var kept : search.kept().entrySet())
      <input type="hidden" name="${kept.getKey()}" value="${kept.getValue()}">
    @endfor
    <input type="search" name="q" value="${search.query()}" maxlength="200" placeholder="${search.label()}" aria-label="${search.label()}">
    <button class="button">Search</button>
  </form>
@elseif(block instanceof Block.DateRange range)
  <form class="range">
    <label>From<input type="date" name="from" value="${range.from()}"></label>
    <label>To<input type="date" name="to" value="${range.to()}"></label>
    <button class="button">Show</button>
  </form>
@elseif(block instanceof Block.Shares shares)
  <ul class="shares">
    @for(var share : shares.shares())
      <li>
        <span>@template.text(share.label())</span>
        <progress value="${share.count()}" max="${shares.largest()}" aria-hidden="true"></progress>
        <span>${String.format(java.util.Locale.US, "%,d", share.count())}</span>
      </li>
    @endfor
  </ul>
@elseif(block instanceof Block.Timeline timeline)
  <ol class="timeline">
    @for(var moment : timeline.moments())
      <li class="${moment.tone().css()}"><div>@template.text(moment.what())</div><time>${moment.when()}</time></li>
    @endfor
  </ol>
@elseif(block instanceof Block.Secret secret)
  <div class="secret"><pre tabindex="0">${secret.text()}</pre><button class="button" data-copy hidden>Copy</button></div>
@elseif(block instanceof Block.Picture picture)
  <img class="picture" src="${picture.address()}" alt="${picture.description()}">
@elseif(block instanceof Block.Embedded embedded)
  <iframe class="embedded" src="${embedded.address()}" title="${embedded.description()}" sandbox="allow-top-navigation-by-user-activation"></iframe>
@elseif(block instanceof Block.Progress progress)
  <label class="work">${progress.label()}<progress value="${progress.done()}" max="${progress.total()}"></progress></label>
@elseif(block instanceof Block.Live live)
  <div data-signal="${live.signal()}">@template.block(live.body())</div>
@endif
