<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <filter class="dev.rondo.platform.monitoring.OutageFilter"/>
    <encoder class="ch.qos.logback.core.encoder.LayoutWrappingEncoder">
      <charset>UTF-8</charset>
      <layout class="dev.rondo.platform.monitoring.LogLayout"/>
    </encoder>
  </appender>
  <logger name="dev.rondo" level="INFO"/>
  <!-- The pool warns of every connection that it loses. Rondo says once that the database is away. -->
  <logger name="com.zaxxer.hikari" level="ERROR"/>
  <!-- Armeria registers its shared executor again for each node in one JVM. -->
  <logger name="io.micrometer.core.instrument.MeterRegistry" level="ERROR"/>
  <root level="WARN"><appender-ref ref="stderr"/></root>
</configuration>
