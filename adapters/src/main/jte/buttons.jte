@import dev.rondo.web.kit.view.Link
@param java.util.List<Link> links
@for(var link : links)
  <a class="button${link.marked() ? " primary" : ""}" href="${link.href()}">${link.text()}</a>
@endfor
