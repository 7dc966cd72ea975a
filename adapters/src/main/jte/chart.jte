@import dev.rondo.web.kit.view.Chart
@param Chart chart
<div class="chart">
  <svg role="img" aria-label="${chart.description()}">
    @for(var level : chart.levels())
      <line x1="0" x2="100%" y1="${level.y()}%" y2="${level.y()}%"></line>
      @endfor
    <svg viewBox="0 0 100 100" preserveAspectRatio="none">
      <polygon points="0,100 ${chart.line()} 100,100"></polygon>
      <polyline points="${chart.line()}"></polyline>
    </svg>
    @for(var level : chart.levels())
      @if(level.y() < 100)<text y="${level.y()}%" dy="-6">${level.label()}</text>@endif
    @endfor
    @for(var date : chart.dates())
      <text x="${date.x()}%" y="100%" dy="20" text-anchor="middle">${date.label()}</text>
    @endfor
    @for(var reading : chart.readings())
      <g class="reading">
        <line x1="${reading.x()}%" x2="${reading.x()}%" y1="0" y2="100%"></line>
        <circle cx="${reading.x()}%" cy="${reading.y()}%" r="4"></circle>
        <text x="100%" dy="-6" text-anchor="end">${reading.label()}</text>
      </g>
    @endfor
  </svg>
</div>
