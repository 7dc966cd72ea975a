package dev.rondo.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The real hledger, reading one file. */
public record Hledger(Path program, Path journal) {
    /** Skips the test if there is no hledger on the PATH, or fails it if RONDO_REQUIRE_HLEDGER=1. */
    public static Hledger reading(Path directory, String text) throws IOException {
        Optional<Path> program = Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                .map(each -> Path.of(each, "hledger"))
                .filter(Files::isExecutable)
                .findFirst();
        if ("1".equals(System.getenv("RONDO_REQUIRE_HLEDGER"))) {
            assertThat(program).as("hledger on the PATH").isPresent();
        }
        assumeTrue(program.isPresent(), "Skipped: there is no hledger on the PATH.");
        return new Hledger(program.get(), Files.writeString(directory.resolve("rondo.journal"), text));
    }

    /** Returns the command's output once it has succeeded. */
    @CanIgnoreReturnValue
    public String run(String... arguments) throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(List.of(program.toString(), "-f", journal.toString()));
        words.addAll(List.of(arguments));
        Process process = new ProcessBuilder(words).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    /** An account's balance in one currency, such as {@code 12.50 USD}, or {@code 0}. */
    public String balance(String account, String currency) throws IOException, InterruptedException {
        String csv = run("balance", "^" + account + "$", "cur:" + currency, "--output-format=csv")
                .strip();
        return csv.substring(csv.lastIndexOf(",\"") + 2, csv.length() - 1);
    }
}
