@import dev.rondo.web.kit.view.Table
@param Table table
<div class="table">
  <table>
    <thead>
      <tr>@for(var column : table.columns())<th scope="col" class="${column.css()}">${column.title()}</th>@endfor</tr>
    </thead>
    <tbody>
      @for(var row : table.rows())
        <tr>
          @for(int i = 0; i < row.size(); i++)
            <td class="${table.columns().get(i).css()}">@template.text(row.get(i))</td>
          @endfor
        </tr>
      @endfor
    </tbody>
  </table>
  @if(!table.totals().facts().isEmpty())@template.facts(table.totals().facts(), "totals")@endif
  @if(!table.pages().isEmpty())<nav class="pages" aria-label="Pages">@template.buttons(table.pages())</nav>@endif
</div>
