package dev.rondo.app;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.cli.AuditCommand;
import dev.rondo.cli.CommandFailure;
import dev.rondo.cli.Environment;
import dev.rondo.cli.ExportCommand;
import dev.rondo.cli.ImportCommand;
import dev.rondo.cli.KeysCommand;
import dev.rondo.cli.ListenCommand;
import dev.rondo.cli.MerchantsCommand;
import dev.rondo.cli.Terminal;
import dev.rondo.db.SetupException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code rondo} command. */
@Command(
        name = "rondo",
        description = "Self-hosted subscription billing over gRPC and REST. Begin with `rondo serve`.",
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        abbreviateSynopsis = true,
        sortOptions = false,
        usageHelpWidth = 100,
        footer = "%nExit status: 0 success, 1 refused or failed, 2 bad usage.",
        subcommands = {
            ServeCommand.class,
            MerchantsCommand.class,
            KeysCommand.class,
            ListenCommand.class,
            ImportCommand.class,
            ExportCommand.class,
            AuditCommand.class,
            CheckStripeCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            RotateEncryptionKeyCommand.class
        })
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    private Main() {}

    public static void main(String[] arguments) {
        System.exit(run(System.getenv(), writer(FileDescriptor.out), writer(FileDescriptor.err), arguments));
    }

    /** Runs one command, and returns its exit status. */
    public static int run(Map<String, String> environment, PrintWriter out, PrintWriter err, String... arguments) {
        int status = new CommandLine(new Main())
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setInterpolateVariables(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpLongOptionsMaxWidth(30)
                .setDefaultValueProvider(new Environment(environment))
                .setParameterExceptionHandler(Main::misused)
                .setExecutionExceptionHandler(Main::failed)
                .execute(arguments);
        out.flush();
        err.flush();
        return status;
    }

    static String version() {
        return requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(development)");
    }

    private static int misused(ParameterException misuse, String[] arguments) {
        CommandLine command = misuse.getCommandLine();
        PrintWriter err = command.getErr();
        err.println("rondo: " + Terminal.line(String.valueOf(misuse.getMessage())));
        if (!UnmatchedArgumentException.printSuggestions(misuse, err)
                && !command.getSubcommands().isEmpty()) {
            command.usage(err);
        } else {
            err.println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
        }
        return ExitCode.USAGE;
    }

    private static int failed(Exception failure, CommandLine command, ParseResult parsed) throws Exception {
        if (!(failure instanceof SetupException || failure instanceof CommandFailure)) {
            throw failure;
        }
        command.getErr().println("rondo: " + Terminal.line(String.valueOf(failure.getMessage())));
        return ExitCode.SOFTWARE;
    }

    /** UTF-8 whatever the locale, so that exported names survive. Unlike System.out, it reports a failed write. */
    private static PrintWriter writer(FileDescriptor stream) {
        return new PrintWriter(new FileOutputStream(stream), true, StandardCharsets.UTF_8);
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"rondo " + version()};
        }
    }
}
