package dev.rondo.cli;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Reads a setting such as {@code --data-dir} from {@code RONDO_DATA_DIR} when the command line leaves it out. */
public final class Environment implements IDefaultValueProvider {
    /** The options that mean the same to every command. Any other is read from the environment only by {@code serve}. */
    private static final Set<String> SHARED = Set.of(
            "--url",
            "--key",
            "--admin-token",
            "--data-dir",
            "--ca-certificate",
            "--database-url",
            "--encryption-key",
            "--new-encryption-key",
            "--stripe-api-base");

    private final Map<String, String> variables;

    public Environment(Map<String, String> variables) {
        this.variables = variables;
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
            return null;
        }
        String name = option.longestName();
        if (!SHARED.contains(name) && !option.command().name().equals("serve")) {
            return null;
        }
        String value =
                variables.get("RONDO_" + name.substring(2).replace('-', '_').toUpperCase(Locale.ROOT));
        if (value == null || value.isEmpty()) {
            return null;
        }
        if (option.type() == boolean.class && value.matches("[01]")) {
            return String.valueOf(value.equals("1"));
        }
        return value;
    }
}
