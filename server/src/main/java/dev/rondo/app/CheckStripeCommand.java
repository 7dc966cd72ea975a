package dev.rondo.app;

import dev.rondo.cli.Terminal;
import dev.rondo.gateways.stripe.StripeCheck;
import dev.rondo.gateways.stripe.StripeCheck.Finding;
import dev.rondo.gateways.stripe.StripeCheck.Verdict;
import java.io.PrintWriter;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code rondo check-stripe}. It needs no server and no database. */
@Command(
        name = "check-stripe",
        description = "Try what Rondo assumes of Stripe on an account in test mode. Exit 1 unless all of it holds.")
@SuppressWarnings("NullAway.Init")
final class CheckStripeCommand implements Callable<Integer> {
    @Option(
            names = "--stripe-key",
            paramLabel = "KEY",
            required = true,
            arity = "0..1",
            interactive = true,
            description = "A key that begins sk_test_. Leave out the value to type it unseen.")
    private @Nullable String key;

    @Option(names = "--currency", paramLabel = "CODE", description = "The currency to charge in. Default: usd")
    private String currency = "usd";

    @Option(names = "--stripe-api-base", paramLabel = "URL", description = "Default: Stripe's own")
    private @Nullable URI apiBase;

    @Spec
    private CommandSpec command;

    @Override
    public Integer call() {
        String code = currency.toLowerCase(Locale.ROOT);
        if (key == null || !StripeCheck.accepts(key)) {
            throw misuse("--stripe-key takes only a key that begins sk_test_, since this makes charges.");
        }
        if (!StripeCheck.takes(code)) {
            throw misuse("--currency takes a currency that Stripe does, such as usd.");
        }
        if (apiBase != null
                && (apiBase.getHost() == null
                        || !String.valueOf(apiBase.getScheme()).matches("https?"))) {
            throw misuse("--stripe-api-base takes an http or https URL.");
        }
        PrintWriter out = command.commandLine().getOut();
        List<Verdict> verdicts = new ArrayList<>();
        StripeCheck.run(apiBase, key, code, finding -> {
            verdicts.add(finding.verdict());
            out.println(line(finding));
        });
        long held = verdicts.stream().filter(Verdict.HELD::equals).count();
        out.println(held + " of " + verdicts.size() + " assumptions held.");
        return held == verdicts.size() ? 0 : 1;
    }

    private static String line(Finding finding) {
        return switch (finding.verdict()) {
            case HELD -> "held       " + finding.assumption();
            case NOT_HELD -> "NOT HELD   " + finding.assumption() + ". Seen: " + Terminal.line(finding.seen());
            case NOT_TRIED -> "not tried  " + finding.assumption();
        };
    }

    private ParameterException misuse(String message) {
        return new ParameterException(command.commandLine(), message);
    }
}
