package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

/** One {@code rondo} command, run in this JVM. */
record Run(int status, String out, String err) {
    static Run rondo(Map<String, String> environment, String... arguments) {
        var out = new StringWriter();
        var err = new StringWriter();
        int status = Main.run(environment, new PrintWriter(out), new PrintWriter(err), arguments);
        return new Run(status, out.toString(), err.toString());
    }

    static Run rondo(String... arguments) {
        return rondo(Map.of(), arguments);
    }

    /** Runs a program, and returns its output once it has succeeded. */
    static String program(List<String> words) throws Exception {
        Process process = new ProcessBuilder(words).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    String succeeded() {
        assertThat(status).as(err).isZero();
        return out;
    }

    void refused(String cause) {
        assertThat(err).startsWith("rondo: ").contains(cause).hasLineCount(1);
        assertThat(status).isEqualTo(1);
    }

    void misused(String cause) {
        assertThat(err).contains(cause);
        assertThat(status).isEqualTo(2);
    }
}
